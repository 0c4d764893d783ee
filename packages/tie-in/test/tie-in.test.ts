import { readFileSync } from 'node:fs';
import knex from 'knex';
import { camelCase, mapKeys } from 'lodash-es';
import { describe, expect, test } from 'vitest';
import { sqljs } from 'holdfast/sqljs';
import { databases, emptyDatabase } from '../../../tools/test-databases.ts';
import { FLAT, outline, seed } from './suite/forum.ts';
import { openForum, suite } from './suite/index.ts';

const equal = (actual, expected) =>
  expected instanceof RegExp ? expect(actual).toMatch(expected) : expect(actual).toStrictEqual(expected);

for (const name of Object.keys(databases)) {
  describe.skipIf(!databases[name])(name, () => {
    for (const [title, run] of Object.entries(suite)) {
      test(title, async ({ onTestFinished }) => {
        const { config, drop } = await emptyDatabase(name);
        const forum = await openForum(config);
        onTestFinished(() => forum.close().then(drop));
        await run(forum, equal);
      });
    }
  });
}

test('a database in the layout of the original opens unchanged', async () => {
  const db = knex(sqljs());
  await db.raw(`
    create table f_rel (id integer not null primary key autoincrement, source_comp varchar(255) not null, source_id integer not null,
      target_comp varchar(255) not null, target_id integer not null, type varchar(255), created_at datetime not null, updated_at datetime not null);
    create unique index f_rel_unique on f_rel (source_comp, source_id, target_comp, target_id, type);
    create table f_post (id integer primary key, body text, up_votes integer, created_at datetime);
    insert into f_post values (1, 'old', 1, 1580702706000), (2, 'reply', 0, '2020-02-03 04:05:07');
    insert into f_rel values (1, 'post', 1, 'post', 2, 'child', 0, 0);`);
  const layout = () => db('sqlite_master').whereIn('tbl_name', ['f_rel', 'f_post']).pluck('sql');
  const before = await layout();
  const f = await openForum(db);
  const { post } = await f.get(f.post({ createdAt: new Date(1580702706000) }));
  expect([outline(post), post[0].self.createdAt, post[0].post[0].self.createdAt]).toEqual([
    '1(post 2:child)',
    new Date(1580702706000),
    new Date(1580702707000),
  ]);
  expect(await f.createRels(f.post({ id: 2 }), { downstream: [f.post()] })).toBe(2);
  expect(await layout()).toEqual(before);
  await f.close();
});

test('a knex instance that renames result columns works', async () => {
  const rename = (rows) =>
    Array.isArray(rows) ? rows.map((row) => mapKeys(row, (_, key) => camelCase(key))) : rows;
  const f = await openForum(knex({ ...sqljs(), postProcessResponse: rename }));
  await seed(f);
  expect((await f.get(f.post({ id: 3 }))).post[0]).toMatchObject({
    self: { upVotes: 1 },
    user: [{ self: { isAdmin: false } }],
  });
  await f.close();
});

test('maxRecords is configurable', async () => {
  const f = await openForum(sqljs(), { maxRecords: 3 });
  await seed(f);
  await expect(f.get(f.topic())).rejects.toThrow('more than 3');
  await expect(f.createRels(f.post(), { upstream: [f.user()] })).rejects.toThrow('would make 6 links');
  expect((await f.get(f.topic(), FLAT)).topic).toHaveLength(1);
  await f.close();
});

test('createMany keeps a SQLite default that looks like a placeholder', async () => {
  const db = knex(sqljs());
  await db.raw(
    "create table f_post (id integer primary key, body text default 'why?', up_votes, created_at datetime)",
  );
  const f = await openForum(db);
  await f.createMany([f.post({ body: 'given' }), f.post({ upVotes: 1 })]);
  expect(await db('f_post').pluck('body')).toEqual(['given', 'why?']);
  await f.close();
});

test('text ids and huge ids in an integer link table stay exact on SQLite', async () => {
  const db = knex(sqljs());
  await db.raw(
    'create table f_topic (id text primary key, title); create table f_post (id integer primary key, body, up_votes, created_at)',
  );
  const f = await openForum(db);
  await f.createMany([f.post({ id: 1 }), f.post({ id: 2n ** 60n + 1n })]);
  await f.create(f.topic({ id: '1,2' }), { downstream: [f.post()] });
  expect(outline((await f.get(f.topic())).topic)).toBe('1,2(post 1:null,1152921504606846977:null)');
  await f.close();
});

test("the manual's SQL turns epoch numbers into the text that tie-in writes", async () => {
  const manual = readFileSync(new URL('../../../docs/migrating.md', import.meta.url), 'utf8');
  const db = knex(sqljs());
  await db.raw('create table post (created_at datetime)');
  await db.raw("insert into post values (1580702706000), (1580702706789), ('2020-02-03 04:05:07'), (null)");
  await db.raw(/```sql\n([^]*?)```/.exec(manual)[1]);
  expect(await db('post').pluck('created_at')).toEqual([
    '2020-02-03 04:05:06',
    '2020-02-03 04:05:06.789',
    '2020-02-03 04:05:07',
    null,
  ]);
  await db.destroy();
});
