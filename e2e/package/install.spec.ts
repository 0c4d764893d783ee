import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installs, mustRun, run, start } from '../support/consumers.ts';
import { expect, root, test } from '../support/test.ts';

const manifest = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
const node = (app, script, env) => mustRun(app, 'node', ['--input-type=module', '-e', script], env);

const USE = `
import { strictEqual } from 'node:assert';
import { createRequire } from 'node:module';
import { is } from 'holdfast';
import defaultIs from 'holdfast/is';
import tieIn from 'holdfast/tie-in';
const require = createRequire(import.meta.url);
strictEqual(require('holdfast/is'), is);
strictEqual(defaultIs, is);
strictEqual(require('holdfast/tie-in'), tieIn);
strictEqual(require('holdfast/tie-in').tieIn, tieIn);
strictEqual(globalThis.valid, undefined);
const { knex } = tieIn(require('holdfast/sqljs').sqljs());
console.log(JSON.stringify(await knex.raw('select 1 as one')));`;

async function expectWorking(app, page) {
  // The process must also end by itself, with the database still open.
  expect(await node(app, USE)).toBe('[{"one":1}]\n');
  expect(await mustRun(app, 'npx', ['holdfast', '--version'])).toBe(`${manifest.version}\n`);
  expect(await mustRun(app, 'npx', ['holdfast', '--help'])).toContain('holdfast audit DATABASE');
  const server = start(app, 'npx', ['holdfast', '--port', '0']);
  try {
    const url = await server.url();
    await page.goto(`${url}#/forum`);
    await expect(page.getByRole('log')).toContainText('grace');
    const { port } = new URL(url);
    expect(await run(app, 'npx', ['holdfast', '--port', port])).toEqual({
      code: 2,
      output: expect.stringContaining(`Port ${port} is already in use`),
    });
  } finally {
    await server.stop();
  }
}

test('the tarball works with nothing else installed', async ({ page }) => {
  await expectWorking('esbuild', page);
});

test('an install from git works, with types', async ({ page }) => {
  mkdirSync(join(installs, 'from-git'), { recursive: true });
  writeFileSync(join(installs, 'from-git/package.json'), '{ "type": "module" }');
  await mustRun('from-git', 'npm', ['install', '--prefer-offline', `git+${pathToFileURL(root)}`]);
  await expectWorking('from-git', page);
  writeFileSync(
    join(installs, 'from-git/use.ts'),
    "import { is } from 'holdfast';\nimport tieIn from 'holdfast/tie-in';\nexport const all = [is.string('a'), tieIn];",
  );
  await mustRun('from-git', 'node', [
    `${root}node_modules/typescript/bin/tsc`,
    '--strict',
    '--noEmit',
    '--skipLibCheck',
    '--module',
    'nodenext',
    'use.ts',
  ]);
});

test('publint and attw accept the tarball', async () => {
  const tarball = join(
    installs,
    readdirSync(installs).find((name) => name.endsWith('.tgz')),
  );
  await mustRun('.', `${root}node_modules/.bin/publint`, ['run', tarball, '--strict']);
  await mustRun('.', `${root}node_modules/.bin/attw`, [
    tarball,
    '--profile',
    'esm-only',
    '--exclude-entrypoints',
    'is.global.js',
  ]);
});

test('every entry point imports in plain Node without touching window or document', async () => {
  const entries = Object.keys(manifest.exports)
    .filter((name) => !['./package.json', './client'].includes(name))
    .map((name) => name.replace('.', 'holdfast'));
  const script = `
    for (const name of ['window', 'document']) Object.defineProperty(globalThis, name, {
      // A peer may look for a browser; our own code must not.
      get() { if (new Error().stack.split('\\n')[2].includes('holdfast/dist')) throw new Error('Touched ' + name); },
    });
    for (const name of ${JSON.stringify(entries)}) await import(name);
    console.log('imported');`;
  expect(await node('runners', script)).toBe('imported\n');
});

test("importing 'holdfast' loads no other package", async () => {
  const script = `
    import { buildSync } from 'esbuild';
    const { metafile } = buildSync({ stdin: { contents: "export * from 'holdfast'", resolveDir: '.' }, bundle: true, write: false, metafile: true, format: 'esm' });
    console.log(JSON.stringify(Object.keys(metafile.inputs).filter((path) => !path.includes('holdfast/dist'))));`;
  expect(JSON.parse(await node('esbuild', script))).toEqual(['<stdin>']);
});

test('in production Node the checks are off, apart from is, until they are enabled', async () => {
  const script = `
    import { assert, contract, enableChecks, is, ObjectDiagnostics, track, watch } from 'holdfast';
    const [object, fn] = [{}, () => {}];
    const state = () => [watch(object) === object, new ObjectDiagnostics().addTo(object) === object, track(object) === object, contract({}, fn) === fn];
    assert(false);
    console.log(JSON.stringify([state(), is.string(1), (enableChecks(), state())]));`;
  expect(JSON.parse(await node('esbuild', script, { NODE_ENV: 'production' }))).toEqual([
    [true, true, true, true],
    false,
    [false, false, false, false],
  ]);
});

test('the script-tag build defines is alone, with its names intact', async ({ page }) => {
  const before = await page.evaluate(() => Object.keys(globalThis));
  await page.addScriptTag({ path: join(installs, 'esbuild/node_modules/holdfast/dist/is.global.js') });
  expect(
    (await page.evaluate(() => Object.keys(globalThis))).filter((name) => !before.includes(name)),
  ).toEqual(['is']);
  const warning = page.waitForEvent('console');
  const names = await page.evaluate(
    () => (
      is.valid(is.date, ['1971-09-13']),
      [is.numberGT(1), is.maybeString, is.objectWithProps({}), is.oneOf()].map(({ name }) => name)
    ),
  );
  expect(names).toEqual(['numberGT', 'maybeString', 'objectWithProps', 'oneOf']);
  expect((await warning).text()).toMatch(/^\[WARN\] 1971-09-13 failed date check\n/);
});

test('npm start serves the playground from the checkout', async ({ page }) => {
  const server = start('.', 'npm', ['--prefix', root, 'start', '--', '--port', '0']);
  try {
    await page.goto(await server.url());
    await expect(page.getByText('Parent site of HQ must exist.').first()).toBeVisible();
  } finally {
    await server.stop();
  }
});

test('the forum example starts from the checkout with one command', async ({ request }) => {
  const server = start('.', 'npm', ['--prefix', `${root}examples/forum-server`, 'start'], { PORT: '0' });
  try {
    const posts = await (await request.get(`${await server.url('Forum:')}posts`)).json();
    expect(posts.map(({ author }) => author)).toEqual(['ada', 'grace', 'alan']);
  } finally {
    await server.stop();
  }
});
