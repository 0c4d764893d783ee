import { database, pick } from '../support/sqlite.ts';
import { expect, test } from '../support/test.ts';

const upTo = (count) => `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
const LONG = 'CustomerDemographicsWithWideLetters';
const SHOP = `
  create table "order lines" (id integer primary key, customer_id references ${LONG}, amount real, note text, api_token);
  create table ${LONG} (id integer primary key, name text);
  create view big as select * from "order lines" where amount > 5;
  ${upTo(300)} insert into ${LONG} select i, 'Customer ' || i from n;
  ${upTo(50_000)} insert into "order lines" select i, case when i % 1000 = 0 then -i else 1 + i % 300 end, i % 7, null, 'hidden' from n;
  update "order lines" set note = '<b>100%</b>' where id = 123;`;

test.beforeEach(({ app }) => app.open('database'));

function browserOf(page) {
  const grid = page.getByRole('grid');
  return {
    grid,
    rows: grid.locator('.row'),
    count: page.getByRole('status', { name: 'Rows' }),
    filter: page.getByLabel('Filter rows'),
    table: (name) => page.getByRole('listbox', { name: 'Tables' }).getByRole('option', { name }),
  };
}

test('the grid is windowed, sorts and filters, and marks and follows references', async ({ app, page }) => {
  const { grid, rows, count, filter, table } = browserOf(page);
  await pick(page, database('shop.db', SHOP));
  await table(/^order lines 50$/).click();
  await expect(count).toHaveText('50,000 rows');
  await expect(rows.first().getByRole('gridcell')).toHaveText(['1', '2', '1', 'NULL', '[masked]']);
  expect(await rows.count()).toBeLessThan(60);
  await grid.evaluate((element) => (element.scrollTop = element.scrollHeight));
  await expect(rows.last()).toHaveText(/^50000 -50000/);
  await expect(rows.last().getByRole('img', { name: 'Broken reference' })).toBeVisible();

  await grid.getByRole('button', { name: 'customer_id' }).click();
  await expect(rows.first()).toHaveText(/^50000/);
  await grid.getByRole('button', { name: 'customer_id' }).click();
  await expect(rows.first()).toHaveText(/^299300/);
  const filters = {
    '0%<': '1 row',
    'ID <= 12': '12 rows',
    'note != null': '1 row',
    "x' or 1 --": '0 rows',
    hidden: '0 rows',
    'note: B>': '1 row',
  };
  for (const [text, found] of Object.entries(filters)) {
    await filter.fill(text);
    await expect(count).toHaveText(found);
  }
  await expect(rows).toContainText(['<b>100%</b>']);

  await rows.getByRole('button', { name: '124' }).click();
  await expect(rows).toHaveText(['124Customer 124']);
  await expect(page.getByRole('region', { name: 'Record', exact: true })).toContainText('Customer 124');
  await app.button('Back').click();
  await expect(filter).toHaveValue('note: B>');
  await filter.fill('');
  await app.button('Broken only').click();
  await expect(count).toHaveText('50 rows');
  await page.getByRole('textbox', { name: 'SQL' }).fill('delete from "order lines" where id > 10000');
  await app.button('Run').click();
  await expect(count).toHaveText('10 rows');
});

test('the selection is shared with the graph, and failures of one key are one row', async ({ app, page }) => {
  const { rows, table } = browserOf(page);
  await pick(page, database('shop.db', SHOP));
  await app.card(/^order lines, /).click();
  await expect(table(/^order lines/)).toHaveAttribute('aria-selected', 'true');
  await table(/^big/).click();
  await expect(app.card(/^big, view/)).toHaveClass(/selected/);
  await table(/^order lines/).click();
  await rows.nth(2).getByRole('gridcell').first().click();
  await app.card(/^Customer 4,/).click();
  await expect(rows).toHaveText(['4Customer 4']);

  await app.tab('Failures').click();
  await expect(app.failures).toHaveText([new RegExp(`^order lines.customer_id → ${LONG}50`)]);
  await app.button('Next failure').click();
  await expect(app.detail).toContainText('2 of 50');
  await expect(rows).toHaveText([/^2000 -2000/]);
  await page.getByRole('listbox', { name: 'Failures' }).press('ArrowRight');
  await expect(app.failures.nth(2)).toHaveAttribute('aria-selected', 'true');
  await expect(app.failures.nth(2)).toHaveAttribute('aria-setsize', '51');
});

test('the SQL editor completes tables and columns', async ({ page }) => {
  await pick(page, database('shop.db', SHOP));
  await expect(page.getByRole('grid')).toBeVisible();
  const editor = page.getByRole('textbox', { name: 'SQL' });
  for (const [start, typed, name, completed] of [
    ['select * from ', 'ord', 'order lines', '"order lines"'],
    ['select * from "order lines" o where o.', 'amo', 'amount', 'amount'],
    ['select * from big where ', 'custo', 'customer_id', 'customer_id'],
  ]) {
    await editor.fill(start);
    await page.keyboard.type(typed);
    await page.getByRole('listbox', { name: 'Completions' }).getByRole('option', { name }).first().click();
    await expect(editor).toHaveText(start + completed);
  }
});

test('a schema of 300 tables opens readable, and can be searched, focused and unfolded', async ({
  app,
  page,
}) => {
  const tables = Array.from(
    { length: 300 },
    (_, index) =>
      `create table ${LONG}_${index} (id integer primary key, hub_id references ${LONG}_${index % 5}, up_id references ${LONG}_${index >> 1});`,
  );
  await pick(
    page,
    database('wide.db', `${tables.join('')} create table alone (x); create view seen as select 1;`),
  );
  await expect(page.getByText(/301 tables, 1 view.*Around/)).toBeVisible();
  await expect(app.cards).toHaveCount(21);
  const measures = await app.cards.evaluateAll((cards) =>
    cards.flatMap((card) =>
      [...card.querySelectorAll(':scope > text')].map((text) => ({
        spills: text.getBoundingClientRect().right > card.querySelector('.box').getBoundingClientRect().right,
        pixels: parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a,
      })),
    ),
  );
  expect(measures.filter(({ spills, pixels }) => spills || pixels < 9)).toEqual([]);
  const minimap = page.getByRole('img', { name: 'Minimap' });
  const before = await app.cards.first().boundingBox();
  await minimap.click({ position: { x: 5, y: 5 } });
  expect(await app.cards.first().boundingBox()).not.toEqual(before);
  await app.button('Fit to view').click();
  await expect(minimap).toHaveCount(0);

  await page.getByLabel('Search tables').fill('letters_29');
  await expect(app.cards).toHaveCount(11);
  await app.card(`Focus on ${LONG}_299`).press('Enter');
  await expect(app.cards).toHaveCount(3);
  await app.button('Columns').click();
  await expect(app.card(new RegExp(`^${LONG}_299`))).toContainText(/PKidFKhub_id → Customer/);
  await app.button('Columns').click();
  await app.button('Show all').click();
  await expect(app.cards).toHaveCount(300);
  await app.button('Show 1 view').click();
  await expect(app.cards).toHaveCount(301);
  await expect(app.button('Show 1 unconnected table')).toBeVisible();
});

test('a reference to a row whose key is a secret leads to it, and shows no key', async ({ app, page }) => {
  const { rows } = browserOf(page);
  const script = `create table session (token text primary key, name) without rowid;
    create table click (id integer primary key, session_token references session);
    insert into session values ('s3cr3t', 'Morning'), ('other', 'Evening'); insert into click values (1, 's3cr3t');`;
  await pick(page, database('sessions.db', script));
  await rows.getByRole('button', { name: '[masked]' }).click();
  await expect(rows).toHaveText(['[masked]Morning']);
  await expect(app.card(/^Morning, session \[masked\]$/)).toHaveClass(/selected/);
});
