// The page of `holdfast run` and `holdfast open`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import { database } from '../support/sqlite.ts';
import { expect, panelOf, root, test as base } from '../support/test.ts';

const test = base.extend({
  /** Starts the command, and opens its panel. */
  command: async ({ page }, provide) => {
    let child;
    let output = '';
    await provide(async (...args) => {
      child = spawn(process.execPath, ['dist/entries/src/bin.js', ...args], { cwd: root });
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
      const printed = (label) => new RegExp(`${label} (\\S+)\\n`).exec(output)?.[1];
      await expect.poll(() => printed('panel:')).toBeTruthy();
      await page.goto(printed('panel:'));
      return printed;
    });
    await once((child.kill(), child), 'exit');
  },
});

const SERVER = `
import { createServer } from 'node:http';
import { is } from 'holdfast';
import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';
const { knex } = tieIn(sqljs());
const server = createServer(async ({ url }, response) => {
  const count = Number(url.slice(1));
  is.valid(is.numberLT(10), [count]);
  for (let id = 0; id < count; id++) await knex.raw('select ?', [id]);
  response.end();
}).listen(0, '127.0.0.1', () => console.log('At', 'http://127.0.0.1:' + server.address().port));`;

test('a statement that repeats is pointed out within one request, and not across many', async ({
  page,
  command,
  request,
}) => {
  const printed = await command('run', '--', process.execPath, '--input-type=module', '-e', SERVER);
  const panel = panelOf(page);
  await expect(page.getByText('Nothing has been checked')).toBeVisible();
  await expect.poll(() => printed('At')).toBeTruthy();
  await Promise.all(Array.from({ length: 12 }, () => request.get(`${printed('At')}/1`)));
  await expect(page.getByText('12 checks of arguments')).toBeVisible();
  await panel.tab('Queries').click();
  await expect(page.getByText('12 queries in')).toBeVisible();
  await expect(page.getByText('One call for all the rows')).toHaveCount(0);

  await request.get(`${printed('At')}/11`);
  await expect(page.getByText('ran 11 times in GET /11')).toBeVisible();
  await page.getByLabel('Search queries').fill('/11');
  const rows = page.getByRole('listbox', { name: 'Queries' }).getByRole('option');
  await expect(rows.first()).toHaveText(/^GET \/111 failurerepeats ×1111 queries/);
  await expect(rows.last()).toContainText('11 failed numberLT check');
  expect(
    (await new AxeBuilder({ page }).analyze()).violations.filter(({ impact }) =>
      /serious|critical/.test(impact),
    ),
  ).toEqual([]);
});

test('open shows a file, and Refresh reads it again', async ({ page, command }, testInfo) => {
  const file = testInfo.outputPath('pets.db');
  const tables =
    'create table owner (id integer primary key); create table pet (owner_id references owner); insert into pet values (1);';
  writeFileSync(file, database('', tables).buffer);
  await command('open', file);
  const panel = panelOf(page);
  await expect(panel.detail).toContainText('no row of owner has that id');
  await expect(panel.card(/^missing, owner 1/)).toBeVisible();
  writeFileSync(file, database('', `${tables} insert into owner values (1);`).buffer);
  await panel.button('Refresh').click();
  await expect(page.locator('.empty.good')).toContainText('1 database check holds');
});
