import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { withHoldfast } from 'holdfast/playwright';
import { builtText, installs, lineOf, mustRun, run, startVite } from '../support/consumers.ts';
import { EXPECTED_PLACES, placesIn } from '../support/locations.ts';
import { DEVELOPMENT_ONLY } from '../support/markers.ts';
import { expect, panelOf, test } from '../support/test.ts';

test.describe.configure({ mode: 'default' });

let vite;
test.afterEach(async ({ page }) => {
  await page.close();
  await vite?.stop();
  vite = undefined;
});

async function open(page, path, options = {}, env = {}) {
  vite = startVite('frameworks', { HOLDFAST_OPTIONS: JSON.stringify(options), ...env });
  await page.goto((await vite.url()) + path);
  return panelOf(page);
}

const rowAt = (file, text, app = 'frameworks') => new RegExp(`${file}:${lineOf(`${app}/${file}`, text)}$`);

test('each kind of violation has its line, through stores and their middleware', async ({ page }) => {
  const panel = await open(page, 'locations.html');
  await panel.button('Holdfast: 9 failures').click();
  await panel.button('Dock to the other side').click();
  await expect.poll(async () => placesIn(await panel.failures.allTextContents())).toEqual(EXPECTED_PLACES);
});

test('writes are traced in Vue and Svelte files and in a worker, and a Pinia action is named', async ({
  page,
}) => {
  const panel = await open(page, '');
  await expect(panel.button('Holdfast: 1 failure')).toBeVisible();
  for (const name of ['Drain', 'Drink', 'Decrement']) await panel.button(name).click();
  await panel.button(/^Holdfast/).click();
  await expect(panel.failures).toHaveText([
    rowAt('worker.js', 'item.qty = -3'),
    rowAt('Counter.vue', 'tank.level = 0'),
    rowAt('Basket.svelte', 'tea.qty -= 1'),
    rowAt('Counter.vue', 'counter.decrement()'),
  ]);
  await panel.failures.last().click();
  await expect(panel.detail).toContainText(
    new RegExp(
      `At faultdecrement.*Changedn 0 → -1 Counter.vue:${lineOf('frameworks/Counter.vue', 'this.n--')}`,
    ),
  );
  expect(vite.text()).not.toContain('runs untraced');
});

for (const order of ['first', 'last']) {
  test(`no effect of Svelte, Solid or Vue comes to depend on what it writes, with the plugin ${order}`, async ({
    page,
  }) => {
    await open(page, 'effects.html?plain', {}, { HOLDFAST_FIRST: order === 'first' ? '1' : '' });
    const outcome = async () => (await page.waitForFunction('globalThis.outcome')).jsonValue();
    const plain = await outcome();
    expect(Object.values(plain.results)).toEqual(Array.from({ length: 12 }, () => ['typed', 1]));
    await page.goto(page.url().replace('?plain', ''));
    const watched = await outcome();
    expect(watched.results).toEqual(plain.results);
    expect(watched.failed).toEqual(
      expect.arrayContaining(Object.keys(plain.results).filter((name) => name.includes('a method'))),
    );
  });
}

test("Vite's error for a mistyped import quotes the source with no hook in it", async ({ page }) => {
  const path = join(installs, 'frameworks/mistyped.js');
  writeFileSync(path, "import 'holdfast';\nimport { a } from './typo.js';\nwindow.a = a;");
  vite = startVite('frameworks');
  await page.request.get(`${await vite.url()}mistyped.js`);
  await expect.poll(vite.text).toContain('window.a = a;');
  expect(vite.text()).not.toMatch(/__hf|_hf\$|internal\/trace/);
});

test("a worker's objects show with its name, and go when it ends", async ({ page }) => {
  const panel = await open(page, '');
  await panel.button('Holdfast: 1 failure').click();
  await panel.detail.getByRole('button', { name: 'Show object' }).click();
  await expect(page.getByRole('region', { name: 'Object detail' })).toContainText(
    /worker\.js \(worker\).*broken.*qty: -3/,
  );
  await page.evaluate(() => globalThis.worker.terminate());
  await expect(page.getByRole('option', { name: /\(worker\)/ })).toHaveCount(0);
});

test('server-side code is traced, unless trace says otherwise', async () => {
  const outputWith = (trace) =>
    mustRun('frameworks', 'node', ['ssr.js'], { HOLDFAST_OPTIONS: JSON.stringify({ trace }) });
  expect(await outputWith(undefined)).toContain('written items[0].qty');
  for (const trace of [false, { exclude: '*.server.js' }, { include: 'cart.js' }])
    expect(await outputWith(trace)).not.toContain('written');
});

for (const flags of [[], ['--browser.enabled']]) {
  test(`Vitest names a traced write by its line ${flags}`, async () => {
    const { code, output } = await run('frameworks', 'npx', ['vitest', 'run', ...flags]);
    expect(code).toBe(1);
    expect(output).toMatch(
      new RegExp(
        `"stocked" does not hold\\s+at \\S*kept.test.ts:${lineOf('frameworks/kept.test.ts', 'item.qty = -1')}:`,
      ),
    );
    expect(output).not.toContain('AssertionError');
  });
}

test('a production build has no hook', async () => {
  await mustRun('frameworks', 'npx', ['vite', 'build']);
  expect(
    [...DEVELOPMENT_ONLY, '__hf'].filter((marker) => builtText('frameworks/dist').includes(marker)),
  ).toEqual([]);
});

test("the badge keeps clear of the page's own button, can be dragged, and outlives the body", async ({
  page,
}) => {
  const panel = await open(page, 'dialogs.html');
  const badge = panel.button(/^Holdfast/);
  await panel.button('Chat').click({ timeout: 5000 });
  const [chat, clear] = [await panel.button('Chatting').boundingBox(), await badge.boundingBox()];
  expect(clear.y + clear.height).toBeLessThanOrEqual(chat.y);
  await badge.hover();
  await page.mouse.down();
  await page.mouse.move(300, 200);
  await page.mouse.up();
  await page.reload();
  const { x, y, width, height } = await badge.boundingBox();
  expect([x + width / 2, y + height / 2]).toEqual([expect.closeTo(300, -1), expect.closeTo(200, -1)]);
  await page.evaluate(() => document.body.replaceWith(document.createElement('body')));
  await badge.click();
  await expect(panel.failures).toHaveCount(1);
});

test('the badge takes a corner', async ({ page }) => {
  const panel = await open(page, 'locations.html', { badge: 'top-left' });
  expect(await panel.button(/^Holdfast/).boundingBox()).toMatchObject({ x: 12, y: 12 });
});

async function expectNoBadge(page, options) {
  const panel = await open(page, 'dialogs.html', options);
  await expect(page.locator('holdfast-panel')).toBeAttached();
  await expect(panel.button(/^Holdfast/)).toHaveCount(0);
  await page.keyboard.press('Alt+Shift+H');
  await expect(panel.failures).toHaveCount(1);
}

test('with badge: false, the shortcut opens the panel', ({ page }) => expectNoBadge(page, { badge: false }));

const withFixture = withHoldfast(test);
withFixture.describe(() => {
  withFixture.use({ holdfastBadge: false });
  withFixture(
    'holdfastBadge: false hides the badge',
    ({ page, holdfast }) => (holdfast.allow(), expectNoBadge(page, {})),
  );
});

for (const kind of ['native', 'Radix']) {
  test(`with a ${kind} dialog open, the panel takes clicks and typing, and the dialog stays`, async ({
    page,
  }) => {
    const panel = await open(page, 'dialogs.html');
    await panel.button(`Open ${kind}`).click();
    await panel.button(/^Holdfast/).click();
    await page.getByLabel('Search failures').click();
    await page.keyboard.type('nothing like it');
    await expect(page.getByText('No failure matches')).toBeVisible();
    await page.getByLabel(`In ${kind}`).fill('still here');
    const frame = page.getByRole('region', { name: 'Holdfast panel' });
    expect(await frame.boundingBox()).toEqual({ x: 0, y: 520, width: 1440, height: 380 });
    await panel.button(`Close ${kind}`).click();
    await page.getByLabel('Search failures').fill('');
    await expect(panel.failures).toHaveCount(1);
  });
}

test('the panel docks to the side, and pops out into a window that stays live', async ({ page, context }) => {
  const panel = await open(page, '');
  await panel.button('Holdfast: 1 failure').click();
  await panel.button('Dock to the other side').click();
  await page.getByRole('separator').press('ArrowLeft');
  await page.reload();
  expect(await page.getByRole('region', { name: 'Holdfast panel' }).boundingBox()).toEqual({
    x: 920,
    y: 0,
    width: 520,
    height: 900,
  });
  const [popup] = await Promise.all([context.waitForEvent('page'), panel.button('Open in a window').click()]);
  await panel.button('Drain').click();
  await expect(panelOf(popup).failures.last()).toHaveText(rowAt('Counter.vue', 'tank.level = 0'));
  await expect(panelOf(popup).tab('Failures')).toHaveCSS('font-size', '12.5px');
  await Promise.all([popup.waitForEvent('close'), page.reload()]);
});

test('when a backend serves the page, a location still opens through Vite', async ({ page }) => {
  const editor = join(installs, 'backend-editor.sh');
  writeFileSync(editor, `#!/bin/sh\necho "$@" > ${editor}.log\n`);
  writeFileSync(`${editor}.log`, '');
  chmodSync(editor, 0o755);
  vite = startVite('frameworks', { LAUNCH_EDITOR: editor });
  const scripts = ['@vite/client', '@id/virtual:holdfast', 'locations.ts'];
  const origin = await vite.url();
  const html = `<!doctype html><link rel="icon" href="data:,">${scripts.map((path) => `<script type="module" src="${origin}${path}"></script>`).join('')}`;
  const backend = createServer((_, response) => response.setHeader('Content-Type', 'text/html').end(html));
  await new Promise((resolve) => backend.listen(0, '127.0.0.1', resolve));
  try {
    await page.goto(`http://127.0.0.1:${backend.address().port}/`);
    const panel = panelOf(page);
    await panel.button(/^Holdfast/).click();
    await panel.detail
      .getByRole('button', { name: /locations.ts/ })
      .first()
      .click();
    await expect.poll(() => readFileSync(`${editor}.log`, 'utf8')).toContain('frameworks/locations.ts');
  } finally {
    backend.close();
  }
});

test('Vite 5 has the panel, tracing and a clean build, and Vite 4 is told what it needs', async ({
  page,
}) => {
  vite = startVite('vite5');
  await page.goto(await vite.url());
  const panel = panelOf(page);
  await panel.button('Holdfast: 1 failure').click();
  await expect(panel.failures).toHaveText([rowAt('main.ts', 'tank.level = 0', 'vite5')]);
  await mustRun('vite5', 'npx', ['vite', 'build']);
  expect(
    [...DEVELOPMENT_ONLY, 'COSTLY'].filter((marker) => builtText('vite5/dist').includes(marker)),
  ).toEqual([]);
  expect((await run('vite4', 'npx', ['vite', 'build'])).output).toContain('needs Vite 5 or later');
});
