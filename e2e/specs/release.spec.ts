// The two promises, held against what e2e/release/record.js recorded of release 0.1.0, which is commit 4f8dc2c.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';
import { restoreStorage } from '../release/browser-storage.js';
import { surfaceOf, valuesScript } from '../release/surface.js';
import { expect, root, test } from '../support/test.ts';

const folder = join(root, 'e2e/release/0.1.0');
const recorded = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
const { names, entries, values, flags, routes } = recorded('surface.json');
const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
const command = (...args) => node(join(root, 'dist/entries/src/bin.js'), ...args);
const missing = (wanted, present) => wanted.filter((name) => !present.includes(name));

test('every export of the release is still there, and its type tests compile', () => {
  expect(names.length).toBeGreaterThan(200);
  expect(missing(names, surfaceOf(root))).toEqual([]);
  expect(
    missing(values, JSON.parse(node('--input-type=module', '-e', valuesScript(entries)).stdout)),
  ).toEqual([]);
  expect(node(join(root, 'node_modules/typescript/bin/tsc'))).toMatchObject({ stdout: '', status: 0 });
});

test('every flag of the release still works, and audit --json has all that it had', () => {
  expect(missing(flags, command('-h').stdout.match(/--[a-z]+/g))).toEqual([]);
  for (const args of [['--help'], ['--version'], ['-v']]) expect(command(...args).status).toBe(0);
  for (const flag of ['--port', '-p']) expect(command(flag, 'x').stderr).toContain('--port needs a number');
  const { violations, ...rest } = recorded('audit.json');
  const now = command('audit', 'links.sqlite', '--json');
  expect([now.status, violations.length]).toEqual([1, 1]);
  expect(JSON.parse(now.stdout)).toMatchObject({
    ...rest,
    violations: violations.map((violation) => ({
      ...violation,
      id: expect.any(String),
      time: expect.any(Number),
    })),
  });
});

test('every route of the release still opens its page', async ({ page, site }) => {
  for (const route of routes) {
    await page.goto(site + route);
    await expect(page.locator('nav [aria-current=page]')).toHaveAttribute('href', route);
  }
});

test("the release's link table opens", async () => {
  const tie = tieIn(sqljs({ data: readFileSync(join(folder, 'links.sqlite')) }));
  const note = tie.define(
    'note',
    async () => {},
    (input) => ({ id: input?.id, text: input?.text }),
  );
  await tie.register([note]);
  expect(await tie.get(note({ text: 'kept' }))).toEqual({
    note: [{ self: { id: 1, text: 'kept' }, note: [{ self: { relType: 'answers', id: 3, text: 'reply' } }] }],
  });
  await tie.knex.destroy();
});

test('what the release stored in a browser opens: a draft, a link, databases, a report and the dock', async ({
  app,
  page,
  site,
}) => {
  const { link, ...storage } = recorded('browser.json');
  await page.goto(`${site}#/arguments`);
  await page.evaluate(restoreStorage, storage);
  await app.open('blank');
  await expect(app.console).toContainText('["café", "café"]');
  await page.goto(site + link);
  await expect(page.getByText('This code came in a link')).toBeVisible();
  await expect(app.editor).toContainText("persist: 'visits'");
  await app.open('database');
  await expect(page.getByRole('grid')).toContainText('1kept3reply');
  await page.getByLabel('Report file').setInputFiles(join(folder, 'report.json'));
  await app.tab('Failures').click();
  await expect(app.detail.locator('mark')).toContainText('hq.parentId = 100;');
  await expect(app.cards).toHaveCount(8);

  const dock = page.getByRole('region', { name: 'Holdfast panel' });
  await app.button('Take the tour').click();
  await expect(async () => {
    if (!(await dock.isVisible())) await app.button('Next').click();
    await expect(dock).toBeVisible({ timeout: 500 });
  }).toPass({ intervals: [0] });
  expect((await dock.boundingBox()).height).toBe(JSON.parse(storage.local['holdfast.dock']).height);
});
