import { join } from 'node:path';
import { builtText, installs, mustRun } from '../support/consumers.ts';
import { DEVELOPMENT_ONLY } from '../support/markers.ts';
import { serveFolder } from '../support/static-site.ts';
import { expect, panelOf, test } from '../support/test.ts';

test.describe.configure({ mode: 'default' });

const POLICY =
  "default-src 'none'; img-src data:; script-src 'nonce-abc' 'strict-dynamic'; style-src 'nonce-abc'; require-trusted-types-for 'script'; trusted-types 'none'";

const bundle = (entry, outfile, ...flags) =>
  mustRun('esbuild', 'npx', ['esbuild', entry, '--bundle', '--format=esm', `--outfile=${outfile}`, ...flags]);

let site;
test.beforeAll(
  async () =>
    (site = await serveFolder(join(installs, 'esbuild'), { headers: { 'Content-Security-Policy': POLICY } })),
);
test.afterAll(() => site.close());

test('under a strict policy and offline, every view works, and two copies share one stream', async ({
  page,
  context,
}) => {
  await bundle('main.js', 'out/main.js');
  await bundle('second-copy.js', 'out/second-copy.js');
  expect(DEVELOPMENT_ONLY.filter((marker) => !builtText('esbuild/out').includes(marker))).toEqual([]);
  await page.addInitScript(() => {
    globalThis.handlers = [];
    const { addEventListener } = window;
    window.addEventListener = (type, ...rest) => (
      globalThis.handlers.push(type),
      addEventListener(type, ...rest)
    );
  });
  await page.route('**/index.html', async (route) => {
    const response = await route.fetch();
    await route.fulfill({
      response,
      body: `${await response.text()}<script type="module" nonce="abc" src="out/second-copy.js"></script>`,
    });
  });
  const panel = panelOf(page);
  await page.goto(`${site.url}index.html`);
  await context.setOffline(true);
  await panel.button('Overdraw').click();
  await panel.button('Holdfast: 2 failures').click();
  await expect(panel.failures).toHaveText([/from the second copy/, /No entry is that large.*main\.js/]);
  await expect(panel.tab('Failures')).toHaveCSS('font-size', '12.5px');
  await panel.tab('Objects').click();
  await expect(page.getByRole('row', { name: /small broken/ })).toBeVisible();
  await panel.tab('Graph').click();
  await expect(panel.cards).toHaveCount(2);
  expect(
    await page.evaluate(() => [
      onerror,
      onunhandledrejection,
      globalThis.handlers.filter((type) => /error|rejection/.test(type)),
    ]),
  ).toEqual([null, null, []]);
  await page.evaluate(() => globalThis.panel.unmount());
  await expect(page.locator('holdfast-panel')).toHaveCount(0);
});

test('a panel in a target needs no badge, and its crash leaves the host running', async ({
  page,
  errors,
}) => {
  await bundle('main.js', 'out/main.js');
  const panel = panelOf(page);
  await page.goto(`${site.url}?inline`);
  await expect(page.locator('#inline').getByText('No failures')).toBeVisible();
  await expect(panel.button(/^Holdfast/)).toHaveCount(0);
  await page.evaluate(
    () =>
      (Number.prototype.toLocaleString = () => {
        throw new Error('crash');
      }),
  );
  await panel.button('Overdraw').click();
  await expect(panel.tab('Failures')).toHaveCount(0);
  await panel.button('Overdraw').click();
  await expect(page.locator('output')).toHaveText('refusedrefused');
  expect(errors.splice(0).filter((text) => !text.startsWith('[holdfast] The panel failed'))).toEqual([]);
});

test('a production bundle holds no panel and no engine, unless it opts in', async ({ page }) => {
  const production = ['--minify', '--define:process.env.NODE_ENV="production"'];
  await bundle('main.js', 'production/main.js', ...production);
  // Not minified, and split into chunks: neither may leave anything behind.
  await mustRun('esbuild', 'npx', [
    'esbuild',
    'main.js',
    '--bundle',
    '--format=esm',
    '--splitting',
    '--outdir=production/split',
    production[1],
  ]);
  expect(DEVELOPMENT_ONLY.filter((marker) => builtText('esbuild/production').includes(marker))).toEqual([]);
  await bundle('main.js', 'out/main.js', ...production);
  await page.goto(site.url);
  await page.getByText('Overdraw').click();
  await expect(page.locator('output')).toHaveText('paid');

  await bundle('staging.js', 'out/main.js', ...production);
  await page.reload();
  await expect(page.getByRole('button', { name: 'Holdfast: 1 failure' })).toBeVisible();
});

test('with no bundler at all the checks are on, and no process is left behind', async ({ page }) => {
  const plain = await serveFolder(join(installs, 'esbuild/node_modules/holdfast'));
  await page.route('**/blank.html', (route) =>
    route.fulfill({ contentType: 'text/html', body: '<link rel="icon" href="data:,">' }),
  );
  await page.goto(`${plain.url}blank.html`);
  const script =
    "import('./dist/entries/src/index.js').then(({ watch }) => { const o = {}; return [watch(o) !== o, 'process' in globalThis]; })";
  expect(await page.evaluate(script)).toEqual([true, false]);
  plain.close();
});
