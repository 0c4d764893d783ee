import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import knex from 'knex';
import { knexSnakeCaseMappers } from 'objection';
import { describe, expect, onTestFinished, test } from 'vitest';
import { audit } from 'holdfast/inspect';
import { tieIn } from 'holdfast/tie-in';
import { BetterSqlite, databases, openEmpty } from '../../../tools/test-databases.ts';
import { openForum, outline, table } from './suite/forum.ts';

const MAPPERS = [
  {},
  { upperCase: true },
  { underscoreBeforeDigits: true, underscoreBetweenUppercaseLetters: true },
];

describe.each(Object.keys(databases).filter((name) => databases[name]))('%s', (name) => {
  test.each(MAPPERS)('identifier mappers with %j', async (options) => {
    const tie = tieIn(await openEmpty(name, knexSnakeCaseMappers(options)));
    const build = (t) => (t.increments(), t.string('homeURL'), t.string('line1'), t.integer('rank1'));
    const user = tie.define('siteUser', table('siteUser', build), (input) => ({
      id: input?.id,
      homeURL: input?.homeURL,
      line1: input?.line1,
    }));
    await tie.register([user]);
    tie.rule({ every: user, has: 'boss', max: 1 });
    tie.rule({ type: 'boss', acyclic: true });
    await tie.create(user({ homeURL: 'Ada', line1: 'x' }));
    const staff = Array.from({ length: 25 }, () => user({ homeURL: 'Bo' }));
    await tie.createMany(staff, { upstream: [user({ id: 1, relType: 'boss' })] });
    expect((await tie.get(user({ id: 2 }), { orderBy: ['rank1'] })).siteUser).toEqual([
      {
        self: { id: 2, homeURL: 'Bo', line1: null },
        siteUser: [{ self: { relType: 'boss', id: 1, homeURL: 'Ada', line1: 'x' } }],
      },
    ]);
    expect((await tie.getRels(user({ id: 2 }))).upstream).toMatchObject([
      { sourceComp: 'siteUser', sourceId: 1 },
    ]);
    const group = { aggregate: [{ fn: 'count', args: '*' }], group: { by: user(), columns: ['line1'] } };
    const [{ aggregate }] = (await tie.get(user(), group)).siteUser;
    expect([aggregate.line1, Number(aggregate.count)]).toEqual(['x', 25]);
    expect(await tie.del(user({ id: 3 }))).toBe(1);
    await tie.knex('siteUser').where('id', 2).del();
    for (const found of [await tie.diagnostics(), await audit(tie.knex)])
      expect(found.map(({ message }) => message)).toEqual([
        expect.stringContaining('siteUser 2 does not exist'),
      ]);
  });

  test.each(['integer', 'string'])(
    'links of %s ids are checked against tables with any kind of id',
    async (idType) => {
      const db = await openEmpty(name);
      const f = await openForum(db, { idType });
      await db.schema.createTable('f_session', (t) => t.uuid('id').primary());
      await db.schema.createTable('f_tag', (t) => t.string('id').primary());
      const uuid = '00000000-0000-4000-8000-000000000001';
      await Promise.all([
        db('f_session').insert({ id: uuid }),
        db('f_tag').insert({ id: '5' }),
        f.create(f.user()),
      ]);
      const texts =
        idType === 'string'
          ? [
              ['session', uuid],
              ['user', 'abc'],
              ['user', '9'.repeat(19)],
            ]
          : [];
      const ends = [['tag', 5], ['tag', 6], ['session', 7], ...texts];
      await db('f_rel').insert(
        ends.map(([comp, id]) => ({
          source_comp: 'user',
          source_id: '1',
          target_comp: comp,
          target_id: `${id}`,
        })),
      );
      expect((await audit(db)).map(({ records }) => records[1].id)).toEqual([
        '7',
        '6',
        ...texts.slice(1).map(([, id]) => id),
      ]);
      await f.close();
    },
  );
});

test.skipIf(!databases.PostgreSQL)('a link table later on the search path is used, not hidden', async () => {
  const [first, second] = [await openEmpty('PostgreSQL'), await openEmpty('PostgreSQL')];
  await tieIn(second).register([]);
  const both = knex({
    ...first.client.config,
    searchPath: [first, second].flatMap((db) => db.client.searchPath),
  });
  await tieIn(both).register([]);
  await both.destroy();
  expect(await first.schema.hasTable('rel')).toBe(false);
});

test.skipIf(!databases.MariaDB)(
  'an existing MySQL link table that ignores case is not altered, and never mistakes a type',
  async () => {
    const db = await openEmpty('MariaDB');
    await db.raw(`create table f_rel (id serial, source_comp varchar(50), source_id int, target_comp varchar(50), target_id int,
    type varchar(50), unique (source_comp, source_id, target_comp, target_id, type)) collate utf8mb4_general_ci`);
    const f = await openForum(db);
    await f.create(f.topic());
    const link = (relType) => ({ upstream: [f.topic({ id: 1, relType })] });
    await f.create(f.post(), link('Owner'));
    await expect(f.createRels(f.post(), link('owner'))).rejects.toThrow('its collation ignores the case');
    expect(await f.delRels(f.post(), link('owner'))).toBe(0);
    expect(outline((await f.get(f.post(), { filterUpstreamBy: link('owner').upstream })).post)).toBe('');
    await f.close();
  },
);

test.skipIf(!BetterSqlite)('two processes link records in one SQLite file, and wait their turn', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'holdfast-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const filename = join(folder, 'shared.db');
  const f = await openForum({ ...databases['better-sqlite3'](), connection: { filename } });
  await f.knex.raw('pragma journal_mode = wal');
  await f.create(f.user());
  const writer = `const db = require('better-sqlite3')(process.argv[1]);
    const insert = db.prepare("insert into f_topic (title) values ('other')");
    while (!db.prepare('select 1 from f_user where id = 2').get()) {
      insert.run();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.3);
    }`;
  const cwd = new URL('../../../tools/native/', import.meta.url);
  const other = promisify(execFile)(process.execPath, ['-e', writer, filename], { cwd });
  try {
    await expect.poll(() => f.knex('f_topic').first(), { timeout: 20_000 }).toBeTruthy();
    const create = (trx) => f.create(f.post(), { upstream: [f.user({ id: 1 })] }, trx);
    for (let round = 0; round < 100; round++) await create().then(() => f.knex.transaction(create));
  } finally {
    await f.knex('f_user').insert({ id: 2 });
    await other;
  }
  expect(await f.knex('f_rel').pluck('id')).toHaveLength(200);
  await f.close();
});
