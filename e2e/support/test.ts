import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { test as base, expect } from '@playwright/test';
import { serveFolder } from './static-site.ts';

export { expect };
export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The panel's parts, wherever it is mounted. */
export function panelOf(page) {
  return {
    tab: (name) => page.getByRole('tab', { name }),
    button: (name) => page.getByRole('button', { name, exact: typeof name === 'string' }),
    failures: page.getByRole('listbox', { name: 'Failures' }).getByRole('option'),
    detail: page.getByRole('region', { name: 'Failure detail' }),
    card: (name) => page.getByRole('group', { name: 'Graph', exact: true }).getByRole('button', { name }),
    cards: page.locator('.picture .card'),
    async download(name) {
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name, exact: true }).click(),
      ]);
      return readFile(await download.path());
    },
  };
}

export const test = base.extend({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, provide) => {
      const site = await serveFolder(`${root}dist/playground`, { prefix: '/some/sub-path/' });
      await provide(site.url);
      site.close();
    },
    { scope: 'worker' },
  ],

  /** The errors that the page has logged. A test fails if it leaves any here, or if the page reaches off this machine. */
  errors: [
    async ({ context }, provide) => {
      const errors = [];
      context.on(
        'console',
        (message) =>
          (message.type() === 'error' || /panel (failed|could not)/.test(message.text())) &&
          errors.push(message.text()),
      );
      context.on('weberror', (error) => errors.push(error.error().message));
      context.on(
        'request',
        (request) =>
          /^https?:\/\/(?!127\.0\.0\.1|localhost)/.test(request.url()) &&
          errors.push(`Requested ${request.url()}`),
      );
      await provide(errors);
      expect(errors).toEqual([]);
    },
    { auto: true },
  ],

  app: async ({ page, site, context }, provide) => {
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    const panel = panelOf(page);
    const editor = page.getByRole('textbox', { name: 'Code', exact: true });
    const status = page.getByRole('status', { name: 'Status' });
    const app = {
      ...panel,
      editor,
      status,
      console: page.getByRole('log', { name: 'Console' }),
      activeLine: page.locator('.cm-activeLine'),
      markedLines: page.locator('.cm-failing'),
      form: (name) => page.getByRole('form', { name, exact: true }),
      clipboard: () => page.evaluate(() => navigator.clipboard.readText()),
      async open(name) {
        await page.goto(`${site}#/${name}`);
        if (name !== 'database') await expect(status).toHaveText('Finished');
      },
      async type(code) {
        await editor.click();
        await page.keyboard.press('ControlOrMeta+a');
        await page.keyboard.insertText(code);
      },
      async run(code) {
        await app.type(code);
        await panel.button('Run').click();
      },
    };
    await provide(app);
  },
});
