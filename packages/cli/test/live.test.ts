import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { once } from 'node:events';
import knex from 'knex';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { exportDatabase, sqljs } from 'holdfast/sqljs';
import { databases, emptyDatabase } from '../../../tools/test-databases.ts';
import { serverTarget } from '../src/databases/server.ts';
import { project } from './project.ts';

const poll = (read) => expect.poll(read, { timeout: 20_000 });
const TABLES = [
  'create table users (id integer primary key)',
  'create table posts (id integer primary key, user_id integer)',
  'insert into users values (1), (2), (3), (4)',
  'insert into posts values (1, 1), (2, 2), (3, 3), (4, 4), (5, 1), (6, 9)',
];
const REFERENCES = { 'references.json': '[{ "table": "posts", "column": "user_id", "parent": "users" }]' };

async function seeded(name) {
  const { config, drop } = await emptyDatabase(name);
  const db = knex(config);
  onTestFinished(() => db.destroy().then(drop));
  for (const statement of TABLES) await db.raw(statement);
  const options = config.searchPath ? `?options=-c%20search_path%3D${config.searchPath}` : '';
  return { db, url: config.connection + options };
}

describe.each([
  ['PostgreSQL', 'pg', 'select pg_sleep(5)'],
  ['MariaDB', 'mysql2', 'select sleep(5) from users'],
  ['MariaDB', 'mysql', 'select sleep(5) from users'],
])('%s with %s', (name, driver, slow) => {
  const onServer = test.skipIf(!databases[name]);

  onServer('audit takes a URL or --env, with all its flags', async () => {
    const { url } = await seeded(name);
    const { run } = project(REFERENCES, [driver]);
    const bare = await run(['audit', url]);
    expect(bare).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/nothing was checked[^]*1 likely reference/),
    });
    const text = await run(['audit', '--env', 'DB', '--references', 'references.json', '--all'], {
      env: { DB: url },
    });
    expect(text).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/posts \(id 6\) has user_id 9[^]*1 violation in 1 key, 10 rows/),
    });
    const json = JSON.parse((await run(['audit', url, '--infer', '--json'])).stdout);
    const elsewhere = await run(['audit', url, '--schemas', 'nowhere', '--timeout', '30']);
    expect(elsewhere).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('the schema nowhere: it does not exist'),
    });
    expect(json).toMatchObject({
      version: 1,
      inferred: [{ column: 'user_id' }],
      violations: [{ inferred: true }],
    });
  });

  onServer('every statement is read-only, and has a time limit', async () => {
    const { url } = await seeded(name);
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(project({}, [driver]).folder);
    const { knex: db } = await serverTarget(url, 0.3)
      .open()
      .finally(() => cwd.mockRestore());
    await expect(db.raw('delete from users')).rejects.toThrow(/read.only/i);
    await expect(db.raw(slow)).rejects.toThrow(/statement timeout|interrupted/);
    expect(await db('users')).toHaveLength(4);
    await db.destroy();
  });

  onServer('open shows it, and Refresh finds what another connection did', async () => {
    const { url, db } = await seeded(name);
    const { ask, failures } = await project(REFERENCES, [driver])
      .start(['open', url, '--references', 'references.json'])
      .panel();
    const states = () => failures().map(({ state, violation }) => `${violation.reference.row.id} ${state}`);
    await poll(states).toEqual(['6 broken']);
    const [{ id }] = await ask.subjects();
    expect((await ask.schema(id, true)).groups).toMatchObject([
      { name: 'posts', count: 6 },
      { name: 'users', count: 4 },
    ]);
    await db('users').where({ id: 2 }).update({ id: 9 });
    await ask.refresh(id);
    await poll(states).toEqual(['6 recovered', '2 broken']);
  });

  onServer('no password is printed', async () => {
    const url = Object.assign(new URL((await seeded(name)).url), { password: 'hunter%402' });
    const { run } = project({}, [driver]);
    const wrongUser = Object.assign(new URL(url), { username: 'nobody_at_all' });
    const outputs = await Promise.all(
      [[url.href, '--json'], [wrongUser.href]].map((args) => run(['audit', ...args])),
    );
    expect(outputs[1]).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/Cannot read \w+:\/\/nobody_at_all@127.*nobody_at_all/),
    });
    expect(JSON.stringify(outputs)).not.toContain('hunter');
  });
});

test('what cannot be opened is named, without its password', async () => {
  const hangingUp = createServer((socket) => socket.destroy());
  await once(hangingUp.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void hangingUp.close());
  const host = `127.0.0.1:${hangingUp.address().port}`;
  const url = `postgres://me:hunter2@${host}/shop`;
  const [bare, equipped] = [project(), project({}, ['pg'])];
  const attempts = [
    [bare, ['audit', url], 'npm install --save-dev pg'],
    [bare, ['open', `mysql://me:hunter2@${host}/shop`], 'npm install --save-dev mysql2'],
    [equipped, ['audit', url], `Cannot read postgres://me@${host}/shop.`],
    [equipped, ['open', `postgres://me@${host}/shop?password=hunter2`], 'Cannot read'],
    [equipped, ['audit', `postgres://me:hunter/2@${host}/shop`], 'The URL is not valid'],
    [equipped, ['audit', `postgres://me:1#hunter2@${host}/shop`], 'The URL is not valid'],
    [bare, ['audit', `mongodb://me:hunter2@${host}/shop`], 'not mongodb://'],
    [bare, [url], 'Unknown command'],
    [bare, ['audit', '--env', url], 'the name of a variable'],
    [bare, ['audit', '--env', 'UNSET'], 'UNSET is not set'],
    [bare, ['audit', '--env', 'DSN'], 'Cannot read $DSN'],
    [bare, ['audit', url, '--timeout', 'soon'], '--timeout needs'],
  ];
  for (const [{ run }, args, message] of attempts) {
    const { code, stderr } = await run(args, { env: { DSN: 'me:hunter2@tcp(db)/shop' } });
    expect([code, stderr], args.join(' ')).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).not.toContain('hunter');
  }
});

test('open reads a file again on Refresh, and never writes to it', async () => {
  const db = knex(sqljs());
  onTestFinished(() => db.destroy());
  await db.raw(TABLES.join(';'));
  const { start, write, folder } = project({ ...REFERENCES, 'shop.db': await exportDatabase(db) });
  const { ask, failures } = await start(['open', 'shop.db', '--references', 'references.json']).panel();
  await poll(() => failures().map(({ violation }) => violation.reference.value)).toEqual([9]);
  await db('posts').where({ id: 6 }).update({ user_id: 8 });
  const changed = await exportDatabase(db);
  write('shop.db', changed);
  await ask.refresh((await ask.subjects())[0].id);
  await poll(() => failures().map(({ violation }) => violation.reference.value)).toEqual([8]);
  expect((await ask.subjects()).map(({ name }) => name)).toEqual(['shop.db']);
  expect(readFileSync(`${folder}/shop.db`).equals(changed)).toBe(true);
});
