import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { installs, startVite } from '../support/consumers.ts';
import { EXPECTED_PLACES, placesIn } from '../support/locations.ts';
import { otherBrowsers } from '../support/other-browsers.ts';
import { expect, test } from '../support/test.ts';

const ROWS = '[aria-label=Failures] [role=option]';

/** Each breaks a rule, on a fresh `stand` or `place`. */
const BAD_LINES = [
  'stand.n = -1;',
  'delete stand.n;',
  'Object.defineProperty(stand, "n", { value: -2 });',
  'stand.list.push(1);',
  'stand.map.set(1, 1);',
  'stand.spoil();',
  'stand.viaSetter = -3;',
  'globalThis.got = stand.viaGetter;',
  'place.spoil();',
  'place.viaSetter = -4;',
];

const BUNDLED_PROGRAM = `
  import { onViolation, watch } from 'holdfast';
  class State {
    n = 0; list = []; map = new Map();
    spoil() { this.n = -9; }
    set viaSetter(n) { this.n = n; }
    get viaGetter() { return this.n = -9; }
  }
  const options = { mode: 'report', invariants: { sound: (s) => s.n >= 0 && !s.list.length && !s.map.size } };
  let stand, place;
  function renew() {
    stand = watch(new State(), options);
    place = watch(new (class extends State {})(), { ...options, inPlace: true });
  }
  globalThis.blamed = [];
  onViolation((violation) => void blamed.push(violation.location.line));
  ${BAD_LINES.map((line) => `renew(); ${line}`).join('\n')}`;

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

    test('in one bundle with Holdfast, the line is the program’s', async ({ site }) => {
      const [{ text }] = buildSync({
        stdin: { contents: BUNDLED_PROGRAM, resolveDir: join(installs, 'frameworks') },
        bundle: true,
        write: false,
        conditions: ['development'],
        // Only strict code loses the frames of tail calls.
        banner: { js: '"use strict";' },
      }).outputFiles;
      await browser.goto(`${site}?bundle#/blank`);
      await browser.evaluate((code) => {
        const src = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
        document.head.append(Object.assign(document.createElement('script'), { src }));
      }, text);
      const lines = text.split('\n');
      const blamedLines = async () =>
        (await browser.evaluate(() => globalThis.blamed ?? [])).map((line) => lines[line - 1].trim());
      await expect.poll(blamedLines).toEqual(BAD_LINES);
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
