import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { audit, inspect } from 'holdfast/inspect';
import { exportDatabase } from 'holdfast/sqljs';
import { databases, openEmpty } from '../../../tools/test-databases.ts';
import { main } from '../../cli/src/index.ts';
import { liveSubjects } from '../../core/src/index.ts';

const SHOP = [
  'create table customers (id int primary key, code varchar(9))',
  'create table posts (id int primary key)',
  'create table orders (id int primary key, customer_id int, quantity int, buyer varchar(9))',
  'create table comments (id int primary key, subject_id int, subject_type varchar(20))',
  "insert into customers values (1, 'a'), (2, 'b'), (3, 'c')",
  'insert into posts values (7), (8)',
  "insert into orders values (1, 1, 1, '1'), (2, 2, 2, 'x'), (3, 0, 3, ''), (4, 9, 1, null), (5, 3, 2, '2')",
  "insert into comments values (1, 7, 'Post'), (2, 1, 'Post'), (3, 1, 'Customer'), (4, 8, 'Post'), (5, 1, 'Gone')",
];

async function shop(name = 'sql.js') {
  const db = await openEmpty(name);
  for (const statement of SHOP) await db.raw(statement);
  return db;
}

async function audited(db, options) {
  let summary;
  const violations = await audit(db, { ...options, onSummary: (given) => (summary = given) });
  return { ...summary, violations, messages: violations.map(({ message }) => message) };
}

describe.each(Object.keys(databases).filter((name) => databases[name]))('%s', (name) => {
  test('given references are checked: by type, across column types, with ignored values, and composite', async () => {
    const { messages, notChecked } = await audited(await shop(name), {
      references: [
        { table: 'orders', column: 'customer_id', parent: 'customers', ignore: [0] },
        { table: 'orders', column: 'buyer', parent: 'customers', ignore: [''] },
        {
          table: 'comments',
          column: 'subject_id',
          typeColumn: 'subject_type',
          parents: { Post: 'posts', Customer: 'customers' },
        },
        { table: 'customers', column: ['id', 'code'], parent: 'customers', parentColumn: ['id', 'code'] },
        { table: 'customers', column: 'id', parent: 'orders', parentColumn: 'customer_id' },
      ],
    });
    expect(messages).toEqual([
      'orders (id 4) has customer_id 9, but no row of customers has that id.',
      'orders (id 2) has buyer "x", but no row of customers has that id.',
      'comments (id 2) has subject_id 1, but no row of posts has that id.',
    ]);
    expect(notChecked[0].name).toBe('comments.subject_id where subject_type is Gone');
  });

  test('inferred references are checked and called inferred, and their list can be given back', async () => {
    const db = await shop(name);
    const { inferred, violations } = await audited(db, { infer: true });
    expect(inferred.toSorted((a, b) => a.table.localeCompare(b.table))).toMatchObject([
      { table: 'comments', typeColumn: 'subject_type', parents: { Post: 'posts', Customer: 'customers' } },
      {
        table: 'orders',
        column: 'customer_id',
        parent: 'customers',
        ignore: [0],
        evidence: { rows: 4, matched: 0.75 },
      },
    ]);
    expect(violations.map(({ inferred: flag, message }) => flag && message.includes('inferred'))).toEqual([
      true,
      true,
    ]);
    const again = await audited(db, { references: JSON.parse(JSON.stringify(inferred)) });
    expect(again.messages.map((message) => message.includes('inferred'))).toEqual([false, false]);
  });
});

test('inferred references are drawn as guesses', async () => {
  onTestFinished(inspect(await shop(), { name: 'shop', infer: true, audit: false }).stop);
  const { reader } = liveSubjects().find(({ name }) => name === 'shop');
  expect((await reader.schema(true)).links).toContainEqual({
    from: 'posts',
    to: 'comments',
    label: 'subject_id',
    count: 3,
    inferred: true,
  });
});

describe('the command', () => {
  const folder = mkdtempSync(join(tmpdir(), 'holdfast-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const save = (name, bytes) => (writeFileSync(join(folder, name), bytes), join(folder, name));

  async function run(file, ...flags) {
    const output = [];
    const spies = ['log', 'error'].map((method) =>
      vi.spyOn(console, method).mockImplementation((text) => output.push(text)),
    );
    const code = await main(['audit', file ?? save('shop.db', await exportDatabase(await shop())), ...flags]);
    for (const spy of spies) spy.mockRestore();
    return { code, output: output.join('\n') };
  }

  test('says what it left unchecked, and takes its own output back', async () => {
    expect(await run()).toEqual({
      code: 0,
      output: expect.stringContaining('2 likely references are not declared'),
    });
    const { code, output } = await run(null, '--infer', '--json');
    expect([code, JSON.parse(output).inferred.length]).toEqual([1, 2]);
    const again = await run(null, '--references', save('all.json', output));
    expect(again).toEqual({ code: 1, output: expect.stringContaining('2 violations in 3 keys') });
  });

  const list =
    '[\n  // Mine\n  { "table": "orders", "column": "customer_id", "parent": "customers", "ignore": [0, "//é",], },\n]\n';
  test.each([
    ['UTF-8', list],
    ['a byte order mark and CRLF', `\ufeff${list.replaceAll('\n', '\r\n')}`],
    ['CR', list.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${list}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${list}`, 'utf16le').swap16()],
    ['a Windows code page', Buffer.from(list, 'latin1')],
  ])('reads a list saved with %s', async (_, bytes) => {
    expect((await run(null, '--references', save('list.json', bytes))).output).toContain(
      '1 violation in 1 key',
    );
  });

  test.each([
    ['', 'It is empty'],
    ['{}', 'must hold a list'],
    ['[{', 'JSON'],
    [
      '[{ "table": "order", "column": "a", "parent": "b" }]',
      'Reference 1: there is no table "order". Did you mean "orders"?',
    ],
    ['[{ "table": "orders", "column": "customerId", "parent": "posts" }]', 'Did you mean "customer_id"?'],
    ['[{ "table": "orders", "column": ["id", "quantity"], "parent": "posts" }]', 'does not fit posts (id)'],
  ])('refuses %j', async (text, problem) => {
    expect(await run(null, '--references', save('bad.json', text))).toEqual({
      code: 2,
      output: expect.stringContaining(problem),
    });
  });

  test("notices which column Northwind's key was meant for", async ({ skip }) => {
    const file = new URL('../../../../shared/data/northwind-orphans.db', import.meta.url).pathname;
    skip(!existsSync(file), 'the sample databases are not beside the checkout');
    expect((await run(file, '--infer')).output).toMatch(
      /Inferred: Products.CategoryID → Categories[^]*probably meant for Products.CategoryID/,
    );
  });
});
