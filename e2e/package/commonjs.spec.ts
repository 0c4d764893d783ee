// Hosts other than Vite: Node, Jest, older TypeScript, webpack and Next.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withHoldfast } from 'holdfast/playwright';
import { builtText, installs, lineOf, mustRun, run, start } from '../support/consumers.ts';
import { DEVELOPMENT_ONLY } from '../support/markers.ts';
import { serveFolder } from '../support/static-site.ts';
import { expect, panelOf, test as base } from '../support/test.ts';

const test = withHoldfast(base);
const REGISTER = ['--import', 'holdfast/register'];
const TSX = ['--import', 'tsx'];

for (const [file, flags] of [
  ['kept.mjs', REGISTER],
  ['kept.js', REGISTER],
  ['kept.ts', [...TSX, ...REGISTER]],
  ['kept.ts', [...REGISTER, ...TSX]],
  ['kept.mts', [...TSX, ...REGISTER]],
  ['kept.mts', [...REGISTER, ...TSX]],
]) {
  base(`node ${flags.join(' ')} ${file} names the write`, async () => {
    const output = await mustRun('commonjs', 'node', [...flags, file]);
    const line = lineOf(`commonjs/${file}`, 'item.qty = -1');
    expect(output).toMatch(
      new RegExp(`at \\S*${file}:${line}:\\d\\s+written: items\\[0\\].qty, from 1 to -1`),
    );
  });
}

base(
  'a file that cannot be parsed runs untraced with one warning, and production is not traced',
  async () => {
    writeFileSync(join(installs, 'commonjs/odd.js'), 'const o = {}; o.n = %IsSmi(1); console.log(o.n);');
    const output = await mustRun('commonjs', 'node', ['--allow-natives-syntax', ...REGISTER, 'odd.js']);
    expect(output).toMatch(/^\[holdfast\] \S+odd.js runs untraced: Unexpected token.*\ntrue\n$/);
    expect(await mustRun('commonjs', 'node', [...REGISTER, 'kept.js'], { NODE_ENV: 'production' })).toBe('');
  },
);

base('require and import give one engine, whether or not require can load an ES module', async () => {
  for (const flags of [[], ['--no-experimental-require-module']])
    expect(await mustRun('commonjs', 'node', [...flags, 'one-engine.mjs'])).toBe('one engine\n');
});

for (const environment of ['node', 'jsdom']) {
  base(`under Jest in ${environment}, the libraries load and a violation fails its test`, async () => {
    const flags = [
      '--verbose',
      `--env=${environment}`,
      '--setupFilesAfterEnv=holdfast/jest',
      '--',
      'libraries',
    ];
    const { output } = await run('commonjs', 'npx', ['jest', ...flags]);
    expect(output.match(/[✓✕] (passes|fails)/g), output).toEqual(['✓ passes', '✓ passes', '✕ fails']);
    expect(output).toContain(`libraries.test.js:${lineOf('commonjs/libraries.test.js', 'Caught, but')}:`);
  });
}

for (const [module, resolution] of [
  ['commonjs', 'node10'],
  ['node16', 'node16'],
]) {
  base(`TypeScript 5.4 finds the types with ${resolution} resolution`, async () => {
    const flags = [
      '--strict',
      '--noEmit',
      '--esModuleInterop',
      '--target',
      'es2022',
      '--module',
      module,
      '--moduleResolution',
      resolution,
    ];
    expect(
      await mustRun('commonjs', 'npx', ['tsc', ...flags, '--skipLibCheck', '--types', 'node', 'types.ts']),
    ).toBe('');
  });
}

base('an install takes under 35 MB', async () => {
  const kilobytes = (folder) =>
    mustRun('esbuild', 'du', ['-skc', ...folder]).then((text) => Number(/(\d+)\s+total/.exec(text)[1]));
  const size =
    (await kilobytes(['node_modules'])) -
    (await kilobytes(['node_modules/esbuild', 'node_modules/@esbuild']));
  expect(size * 1024).toBeLessThan(35e6);
});

for (const devtool of ['eval', 'eval-source-map', 'source-map']) {
  test(`webpack with ${devtool}: the panel and the fixture give true lines`, async ({ page, holdfast }) => {
    holdfast.allow();
    await mustRun('commonjs', 'node', ['webpack.js', devtool]);
    const site = await serveFolder(join(installs, 'commonjs/out', devtool));
    const lines = ['decrement: () => set', 'item.qty = -1'].map((text) => lineOf('commonjs/page.js', text));
    try {
      await page.goto(site.url);
      const panel = panelOf(page);
      await expect(panel.failures).toHaveText(lines.map((line) => new RegExp(`page.js:${line}$`)));
      await panel.failures.last().click();
      await expect(panel.detail.locator('mark')).toHaveText(`${lines[1]}item.qty = -1;`);
      expect((await holdfast.violations()).map(({ location }) => location.line)).toEqual(lines);
    } finally {
      site.close();
    }
  });
}

base('a webpack build for production holds nothing of the checks', async () => {
  await mustRun('commonjs', 'node', ['webpack.js', 'production']);
  expect(
    [...DEVELOPMENT_ONLY, '__hf'].filter((marker) => builtText('commonjs/out/production').includes(marker)),
  ).toEqual([]);
});

test('Next: a traced write has its line in development, and the build holds no engine', async ({
  page,
  holdfast,
}) => {
  holdfast.allow();
  const env = { NEXT_TELEMETRY_DISABLED: '1' };
  const next = start('next', 'npx', ['next', 'dev', '-H', '127.0.0.1', '-p', '0'], env);
  const line = lineOf('next/app/page.jsx', 'item.qty = -1');
  try {
    await page.goto(await next.url(), { timeout: 120_000 });
    const panel = panelOf(page);
    await expect(panel.tab('Failures')).toBeVisible();
    await panel.button('Order').click();
    await expect(panel.failures).toHaveText([new RegExp(`page.jsx:${line}$`)]);
    await expect(panel.detail.locator('mark')).toHaveText(`${line}  item.qty = -1;`);
    expect((await holdfast.violations())[0].location).toMatchObject({
      file: expect.stringMatching(/app\/page.jsx$/),
      line,
    });
  } finally {
    await page.close();
    await next.stop();
  }
  await mustRun('next', 'npx', ['next', 'build'], env);
  // Next's own polyfills have the methods of Set.
  const markers = [...DEVELOPMENT_ONLY, '__hf'].filter((marker) => marker !== 'isSupersetOf');
  expect(markers.filter((marker) => builtText('next/.next/static').includes(marker))).toEqual([]);
});
