import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { installs, lineOf, restore, run, start, startVite } from '../support/consumers.ts';
import { outcomes } from '../support/outcomes.ts';
import { expect, panelOf, test } from '../support/test.ts';

test.describe.configure({ mode: 'default' });

let server;
test.afterEach(async ({ context }) => {
  await Promise.all(context.pages().map((page) => page.close()));
  await server?.stop();
  server = undefined;
});

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return `${port}`;
}

const VITE = ['vite', '--host', '127.0.0.1', '--port', '0'];
const ROUTE_LINE = lineOf('sveltekit/src/routes/api/take/+server.ts', 'stock.left =');

for (const command of [VITE, ['holdfast', 'run', '--', ...VITE]]) {
  test(`SvelteKit by ${command[0]}: a route's failure is in the page's panel, beside the page's own`, async ({
    page,
  }) => {
    server = start('sveltekit', 'npx', command);
    const panel = panelOf(page);
    await page.goto(await server.url('Local:'));
    await panel.button('Take nine').click();
    await panel.button('Holdfast: 1 failure').click();
    await panel.button('Slip').click();
    await expect(panel.failures).toHaveText([
      new RegExp(`never negative.*POST /api/take\\?count=9 · vite \\(pid \\d+\\)\\+server.ts:${ROUTE_LINE}$`),
      new RegExp(`A slip.*\\+page.svelte:${lineOf('sveltekit/src/routes/+page.svelte', 'A slip')}$`),
    ]);
    await expect(panel.detail.locator('mark')).toContainText('stock.left = 3 -');
    expect(server.text().match(/at src\/routes\/api\S+?:\d+/g)).toEqual([
      `at src/routes/api/take/+server.ts:${ROUTE_LINE}`,
    ]);
    await panel.button('Show object').click();
    await expect(page.getByRole('list', { name: 'State' })).toContainText('left: -6');

    const file = join(installs, 'sveltekit/src/lib/stock.ts');
    try {
      writeFileSync(file, `\n\n${readFileSync(file, 'utf8').replace("'stock'", "'renewed'")}`);
      await expect(async () => {
        await page.request.post(new URL('/api/take?count=1', page.url()).href);
        await panel.tab('Objects').click();
        await expect(page.getByRole('listbox', { name: 'Watched objects' })).toHaveText(
          /^renewed1 invariant[^a-z]*vite \(pid \d+\)$/,
          { timeout: 1000 },
        );
      }).toPass({ timeout: 20_000 });
    } finally {
      await page.close();
      restore('sveltekit');
    }
  });
}

test("when Vite listens beyond loopback, only this machine's pages get the server's data", async ({
  playwright,
}) => {
  const outside = Object.values(networkInterfaces())
    .flat()
    .find(({ family, internal }) => family === 'IPv4' && !internal);
  const port = await freePort();
  server = start('sveltekit', 'npx', ['vite', '--host', '--port', port]);
  await expect.poll(server.text).toContain('Local:');
  const browserLike = await playwright.request.newContext({
    extraHTTPHeaders: { 'Sec-Fetch-Dest': 'document' },
  });
  const timing = async (host, headers) =>
    (await browserLike.get(`http://${host}:${port}/`, { headers })).headers()['server-timing'];
  expect(await timing('127.0.0.1')).toContain('holdfast');
  expect(await timing('127.0.0.1', { 'X-Forwarded-For': '192.0.2.7' })).toBeUndefined();
  // This machine's own outer address, which a machine with no network lacks.
  if (outside) expect(await timing(outside.address, { Host: `localhost:${port}` })).toBeUndefined();
});

test('with the plugin alone, holdfastServer fails the test whose request broke a rule', async () => {
  server = startVite('sveltekit');
  const { code, output } = await run('sveltekit', 'npx', ['playwright', 'test'], {
    SITE: await server.url('Local:'),
  });
  expect([code, outcomes(output)], output).toEqual([1, { count: 2, wrong: [] }]);
  expect(output).toMatch(new RegExp(`during POST /api/take\\?count=9\\s+> ${ROUTE_LINE} \\| stock.left`));
});

test('with holdfast run as the webServer, a violation fails its own test and no other', async () => {
  const tests = async (args, env) =>
    run('runners/server', 'npx', ['playwright', 'test', ...args], { PORT: await freePort(), ...env });
  const { code, output } = await tests([]);
  expect([code, outcomes(output)], output).toEqual([1, { count: 6, wrong: [] }]);
  expect(output.match(/Holdfast saw \d+/g)).toEqual(Array(3).fill('Holdfast saw 1'));
  const unwatched = await tests(['-g', 'still stands'], { COMMAND: 'node app.js' });
  expect(unwatched).toEqual({ code: 1, output: expect.stringContaining('so the server was not checked') });
});

for (const bundler of ['--turbopack', '--webpack']) {
  test(`next dev ${bundler} with no loader in its config: a route's write has its line, in the page's panel`, async ({
    page,
  }) => {
    const next = ['next', 'dev', bundler, '-H', '127.0.0.1', '-p', await freePort()];
    server = start('next', 'npx', ['holdfast', 'run', '--', ...next], {
      NEXT_TELEMETRY_DISABLED: '1',
      NO_LOADER: '1',
    });
    const panel = panelOf(page);
    const url = await server.url('Local:');
    await page.request.get(`${url}/api/take?count=1`, { timeout: 120_000 });
    await page.goto(url, { timeout: 120_000 });
    await page.request.get(`${url}/api/take?count=9`);
    const line = lineOf('next/app/api/take/route.js', 'stock.left -=');
    await expect(panel.failures).toHaveText([
      new RegExp(`never negative.*GET /api/take\\?count=9 · next-server.*route.js:${line}$`),
    ]);
    await expect(panel.detail.locator('mark')).toContainText('stock.left -=');
  });
}

for (const [app, ...runner] of [
  ['commonjs', 'jest', 'unwired'],
  ['runners', 'vitest', 'run', '--config', 'unwired.config.js'],
]) {
  test(`--fail makes a passing run of ${runner[0]} fail, with no set-up`, async () => {
    const [plain, watched] = [
      await run(app, 'npx', runner),
      await run(app, 'npx', ['holdfast', 'run', '--fail', '--', ...runner]),
    ];
    expect([plain.code, watched.code], plain.output + watched.output).toEqual([0, 1]);
    expect(watched.output).toMatch(/\[holdfast\] assertion.*Caught, but seen\.\s+at \S+\.test\.js:\d+/);
  });
}

test('the forum example runs on PostgreSQL', async ({ page }) => {
  const { HOLDFAST_POSTGRES_URL: DATABASE_URL } = process.env;
  test.skip(!DATABASE_URL && !process.env.CI, 'It needs tools/with-databases.sh');
  expect(DATABASE_URL).toBeTruthy();
  server = start('forum-server', 'npm', ['start', '--ignore-scripts'], { PORT: '0', DATABASE_URL });
  const [panel, forum] = [panelOf(page), await server.url('Forum:')];
  const [{ id }] = await (await page.request.get(`${forum}users`)).json();
  await page.goto(await server.url('panel:'));
  await panel.tab('Queries').click();
  await expect(page.getByRole('option', { name: /from "forum_user"/ }).first()).toBeVisible();
  await page.request.delete(`${forum}users/${id}`);
  await panel.tab('Failures').click();
  await page.getByLabel('Search failures').fill(`DELETE /users/${id}`);
  await expect(panel.detail).toContainText(`user ${id} does not exist`);
  await server.stop();
  await expect(page.getByText('The command has ended')).toBeVisible();
  await expect(panel.detail.locator('mark')).toContainText('delete from forum_user');
});
