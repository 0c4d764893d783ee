import { chmodSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtText, installs, lineOf, mustRun, restore, startVite } from '../support/consumers.ts';
import { DEVELOPMENT_ONLY } from '../support/markers.ts';
import { serveFolder } from '../support/static-site.ts';
import { expect, panelOf, test } from '../support/test.ts';

// The tests of one app share its folder.
test.describe.configure({ mode: 'default' });

let vite;
test.afterEach(async ({ page }) => {
  // The page goes first, or it would log the loss of its server.
  await page.close();
  await vite?.stop();
  vite = undefined;
});

test('React: a store failure reaches the badge, the terminal and the editor, at its TypeScript line', async ({
  page,
}) => {
  const editor = join(installs, 'editor.sh');
  writeFileSync(editor, `#!/bin/sh\necho "$@" > ${editor}.log\n`);
  writeFileSync(`${editor}.log`, '');
  chmodSync(editor, 0o755);
  vite = startVite('react-vite', { LAUNCH_EDITOR: editor });
  const panel = panelOf(page);
  const line = lineOf('react-vite/src/cart.ts', 'set(({ count })');
  const scripts = [];
  page.on('response', (response) => scripts.push(response.text().catch(() => '')));
  await page.goto(await vite.url());
  await expect(panel.button('Holdfast: 0 failures')).toBeVisible();
  await panel.button('Remove one').click({ clickCount: 3 });
  await expect(panel.button('Holdfast: 1 failure')).toBeVisible();
  expect((await Promise.all(scripts)).join()).not.toContain('Failure detail');

  await panel.button(/^Holdfast/).click();
  await expect(panel.failures).toHaveText([new RegExp(`never negative.*×3.*cart.ts:${line}$`)]);
  await expect(panel.detail.locator('mark')).toContainText('set(({ count })');
  await panel.detail
    .getByRole('button', { name: `cart.ts:${line}` })
    .first()
    .click();
  await expect.poll(() => readFileSync(`${editor}.log`, 'utf8')).toContain('src/cart.ts');
  expect(vite.text().match(/at src\/cart\.ts:\d+/g)).toEqual([`at src/cart.ts:${line}`]);
});

test('React: ten hot reloads leave one panel and one entry for each object', async ({ page }) => {
  vite = startVite('react-vite');
  const panel = panelOf(page);
  await page.goto(`${await vite.url()}?component`);
  await panel.tab('Objects').click();
  await expect(page.locator('.panel-root')).toHaveAttribute('data-theme', 'dark');
  await page.evaluate(() => (globalThis.samePage = true));
  const file = join(installs, 'react-vite/src/cart.ts');
  const source = readFileSync(file, 'utf8');
  try {
    for (let edit = 1; edit <= 10; edit++) {
      await expect(async () => {
        // Written beside it and moved, or Vite may read the file while it is empty.
        writeFileSync(`${file}.next`, source.replace('Sencha', `Blend ${edit}`));
        renameSync(`${file}.next`, file);
        await expect(page.getByText(`Blend ${edit}: 0`)).toBeVisible({ timeout: 2000 });
      }).toPass();
    }
    expect(await page.evaluate(() => globalThis.samePage)).toBe(true);
    await expect(page.getByRole('region', { name: 'Holdfast panel' })).toHaveCount(1);
    await expect(page.getByRole('listbox', { name: 'Watched objects' }).getByRole('option')).toHaveText([
      /^cart/,
      /^shelf/,
    ]);
  } finally {
    await page.close();
    restore('react-vite');
  }
});

test('no React: early and worker failures show, styles stay apart, and the dock remembers its state', async ({
  page,
}) => {
  vite = startVite('plain-vite');
  const panel = panelOf(page);
  await page.goto(await vite.url());
  await expect(panel.button('Holdfast: 2 failures')).toHaveCSS('font-size', '12px');
  await page.keyboard.press('Alt+Shift+H');
  await expect(panel.failures).toHaveText([
    new RegExp(`1971-09-13.*main.ts:${lineOf('plain-vite/main.ts', "greet('Neo'")}$`),
    new RegExp(`wide.*worker.ts:${lineOf('plain-vite/worker.ts', "resize('wide')")}$`),
  ]);
  const styleOf = (locator) =>
    locator.evaluate((element) =>
      ['fontSize', 'fontStyle', 'letterSpacing', 'textTransform', 'color', 'paddingTop'].map(
        (name) => getComputedStyle(element)[name],
      ),
    );
  expect(await styleOf(panel.tab('Failures'))).toEqual([
    '12.5px',
    'normal',
    'normal',
    'none',
    'rgb(27, 31, 39)',
    '0px',
  ]);
  expect(await styleOf(panel.button('Use the database'))).toEqual([
    '30px',
    'italic',
    '4px',
    'uppercase',
    'rgb(255, 0, 255)',
    '30px',
  ]);

  const frame = page.getByRole('region', { name: 'Holdfast panel' });
  await page.getByRole('separator').hover();
  await page.mouse.down();
  await page.mouse.move(700, 440);
  await page.mouse.up();
  await page.getByRole('separator').press('ArrowUp');
  await page.reload();
  expect(await frame.boundingBox()).toEqual({ x: 0, y: 400, width: 1440, height: 500 });

  await panel.button('Use the database').click();
  await expect(page.locator('output')).toHaveText('page: 2. worker: 2.');
  await panel.tab('Graph').click();
  await expect(panel.cards).toHaveCount(2);
  await panel.button('Close panel').click();
  await expect(panel.button(/^Holdfast/)).toBeFocused();
  await page.reload();
  await expect(frame).toBeHidden();
});

for (const app of ['react-vite', 'plain-vite']) {
  test(`${app}: the production build holds no panel, no engine and no assert, and works`, async ({
    page,
  }) => {
    await mustRun(app, 'npx', ['vite', 'build']);
    const text = builtText(`${app}/dist`);
    expect([...DEVELOPMENT_ONLY, 'COSTLY'].filter((marker) => text.includes(marker))).toEqual([]);
    const site = await serveFolder(join(installs, app, 'dist'), {
      prefix: app === 'plain-vite' ? '/app/' : '/',
    });
    await page.goto(`${site.url}?component`);
    await page.getByRole('button', { name: /Remove one|Use the database/ }).click();
    await expect(page.getByText(/-1 in the cart|page: 2\. worker: 2\./)).toBeVisible();
    await expect(page.locator('holdfast-panel')).toHaveCount(0);
    site.close();
  });
}
