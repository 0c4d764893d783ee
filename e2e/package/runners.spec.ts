import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installs, lineOf, mustRun, run } from '../support/consumers.ts';
import { outcomes } from '../support/outcomes.ts';
import { serveFolder } from '../support/static-site.ts';
import { expect, test } from '../support/test.ts';

const folder = join(installs, 'runners');

test('holdfast/vitest fails the tests that have violations', async () => {
  const { code, output } = await run('runners', 'npx', ['vitest', 'run', 'child', '--reporter=verbose']);
  expect([code, outcomes(output)], output).toEqual([1, { count: 8, wrong: [] }]);
  expect(output).toMatch(
    new RegExp(
      `Caught, but seen\\.\\s+at \\S*child\\.test\\.js:${lineOf('runners/unit/child.test.js', 'Caught, but')}:`,
    ),
  );
  expect(output).toContain('Invariant "positive" does not hold');
  expect(output).toContain('expected a violation that matches /never/');
  expect(output).toContain('Invariant "alive" of object was not judged');
});

test('a test that explore generated fails on the bug and passes on the fix', async () => {
  await mustRun('runners', 'node', ['generate-test.js']);
  const args = ['vitest', 'run', 'generated'];
  expect(await run('runners', 'npx', args)).toEqual({
    code: 1,
    output: expect.stringContaining('Invariant "never negative" does not hold'),
  });
  expect(await mustRun('runners', 'npx', args, { FIXED: '1' })).toContain('1 passed');
});

test('holdfast/playwright fails the tests that have violations, and its report opens in the playground', async ({
  app,
  page,
}) => {
  await mustRun('runners', 'npx', [
    'esbuild',
    'site/app.ts',
    '--bundle',
    '--sourcemap',
    '--format=esm',
    '--outdir=site/out',
  ]);
  const site = await serveFolder(join(folder, 'site'));
  const { code, output } = await run('runners', 'npx', ['playwright', 'test'], { SITE: site.url });
  site.close();
  expect([code, outcomes(output)], output).toEqual([1, { count: 6, wrong: [] }]);
  const line = lineOf('runners/site/app.ts', 'assert(amount');
  expect(output).toMatch(
    new RegExp(
      `The amount must be positive\\.\\s+at \\S+/app\\.ts:${line}:\\d+\\s+> ${line} \\| assert\\(amount > 0`,
    ),
  );
  expect(output).toContain('holdfast-report');
  expect(output).toMatch(/annotation: Invariant "paid" of till was not judged/);
  expect(readFileSync(join(folder, 'storyboard/index.html'), 'utf8')).toMatch(
    /<figcaption>The &lt;b&gt;page&lt;\/b&gt; opens.*data:image\/png/,
  );

  const report = readdirSync(join(folder, 'test-results'), { recursive: true }).find((name) =>
    name.endsWith('/holdfast-report.json'),
  );
  await app.open('blank');
  await page.getByLabel('Report file').setInputFiles(join(folder, 'test-results', report));
  await expect(app.detail.locator('mark')).toContainText('assert(amount > 0');
});
