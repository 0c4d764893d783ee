import { existsSync, readFileSync } from 'node:fs';
import { database, pick, SQL } from '../support/sqlite.ts';
import { expect, root, test } from '../support/test.ts';

const awkward = () =>
  database('awkward.db', readFileSync(`${root}packages/inspect/test/awkward.sql`, 'utf8'));
const pets = () =>
  database(
    'pets.db',
    "create table owner (id integer primary key, name); create table pet (name, owner_id references owner); insert into owner values (1, 'Ada'); insert into pet values ('Rex', 1);",
  );

async function runSql(page, script) {
  await page.getByRole('textbox', { name: 'SQL' }).fill(script);
  await page.getByRole('button', { name: 'Run', exact: true }).click();
}

test('an awkward file is drawn and audited, kept across reloads, and removed', async ({ app, page }) => {
  await app.open('database');
  await pick(page, awkward());
  await app.button('7 problems with references').click();
  await expect(app.detail).toContainText(
    'Tablea as bRowid = 2Columnréf ?Missing value"lost" in my parent.table',
  );
  await page.reload();
  await app.button('Schema').click();
  await expect(app.card(/^nowhere, missing/)).toHaveCount(1);
  await expect(app.card(/^組, 1 record/)).toHaveCount(1);
  await app.button('Remove').click();
  await expect(page.getByText('Drop a SQLite file here')).toBeVisible();
  await page.reload();
  await app.button('Try a sample').click();
  await expect(app.button('2 problems with references')).toBeVisible();
});

test('a dropped file opens; a bad one names its cause and leaves the open one intact', async ({
  app,
  page,
}) => {
  await app.open('database');
  const good = pets();
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], 'pets.db'));
      return transfer;
    },
    [...good.buffer],
  );
  await page.getByText('Drop a SQLite file here').dispatchEvent('drop', { dataTransfer });
  await expect(page.getByText('No broken reference.')).toBeVisible();
  for (const [buffer, cause] of [
    [Buffer.alloc(0), 'is empty'],
    [good.buffer.subarray(0, 5000), 'is truncated'],
    [Buffer.from('a,b\n1,2\n'), 'is not a SQLite database'],
  ]) {
    await pick(page, { ...good, name: 'bad.db', buffer });
    await expect(page.getByRole('alert')).toContainText(`Cannot open bad.db. The file ${cause}`);
  }
  await runSql(page, 'select name from pet');
  await expect(page.getByRole('cell', { name: 'Rex' })).toBeVisible();
  await page.reload();
  await expect(app.card(/^Rex/)).toBeVisible();
});

test('the graph and failures follow the console; Stop loses nothing committed; the result downloads', async ({
  app,
  page,
}) => {
  await app.open('database');
  await pick(page, pets());
  await runSql(page, 'delete from owner');
  await expect(app.card(/^missing, owner 1/)).toBeVisible();
  await expect(app.button('1 problem with references')).toBeVisible();
  await runSql(page, "begin; insert into owner values (5, 'never')");
  await expect(page.getByRole('alert')).toContainText('rolled back');

  const endless = 'with recursive n(i) as (select 1 union all select i + 1 from n)';
  await runSql(page, `${endless} select i from n`);
  await expect(page.getByText('The first 200 rows')).toBeVisible();
  await app.tab('Queries').click();
  await runSql(
    page,
    `insert into owner values (1, 'Bo'); begin; delete from pet; ${endless} select count(*) from n;`,
  );
  await expect(page.getByRole('option', { name: /delete from pet/ })).toBeVisible();
  await app.button('Stop').click();
  await expect(page.getByText('No broken reference.')).toBeVisible();
  const copy = new SQL.Database(new Uint8Array(await app.download('Download')));
  expect(copy.exec('select owner.name, pet.name from owner, pet')[0].values).toEqual([['Bo', 'Rex']]);
});

test('a second tab cannot overwrite what the first has changed', async ({ app, page, context }) => {
  await app.open('database');
  await pick(page, pets());
  await expect(page.getByText('kept in this browser')).toBeVisible();
  const second = await context.newPage();
  await second.goto(page.url());
  await expect(second.getByText('No broken reference.')).toBeVisible();
  await runSql(page, "update pet set name = 'First'");
  await expect(page.getByText('1 row changed')).toBeVisible();
  await runSql(second, "update pet set name = 'Second'");
  await expect(second.getByRole('alert')).toContainText('another tab has changed');
  await page.reload();
  await expect(app.card(/^First/)).toBeVisible();
});

test('a WAL-mode file is never shown as complete, and an unreadable table is listed', async ({
  app,
  page,
}) => {
  const file = database(
    'wal.db',
    "create table t (a); pragma writable_schema = on; insert into sqlite_master values ('table', 'notes', 'notes', 0, 'CREATE VIRTUAL TABLE notes USING fts5(body)');",
  );
  file.buffer.fill(2, 18, 20);
  await app.open('database');
  await pick(page, file);
  await expect(page.getByText('kept in this browser')).toBeVisible();
  await page.reload();
  await expect(page.getByText('newest rows may be in wal.db-wal')).toBeVisible();
  await app.button('Schema').click();
  await expect(app.card(/^notes, unreadable.*fts5/)).toBeVisible();
  await pick(page, [file, { ...file, name: 'wal.db-wal', buffer: Buffer.alloc(0) }]);
  await expect(page.getByText('newest rows may be in')).toHaveCount(0);
});

test('the public samples give their known answers', async ({ app, page }) => {
  const samples = `${root}../shared/data`;
  test.skip(!existsSync(samples), 'the sample databases are not beside the checkout');
  await app.open('database');
  await pick(page, `${samples}/chinook.sqlite`);
  await expect(page.getByText('11 tables, 11 kinds of link')).toBeVisible();
  await expect(page.getByText('No broken reference.')).toBeVisible();
  await pick(page, `${samples}/northwind-orphans.db`);
  await expect(app.tab('Failures')).toHaveText('Failures 69');
});

test('an undeclared reference is inferred, checked once accepted, and saved', async ({ app, page }) => {
  await app.open('database');
  await app.button('Try a sample').click();
  await expect(page.getByRole('list', { name: 'Inferred references' })).toContainText(
    'customers.favourite_product_id → products',
  );
  await app.button(/^Accept$/).click();
  await expect(app.button('3 problems with references')).toBeVisible();
  const download = page.waitForEvent('download');
  await app.button('Save the list').click();
  expect(JSON.parse(readFileSync(await (await download).path(), 'utf8'))).toMatchObject([
    { table: 'customers', parent: 'products' },
  ]);
  await app.button('Reject').click();
  await expect(app.button('2 problems with references')).toBeVisible();
});
