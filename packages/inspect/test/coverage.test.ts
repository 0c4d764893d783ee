import knex from 'knex';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { audit, inspect } from 'holdfast/inspect';
import { databases, openEmpty } from '../../../tools/test-databases.ts';
import { heard, here } from '../../../tools/test-setup.ts';

async function audited(db, options) {
  let summary;
  const violations = await audit(db, { ...options, onSummary: (given) => (summary = given) });
  return { ...summary, violations, messages: violations.map(({ message }) => message) };
}

async function build(name, script) {
  const db = await openEmpty(name);
  await db.raw(name === 'sql.js' ? `pragma foreign_keys = off; ${script}` : script);
  return db;
}

test('the summary says what was checked, and what was not', async () => {
  expect(await audited(await build('sql.js', 'create table t (a)'))).toMatchObject({
    text: '',
    keys: 0,
    rows: 0,
  });
  const db = await build(
    'sql.js',
    `create table p (id integer primary key, name); create table c (p references p, name references p (name));
    insert into p values (1, 'a'); insert into c values (1, 'a'), (2, 'a');
    attach ':memory:' as extra; create table extra.q (id integer primary key); create table extra.d (q references q);
    insert into d values (5)`,
  );
  expect(await audited(db)).toMatchObject({
    text: '1 key, 3 rows',
    totals: [{ rule: 'c.p → p', failures: 1 }],
    notChecked: [
      { name: 'the foreign key c.name → p', reason: 'p.name is not unique' },
      { name: 'the other schemas (extra)' },
    ],
  });
  expect((await audited(db, { schemas: ['extra', 'typo'] })).messages).toEqual([
    'The schema typo cannot be checked: it does not exist.',
    'extra.d (rowid 1) has q 5, but no row of extra.q has that id.',
  ]);
  await expect(audit(db, { schemas: 'extra' })).rejects.toThrow('schemas must be a list');
});

test("a table whose name only resembles a virtual table's shadow is checked", async () => {
  const db = await build(
    'sql.js',
    `create virtual table doc using fts3(body); create table doc_parent (id integer primary key);
    create table doc_data (parent references doc_parent); insert into doc_parent values (1); insert into doc_data values (1), (2)`,
  );
  expect((await audited(db)).messages).toEqual([
    'doc_data (rowid 2) has parent 2, but no row of doc_parent has that id.',
  ]);
});

test('a masked value is in no field', async () => {
  const db = await build(
    'sql.js',
    `create table session (token text primary key); create table visit (ref text primary key references session) without rowid;
    insert into visit values ('hunter2'), ('hunter3')`,
  );
  const { violations } = await audited(db);
  expect([violations.length, JSON.stringify(violations).includes('hunter')]).toEqual([2, false]);
});

test('inspect names the statement that broke a key, and follows a new table', async () => {
  const db = await build(
    'sql.js',
    'create table p (id integer primary key); insert into p values (1), (2), (3)',
  );
  const inspection = inspect(db);
  onTestFinished(inspection.stop);
  await db.raw('create table c (p references p); insert into c values (1), (2)');
  await inspection.refresh();
  await db('p').where('id', 3).del();
  await db('p').where('id', 1).del();
  const line = here() - 1;
  await vi.waitFor(() =>
    expect(heard).toMatchObject([{ location: { line }, cause: { sql: expect.stringContaining('delete') } }]),
  );
});

describe.skipIf(!databases.PostgreSQL)('PostgreSQL', () => {
  const schemaOf = (db) => db.client.searchPath[0];

  test.each([
    `create table p (a int, b int, primary key (a, b)); create table c (a int, b int); insert into c values (1, null), (null, null);
      alter table c add constraint f foreign key (a, b) references p match full not valid`,
    `create table p (a int, b int, primary key (a, b)); create table c (a int, b int); insert into c values (1, null);
      alter table c add constraint f foreign key (a, b) references p not valid`,
    `create table p (id int primary key); create table heir () inherits (p); insert into heir values (7);
      create table c (p int); insert into c values (7); alter table c add constraint f foreign key (p) references p not valid`,
    `create table p (id int primary key); create table c (p int constraint f references p);
      create table heir () inherits (c); insert into heir values (7)`,
    `create table p (id int primary key) partition by range (id); create table part partition of p default; insert into p values (1);
      create table c (p int constraint f references p); insert into c values (1)`,
    `create table p (k text collate "C" primary key); create table c (k text collate "POSIX" constraint f references p);
      insert into p values ('a'); insert into c values ('a')`,
    `create table p (k char(3) primary key); create table c (k text constraint f references p);
      insert into p values ('a'); insert into c values ('a ')`,
  ])('agrees with VALIDATE CONSTRAINT, case %#', async (script) => {
    const db = await build('PostgreSQL', script);
    const { messages, keys } = await audited(db);
    const broken = await db.raw('alter table c validate constraint f').then(
      () => 0,
      () => 1,
    );
    expect([keys, messages.length]).toEqual([1, broken]);
  });

  test('reads the whole search path, and parents in other schemas', async () => {
    const [auth, empty] = [
      await build('PostgreSQL', 'create table users (id int primary key)'),
      await openEmpty('PostgreSQL'),
    ];
    const users = `${schemaOf(auth)}.users`;
    const app = await build(
      'PostgreSQL',
      `create table c (id int primary key, u int); insert into c values (1, 7); alter table c add foreign key (u) references ${users} not valid`,
    );
    const db = knex({ ...app.client.config, searchPath: ['absent', schemaOf(empty), schemaOf(app)] });
    onTestFinished(() => db.destroy());
    const { messages, notChecked } = await audited(db);
    expect(messages).toEqual([`c (id 1) has u 7, but no row of ${users} has that id.`]);
    expect(notChecked[0].name).toBe('the schema absent');
    expect((await audited(empty, { schemas: [schemaOf(app)] })).totals).toHaveLength(1);
  });

  test('a missing grant or row-level security is said, and gives no orphan', async () => {
    const db = await build(
      'PostgreSQL',
      'create table p (id int primary key); create table c (p int references p); insert into p values (1), (2); insert into c values (1), (2)',
    );
    const role = `${schemaOf(db)}_reader`;
    await db.raw(
      `create role ${role}; grant usage on schema ${schemaOf(db)} to ${role}; grant select on c to ${role}`,
    );
    const asRole = () =>
      db.transaction(async (trx) => (await trx.raw(`set local role ${role}`), (await audited(trx)).messages));
    try {
      expect(await asRole()).toEqual([expect.stringMatching(/cannot be checked: .*no grant/)]);
      await db.raw(
        `grant select on p to ${role}; alter table p enable row level security; create policy own on p using (id = 1)`,
      );
      expect(await asRole()).toEqual([expect.stringMatching(/cannot be checked: row-level security/)]);
    } finally {
      await db.raw(`drop owned by ${role}; drop role ${role}`);
    }
  });
});

test.skipIf(!databases.MariaDB)(
  'MySQL: a key into another database is checked, and one with no grant is said',
  async () => {
    const [auth, db] = [
      await build('MariaDB', 'create table users (id int primary key)'),
      await openEmpty('MariaDB'),
    ];
    const [other, own] = [auth, db].map(({ client }) => client.database());
    await db.transaction(async (trx) => {
      await trx.raw('set foreign_key_checks = 0');
      await trx.raw(
        `create table c (id int primary key, u int, foreign key (u) references ${other}.users (id))`,
      );
      await trx.raw('insert into c values (1, 7)');
    });
    expect((await audited(db)).messages).toEqual([
      `c (id 1) has u 7, but no row of ${other}.users has that id.`,
    ]);
    const account = `'${own}'@'localhost'`;
    await db.raw(`create user ${account}`);
    await db.raw(`grant select, references on ${own}.* to ${account}`);
    const reader = knex({ client: 'mysql2', connection: { ...db.client.connectionSettings, user: own } });
    try {
      expect((await audited(reader)).messages).toEqual([
        expect.stringMatching(/cannot be checked: .*no grant/),
      ]);
    } finally {
      await reader.destroy();
      await db.raw(`drop user ${account}`);
    }
  },
);
