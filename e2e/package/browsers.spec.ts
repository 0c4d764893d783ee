import { startVite } from '../support/consumers.ts';
import { EXPECTED_PLACES, placesIn } from '../support/locations.ts';
import { otherBrowsers } from '../support/other-browsers.ts';
import { expect, test } from '../support/test.ts';

const ROWS = '[aria-label=Failures] [role=option]';

test.describe.configure({ mode: 'default' });

for (const [name, launch] of Object.entries(otherBrowsers)) {
  test.describe(name, () => {
    let browser;
    test.beforeAll(async () => (browser = await launch()));
    test.afterAll(() => browser?.close());
    const shows = (selector) => expect.poll(async () => (await browser.texts(selector)).join('\n'));

    const PAGES = {
      sites: [ROWS, /Parent site of HQ must exist.*scenario.ts:17/],
      who: [ROWS, /scenario.ts:28\n.*scenario.ts:47\n.*scenario.ts:56/],
      arguments: [ROWS, /1971-09-13.*scenario.ts:\d+/],
      forum: ['[role=log]', /grace/],
      explore: ['[aria-label=Calls]', /addSite.*addSite.*removeSite.*must exist/],
      scale: ['.controls', /the full rescan took [\d.]+ times as long as each/],
      blank: ['[aria-label=Status]', /Finished/],
    };
    for (const [page, [selector, text]] of Object.entries(PAGES)) {
      test(`#/${page}`, async ({ site }) => {
        await browser.goto(`${site}?${page}#/${page}`);
        await shows(selector).toMatch(text);
        expect((await browser.texts('[role=log]')).join()).not.toContain('Uncaught');
      });
    }

    test('#/database finds the broken references of the sample, and keeps it', async ({ site }) => {
      await browser.goto(`${site}?database#/database`);
      await browser.click('Try a sample');
      await shows('button').toContain('2 problems with references');
      await shows('[role=tab]').toContain('Failures 2');
      expect((await browser.texts('body')).join()).not.toContain('could not be kept');
      const keys = () =>
        new Promise((resolve) => {
          indexedDB.open('holdfast-playground').onsuccess = ({ target }) =>
            (target.result.transaction('files').objectStore('files').getAllKeys().onsuccess = (event) =>
              resolve(event.target.result));
        });
      await expect.poll(() => browser.evaluate(keys)).toEqual(['sample']);
    });

    test('each kind of violation has its line under Vite', async () => {
      const vite = startVite('frameworks');
      try {
        await browser.goto(`${await vite.url()}locations.html`);
        await browser.click('Holdfast9');
        await browser.evaluate(
          () =>
            void document
              .querySelector('holdfast-panel')
              .shadowRoot.querySelector('section')
              .style.setProperty('min-height', '800px'),
        );
        await expect.poll(async () => placesIn(await browser.texts(ROWS))).toEqual(EXPECTED_PLACES);
      } finally {
        await browser.goto('about:blank');
        await vite.stop();
      }
    });
  });
}
