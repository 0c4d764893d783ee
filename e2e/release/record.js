// Records what a release offers and stores, by using it: node e2e/release/record.js BUILT_CHECKOUT
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { withBrowser } from '../../bench/browser.js';
import { dumpStorage } from './browser-storage.js';
import { surfaceOf, valuesScript } from './surface.js';

const checkout = resolve(process.argv[2]);
const { version, exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const folder = join(import.meta.dirname, version);
const save = (name, value) => writeFileSync(join(folder, name), `${JSON.stringify(value, null, 1)}\n`);
const node = (script) =>
  execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: checkout });
const command = (...args) =>
  `${spawnSync(process.execPath, [join(checkout, 'dist/entries/src/bin.js'), ...args], { cwd: folder }).stdout}`;

mkdirSync(folder, { recursive: true });
cpSync(join(checkout, 'e2e/apps/runners/types'), join(folder, 'types'), { recursive: true });
copyFileSync(join(checkout, 'e2e/apps/runners/tsconfig.json'), join(folder, 'tsconfig.json'));
const links = node(`
  import tieIn from 'holdfast/tie-in';
  import { exportDatabase, sqljs } from 'holdfast/sqljs';
  const tie = tieIn(sqljs());
  const table = (knex) => knex.schema.createTable('note', (columns) => (columns.increments(), columns.string('text')));
  const note = tie.define('note', table, (input) => ({ id: input?.id, text: input?.text }));
  await tie.register([note]);
  const ids = await tie.createMany([note({ text: 'kept' }), note({ text: 'gone' })]);
  await tie.create(note({ text: 'reply' }), { upstream: ids.map((id) => note({ id, relType: 'answers' })) });
  await tie.knex('note').where({ text: 'gone' }).del();
  process.stdout.write(await exportDatabase(tie.knex));`);
writeFileSync(join(folder, 'links.sqlite'), links);
writeFileSync(join(folder, 'audit.json'), command('audit', 'links.sqlite', '--json'));

await withBrowser(join(checkout, 'dist/playground'), async (browser, site) => {
  const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  await page.goto(`${site}#/sites`);
  await page.locator('.picture .card').first().waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), press('Save report')]);
  await download.saveAs(join(folder, 'report.json'));
  const routes = await page
    .getByRole('navigation')
    .getByRole('link')
    .evaluateAll((all) => all.map(({ hash }) => hash));
  const entries = Object.keys(exports).filter((entry) => !/\.js(on)?$|client$/.test(entry));
  const flags = [...new Set(command('--help').match(/--[a-z]+/g))];
  save('surface.json', {
    names: surfaceOf(checkout),
    entries,
    values: JSON.parse(node(valuesScript(entries))),
    flags,
    routes,
  });

  await press('Take the tour');
  while (!(await page.getByRole('region', { name: 'Holdfast panel' }).isVisible()))
    await press('Next').then(() => page.waitForTimeout(1500));
  await page.getByRole('separator', { name: 'Resize the Holdfast panel' }).press('ArrowUp');
  await page.goto('about:blank');
  await page.goto(`${site}#/blank`);
  await page.getByRole('textbox', { name: 'Code' }).fill(`import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';
const { knex } = tieIn(sqljs({ persist: 'visits' }));
await knex.raw("create table if not exists visit (word); insert into visit values ('café')");
console.log(await knex('visit').pluck('word'));`);
  await press('Run');
  await page.getByRole('log').getByText('café').waitFor();
  await press('Share');
  await page.getByText('Link copied').waitFor();
  const link = new URL(await page.evaluate(() => navigator.clipboard.readText())).hash;
  await page.goto(`${site}#/database`);
  await page.getByLabel('SQLite file').setInputFiles(join(folder, 'links.sqlite'));
  await page.getByText('kept in this browser').waitFor();
  save('browser.json', { link, ...(await page.evaluate(dumpStorage)) });
});
