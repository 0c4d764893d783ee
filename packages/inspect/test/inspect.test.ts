import { existsSync, mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import knex from 'knex';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { audit, inspect } from 'holdfast/inspect';
import { exportDatabase, sqljs } from 'holdfast/sqljs';
import { BetterSqlite, databases, emptyDatabase } from '../../../tools/test-databases.ts';
import { heard } from '../../../tools/test-setup.ts';
import { main } from '../../cli/src/index.ts';
import { liveSubjects } from '../../core/src/index.ts';

const folder = mkdtempSync(join(tmpdir(), 'holdfast-'));
afterAll(() => rmSync(folder, { recursive: true }));

const AWKWARD = readFileSync(new URL('awkward.sql', import.meta.url), 'utf8');
const EXPECTED = [
  'a as b (id 2) has réf ? "lost", but no row of my parent.table has that the "id"?.',
  'The foreign key loose.name → my parent.table cannot be checked: my parent.table.name is not unique.',
  'orphan (id 1) has gone 5, but the table nowhere does not exist.',
  'pairs (rowid 2) has a, b (1, "y"), but no row of 組 has that a, b.',
  'to_huge (rowid 2) has huge_id 9007199254740992, but no row of huge has that id.',
  "to_huge (rowid 2) has bytes x'01', but no row of huge has that bytes.",
  'Link 2 "follows" from user 1 to user 7 dangles: user 7 does not exist.',
];

async function build(script) {
  const db = knex(sqljs());
  await db.raw(`pragma foreign_keys = off; ${script}`);
  return db;
}

async function run(...args) {
  const output = [];
  const spies = ['log', 'error'].map((method) =>
    vi.spyOn(console, method).mockImplementation((text) => output.push(text)),
  );
  const code = await main(args);
  for (const spy of spies) spy.mockRestore();
  return { code, output: output.join('\n') };
}

test.each(['UTF-8', 'UTF-16le'])('awkward names, keys and values in %s', async (encoding) => {
  const violations = await audit(await build(`pragma encoding = '${encoding}'; ${AWKWARD}`));
  expect(violations.map(({ message }) => message)).toEqual(EXPECTED);
  expect(violations[0].reference).toEqual({
    table: 'a as b',
    row: { id: 2 },
    column: 'réf ?',
    value: 'lost',
    parent: 'my parent.table',
  });
  expect(heard).toEqual([]);
});

test('inspect gives the graph of every table, with ghosts, and follows commits', async () => {
  const db = await build(AWKWARD);
  const inspection = inspect(db, { name: 'awkward' });
  const { reader } = liveSubjects().find(({ name }) => name === 'awkward');
  const nodes = (
    await Promise.all((await reader.groups()).map((group) => reader.find(group, '', 10)))
  ).flat();
  expect(await reader.nodes(nodes.map(({ id }) => id))).toEqual(nodes);
  const edgesOf = async (direction) => {
    const links = await reader.links(
      nodes.map(({ id }) => id),
      { direction, limit: 5, hiddenGroups: [], hiddenLabels: [] },
    );
    return [...links.values()].flatMap(({ edges }) => edges);
  };
  const edges = new Map(
    [...(await edgesOf('upstream')), ...(await edgesOf('downstream'))].map((edge) => [edge.id, edge]),
  );
  const ghosts = (await reader.nodes([...edges.values()].flatMap(({ from, to }) => [from, to]))).filter(
    ({ ghost }) => ghost,
  );
  expect([edges.size, ghosts.length]).toEqual([11, 6]);
  expect(await reader.find('names', 'OUN', 5)).toMatchObject([{ title: 'found' }]);
  expect(await reader.find('names', '%', 5)).toEqual([]);
  expect((await reader.schema(true)).links).toContainEqual({
    from: 'app_user',
    to: 'app_user',
    label: 'self',
    count: 1,
  });

  await vi.waitFor(() => expect(heard).toHaveLength(7));
  await db.raw('insert into orphan values (3, 6)');
  await vi.waitFor(() => expect(heard).toHaveLength(8));
  inspection.stop();
  await db.destroy();
});

describe.each(['PostgreSQL', 'MariaDB'])('%s', (name) => {
  test.skipIf(!databases[name])('is audited and read too', async () => {
    const { config, drop } = await emptyDatabase(name);
    const db = knex(config);
    const postgres = name === 'PostgreSQL';
    await db.transaction(async (trx) => {
      if (!postgres) await trx.raw('set foreign_key_checks = 0');
      await trx.raw('create table team (id int primary key, name varchar(20))');
      await trx.raw('create table player (id int primary key, team_id int)');
      await trx.raw("insert into team values (1, 'Reds')");
      await trx.raw('insert into player values (1, 1), (2, 9)');
      await trx.raw(
        `alter table player add foreign key (team_id) references team (id) ${postgres ? 'not valid' : ''}`,
      );
    });
    expect((await audit(db)).map(({ message }) => message)).toEqual([
      'player (id 2) has team_id 9, but no row of team has that id.',
    ]);
    const inspection = inspect(db, { name, audit: false });
    const { reader } = liveSubjects().find((subject) => subject.name === name);
    const [team] = await reader.find('team', 'red', 5);
    expect(
      (
        await reader.links([team.id], {
          direction: 'downstream',
          limit: 5,
          hiddenGroups: [],
          hiddenLabels: [],
        })
      ).get(team.id).total,
    ).toBe(1);
    expect((await reader.schema(false)).links).toEqual([
      { from: 'team', to: 'player', label: 'team_id', count: 2 },
    ]);
    inspection.stop();
    await db.destroy().then(drop);
  });
});

describe('holdfast audit', () => {
  const save = (name, bytes) => (writeFileSync(join(folder, name), bytes), join(folder, name));
  const awkward = async () => exportDatabase(await build(AWKWARD));

  test('exits with 1 on violations and 0 when clean, and leaves the file as it was', async () => {
    const bytes = await awkward();
    const { code, output } = await run('audit', save('a.db', bytes), '--json');
    expect([code, JSON.parse(output).violations.length]).toEqual([1, 7]);
    expect(readFileSync(join(folder, 'a.db')).equals(bytes)).toBe(true);
    expect(
      (await run('audit', save('clean.db', await exportDatabase(await build('create table t (a)'))))).code,
    ).toBe(0);
  });

  test.each([
    ['is empty', async () => ''],
    ['is not a SQLite database', async () => 'name,age\nada,36\n'],
    ['is encrypted', async () => randomBytes(8192)],
    ['is truncated', async () => (await awkward()).subarray(0, 9000)],
    ['is truncated', async () => (await awkward()).subarray(0, 50)],
    ['is damaged', async () => (await awkward()).fill(7, 4096, 8192)],
  ])('exits with 2 when the file %s', async (cause, make) => {
    expect(await run('audit', save('bad.db', await make()))).toEqual({
      code: 2,
      output: expect.stringContaining(cause),
    });
  });

  test('says what it checked, and says first when that was nothing', async () => {
    const output = async (script, ...flags) =>
      (
        await run('audit', save('s.db', await exportDatabase(await build(script))), ...flags)
      ).output.replaceAll(`${folder}/`, '');
    expect(await output('create table t (a)')).toMatch(
      /^s.db: nothing was checked: it declares no foreign key/,
    );
    const tables = 'create table p (id integer primary key); create table c (p references p);';
    expect(await output(`${tables} insert into p values (1)`)).toBe(
      's.db: no broken reference in 1 key, 1 row',
    );
    const orphans = (count) =>
      `${tables} with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count}) insert into c select i from n`;
    const lines = (await output(orphans(103_000))).split('\n');
    expect([lines.length, lines[0], ...lines.slice(-2)]).toEqual([
      13,
      'c.p → p: 103,000 violations',
      '  … and 102,990 more. --all lists them.',
      's.db: 103,000 violations in 1 key, 103,000 rows',
    ]);
    expect((await output(orphans(30), '--all')).split('\n')).toHaveLength(32);
    expect(JSON.parse(await output(orphans(3), '--json'))).toMatchObject({
      version: 1,
      summary: { keys: 1, rows: 3 },
    });
  });

  test('a hot journal is named as the cause, and a spent one is not', async () => {
    const path = save('hot.db', (await awkward()).subarray(0, 9000));
    save('hot.db-journal', Buffer.from('d9d505f920a163d700000001', 'hex'));
    expect(await run('audit', path)).toEqual({
      code: 2,
      output: expect.stringContaining('A hot -journal file'),
    });
    save('hot.db', await awkward());
    expect((await run('audit', path)).output).toContain('Note: A hot -journal file');
    save('hot.db-journal', Buffer.alloc(512));
    expect((await run('audit', path)).output).not.toContain('journal');
  });

  test('names other causes', async () => {
    truncateSync(save('big.db', ''), 600 * 2 ** 20);
    expect((await run('audit', join(folder, 'big.db'))).output).toContain('the limit is 512 MB');
    expect((await run('audit', join(folder, 'none.db'))).output).toContain('no such file');
    expect((await run('audit', folder)).output).toContain('not a file');
    for (const args of [['audit'], ['--nope'], ['serve'], ['--port', 'x']])
      expect(await run(...args)).toEqual({ code: 2, output: expect.stringContaining('--help') });
  });

  test.skipIf(!BetterSqlite)(
    'reads the rows in a -wal file, and lists FTS5 and R-tree tables as unreadable',
    async () => {
      const path = join(folder, 'live.db');
      const live = new BetterSqlite(path);
      live.exec(`pragma journal_mode = wal; pragma foreign_keys = off;
      create virtual table search using fts5(body); create virtual table boxes using rtree(id, x, y);
      create table p (id integer primary key); create table c (p references p);
      insert into c values (1), (2), (3); pragma wal_checkpoint(restart); delete from c; insert into c values (9);`);
      const { violations, notes } = JSON.parse((await run('audit', path, '--json')).output);
      expect(violations.map(({ reference }) => reference.value)).toEqual([9]);
      expect(notes.join()).toMatch(
        /boxes is unreadable.*rtree.*search is unreadable.*fts5.*-wal file were read/,
      );
      expect((await run('audit', save('alone.db', readFileSync(path)))).output).toContain(
        'no rows were read from a -wal file',
      );
      live.close();
    },
  );

  const samples = new URL('../../../../shared/data/', import.meta.url).pathname;
  test('finds the known answers in the public samples', async ({ skip }) => {
    skip(!existsSync(samples), 'the sample databases are not beside the checkout');
    expect((await run('audit', `${samples}chinook.sqlite`)).code).toBe(0);
    expect(
      JSON.parse((await run('audit', `${samples}northwind-orphans.db`, '--json')).output).violations,
    ).toHaveLength(69);
  });
});
