import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from './project.ts';

const TANK = `import { watch } from 'holdfast';
const state = { level: 1, password: 'hunter2', url: ['db://me', 'hunter2@host/x'].join(':') };
export const tank = watch(state, { name: 'tank', mode: 'report', invariants: { full: (it) => it.level > 0 } });
state.level = 0;
await null;
`;
const STAY = 'setInterval(() => {}, 1000);';
const poll = (read) => expect.poll(read, { timeout: 20_000 });
const node = (...args) => ['run', '--', 'node', ...args];

test('streams, arguments and the exit code pass through, and a finished program ends', async () => {
  const { run } = project({
    'echo.js': `import { assert } from 'holdfast'; assert(true);
      process.stdin.pipe(process.stdout); console.error(process.argv.slice(2).join('|')); process.exitCode = 7;`,
  });
  const { code, stdout, stderr } = await run(node('echo.js', '--fail', 'a "b" $c'), { input: 'hello' });
  expect([code, stdout]).toEqual([7, 'hello']);
  expect(stderr).toMatch(/^Holdfast panel: http:\/\/127\.0\.0\.1:\d+\/\w+\/\n--fail\|a "b" \$c\n$/);
});

test('a CommonJS program starts as it does unwatched', async () => {
  const { run, folder } = project({
    'order.cjs': `Promise.resolve().then(() => console.log('promise'));
      process.nextTick(() => console.log('tick', require.main === module));
      process.on('uncaughtException', (_, origin) => console.log(origin));
      throw new Error('at the top');`,
  });
  expect((await run(node('order.cjs'))).stdout).toBe(
    `${execFileSync(process.execPath, ['order.cjs'], { cwd: folder })}`,
  );
});

test('signals pass both ways', async () => {
  const { start } = project({
    'polite.js': `process.on('SIGTERM', () => process.exit(5)); console.log('up'); ${STAY}`,
  });
  for (const [sent, ending] of [
    ['SIGTERM', { code: 5 }],
    ['SIGINT', { signal: 'SIGINT' }],
  ]) {
    const { child, printed, done } = start(node('polite.js'));
    await printed('stdout', /up/);
    child.kill(sent);
    expect(await done).toMatchObject(ending);
  }
});

test('--fail and --report: a traced write has its line, its frame and its process', async () => {
  const { run, report, folder } = project({
    'tank.js': TANK,
    'clean.js': "import { assert } from 'holdfast'; assert(1);",
  });
  expect((await run(node('tank.js'))).code).toBe(0);
  const { code, stderr } = await run(['run', '--fail', '--report', 'report.json', 'node', 'tank.js']);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/"full" does not hold\n {2}at tank\.js:4:[^]*1 violation\./),
  ]);
  const { failures, frames } = report();
  expect(failures).toMatchObject([
    {
      count: 1,
      violation: {
        source: expect.stringMatching(/^tank\.js \(pid \d+\)$/),
        location: { file: join(folder, 'tank.js'), line: 4 },
      },
    },
  ]);
  expect(frames[0][1].lines).toContain('state.level = 0;');
  const clean = await run(['run', '--fail', '--', 'node', 'clean.js']);
  expect([clean.code, clean.stderr.split('\n').length]).toEqual([0, 2]);
  expect((await run(['run', '--fail', '--', 'node', '-e', '1'])).stderr).toContain('Nothing was checked');
});

test('--fail finds a failure beside a call that never settles, and says what could not be judged', async () => {
  const program = (last) => `import { watch } from 'holdfast';
    const game = watch(
      { hp: 1, loop: () => new Promise(() => {}), async hit(next) { await null; this.hp = -1; await next; } },
      { inPlace: true, mode: 'report', invariants: { alive: ({ hp }) => hp >= 0 } },
    );
    ${last};
    await new Promise((go) => setTimeout(go));
    process.exit(0);`;
  const { run } = project({
    'broken.js': program('game.loop(); game.hit()'),
    'half-way.js': program('game.hit(game.loop())'),
  });
  expect(await run(['run', '--fail', 'node', 'broken.js'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"alive" does not hold'),
  });
  expect(await run(['run', '--fail', 'node', 'half-way.js'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('"alive" of object was not judged'),
  });
});

test.each([
  ['an uncaught error', 'throw new Error("crash")', { code: 1 }],
  ['process.exit', 'process.exit(3)', { code: 3 }],
  ['SIGKILL', 'process.kill(process.pid, "SIGKILL")', { signal: 'SIGKILL' }],
  [
    'SIGKILL, once connected and flooded',
    `await new Promise((go) => setTimeout(go, 300));
    for (let i = 0; i < 20000; i++) try { assert(false, 'flood') } catch {}
    try { assert(false, 'last') } catch {} process.kill(process.pid, "SIGKILL")`,
    { signal: 'SIGKILL' },
  ],
])('a failure just before %s is not lost', async (_, crash, ending) => {
  const { run, report } = project({
    'crash.js': `import { assert } from 'holdfast'; try { assert(false, 'first') } catch {}\n${crash}`,
  });
  expect(await run(['run', '--report', 'report.json', '--', 'node', 'crash.js'])).toMatchObject(ending);
  const messages = report().failures.map(({ violation }) => violation.message);
  expect(messages).toEqual(crash.includes('flood') ? ['first', 'flood', 'last'] : ['first']);
});

test('every process and thread under a command is labelled, also CommonJS and TypeScript through npm', async () => {
  const { start, folder } = project(
    {
      'package.json': JSON.stringify({ type: 'module', scripts: { dev: 'node --import tsx main.ts' } }),
      'main.ts': `import { fork } from 'node:child_process';
        import { Worker } from 'node:worker_threads';
        import { assert } from 'holdfast';
        interface Padding {
          lines: number;
        }
        try { assert(false, 'typed'); } catch {}
        fork('child.cjs', { execArgv: [] }); new Worker('./tank.js');`,
      'child.cjs': `const { watch } = require('holdfast'); globalThis.kept = watch({}, { name: 'child' }); ${STAY}`,
      'tank.js': TANK + STAY,
    },
    ['tsx'],
  );
  const { ask, failures, heard } = await start(['run', '--', 'npm', 'run', 'dev']).panel();
  const labels = async () =>
    (await ask.subjects()).map(({ name, source }) => `${name} ${source.replace(/\d+/g, 'N')}`).sort();
  await poll(labels).toEqual(['child child.cjs (pid N)', 'tank tank.js (pid N, thread N)']);
  await poll(() =>
    failures().map(({ violation: { location } }) => `${location.file}:${location.line}`),
  ).toEqual([join(folder, 'main.ts:7'), join(folder, 'tank.js:4')]);
  expect((await ask.codeFrame(failures()[0].violation.location)).lines[2]).toContain("'typed'");
  const tank = (await ask.subjects()).find(({ name }) => name === 'tank');
  expect((await ask.children(tank.id, [], 10)).entries.map(({ text }) => text)).toEqual([
    '0',
    '[masked]',
    '"db://me:[masked]@host/x"',
  ]);
  expect(heard.join()).not.toMatch(/\\"hunter2/);
});

test('two copies of the engine in one process both trace', async () => {
  const module = (name, load) => `const { watch } = ${load};
    const state = { level: 1, spill() { this.level = -1; } };
    const tank = watch(state, { name: '${name}', inPlace: true, mode: 'report', invariants: { full: (it) => it.level > 0 } });
    export const drain = () => { state.level = 0; };
    export const spill = () => { state.level = 1; tank.spill(); };`;
  const { run, report } = project({
    'a.js': module('a', "await import('holdfast')"),
    'b.js': module(
      'b',
      "(await import('./node_modules/holdfast/dist/cjs/trace.js'), await import('./node_modules/holdfast/dist/cjs/index.mjs'))",
    ),
    'main.js': `const both = [await import('./a.js'), await import('./b.js')];
      for (const name of ['drain', 'spill']) for (const tank of both) await tank[name]();`,
  });
  await run(['run', '--report', 'report.json', '--', 'node', 'main.js']);
  const lines = report().failures.map(
    ({ violation: { subject, write, changes } }) => subject + (write ?? changes[0]).location.line,
  );
  expect(lines).toEqual(['a4', 'b4', 'a2', 'b2']);
});

test('a restart keeps the failures, and drops the objects', async () => {
  const { start, write } = project({ 'app.js': TANK + STAY });
  const { ask, failures } = await start(node('--watch', 'app.js')).panel();
  await poll(() => failures().map(({ state }) => state)).toEqual(['broken']);
  write(
    'app.js',
    `import { watch } from 'holdfast';\nglobalThis.kept = watch({}, { name: 'second' }); ${STAY}`,
  );
  await poll(async () => (await ask.subjects()).map(({ name }) => name)).toEqual(['second']);
  await poll(() => failures().map(({ state }) => state)).toEqual([undefined]);
  expect((await ask.codeFrame(failures()[0].violation.location)).lines).toContain('state.level = 0;');
});

test('a panel that reads nothing, and a command that is stopped, do not block the program', async () => {
  const { start } = project({
    'flood.js': `import { assert } from 'holdfast';
      const fail = (text) => { try { assert(false, text) } catch {} };
      fail('first');
      process.on('SIGUSR2', async () => {
        for (let round = 0; round < 100; round++) {
          for (let i = 0; i < 200; i++) fail('x'.repeat(2000));
          await new Promise(setImmediate);
        }
        fail('last'); console.log('done');
      });
      console.log('pid', process.pid); ${STAY}`,
  });
  const { child, panel, printed } = start(node('flood.js'));
  const { socket, failures, log } = await panel();
  await poll(() => failures().length).toBe(1);
  socket.pause();
  const pid = Number(await printed('stdout', /pid (\d+)/));
  child.kill('SIGSTOP');
  process.kill(pid, 'SIGUSR2');
  await printed('stdout', /done/).finally(() => child.kill('SIGCONT'));
  socket.resume();
  await poll(() => failures().at(-1).violation.message).toBe('last');
  expect(log.dropped.failures).toBeGreaterThan(0);
  expect(failures().reduce((sum, { count }) => sum + count, log.dropped.failures)).toBe(20_002);
});

test('a process that outlives the command goes on, and its failures go to the console', async () => {
  const { run, folder } = project({
    'daemon.js': `import { existsSync } from 'node:fs';
      import { watch } from 'holdfast';
      const tank = watch({ level: 1 }, { mode: 'report', invariants: { full: (it) => it.level > 0 } });
      process.send('up', () => process.disconnect());
      while (existsSync(JSON.parse(process.env.HOLDFAST_RUN_1).folder)) await new Promise((go) => setTimeout(go, 50));
      await new Promise((go) => setTimeout(go, 100));
      tank.level = 0;`,
    'main.js':
      "(await import('node:child_process')).fork('daemon.js').on('disconnect', () => process.exit(0));",
  });
  const { code, stderr } = await run(['run', '--fail', '--', 'node', 'main.js']);
  expect([code, stderr]).toEqual([0, expect.stringContaining(`at ${folder}/daemon.js:7:`)]);
});

const SERVER = `import { createServer } from 'node:http';
import { assert, watch } from 'holdfast';
import { sqljs } from 'holdfast/sqljs';
import { inspect } from 'holdfast/inspect';
import knex from 'knex';
const db = knex(sqljs());
await db.raw(\`pragma foreign_keys = off; create table users (id integer primary key);
  create table sessions (token text primary key, user_id references users) without rowid;
  insert into users values (1), (2); insert into sessions values ('s3cr3t', 1), ('t0ps3cr3t', 2)\`);
await inspect(db).refresh();
const wait = (ms) => new Promise((go) => setTimeout(go, ms));
const shared = watch({ n: 1, async work(ms, n) { this.n = n ?? this.n; await wait(ms); } },
  { name: 'shared', mode: 'report', invariants: { positive: (it) => it.n > 0 } });
const routes = {
  '/loop': async () => { for (let id = 0; id < 12; id++) await db('users').where({ id }); },
  '/touch': () => db('users').insert({ id: 9 }),
  '/delete': () => db('users').where({ id: 1 }).del(),
  '/body': (message) => new Promise((go) => message.resume().on('end', () => { try { assert(false, 'body') } catch { go() } })),
  '/break': () => shared.work(150, -1),
  '/idle': () => shared.work(400),
};
const server = createServer(async (message, response) => {
  await routes[message.url.split('?')[0]](message);
  response.end();
}).listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port));`;

test('queries and violations belong to the request that caused them, and no secret leaves the process', async () => {
  const { panel, printed } = project({ 'server.js': SERVER }, ['knex']).start(node('server.js'));
  const origin = await printed('stdout', /http\S+/);
  const { ask, log, failures, heard } = await panel();
  const body = new ReadableStream({
    start: (stream) => (stream.enqueue(new Uint8Array(9)), setTimeout(() => stream.close(), 100)),
  });
  await fetch(`${origin}/touch`);
  await Promise.all([
    ...['/loop?a', '/loop?b&token=s3cr3t', '/delete'].map((path) => fetch(origin + path)),
    fetch(`${origin}/body`, { method: 'POST', body, duplex: 'half' }),
  ]);
  await Promise.all([fetch(`${origin}/idle`), fetch(`${origin}/break`)]);
  const causes = () =>
    Object.fromEntries(failures().map(({ violation }) => [violation.kind, violation.request?.name]));
  await poll(() => Object.keys(causes()).length).toBe(3);
  expect(causes()).toMatchObject({ assertion: 'POST /body', data: 'GET /delete' });
  expect(causes().invariant).not.toBe('GET /idle');
  const count = (name) => log.queries.filter(({ request }) => request?.name === name).length;
  expect(['GET /loop?a', 'GET /loop?b&token=[masked]', 'GET /delete'].map(count)).toEqual([12, 12, 1]);

  const { id } = (await ask.subjects()).find(({ kind }) => kind === 'database');
  const { nodes, edges } = await ask.graph(id, {});
  const session = nodes.find(({ group }) => group === 'sessions');
  expect([nodes.length, edges.length]).toEqual([5, 2]);
  expect((await ask.graph(id, { focus: [session.id] })).nodes.map(({ group }) => group)).toEqual([
    'sessions',
    'users',
  ]);
  expect(heard.join()).not.toContain('s3cr3t');
});

test('with NODE_ENV=production it says once that checks are off, wherever that is set', async () => {
  const { run } = project({ 'tank.js': TANK });
  const outer = await run(node('tank.js'), { env: { NODE_ENV: 'production' } });
  const inner = await run(['run', '--', 'env', 'NODE_ENV=production', 'node', 'tank.js']);
  for (const { stderr } of [outer, inner])
    expect(stderr.match(/checks are off|does not hold/g)).toEqual(['checks are off']);
});

test.each([
  [['run'], 'run takes a command'],
  [['run', '--', 'no-such-command'], 'Cannot run no-such-command. There is no such command.'],
  [['run', '--report', 'none/report.json', '--', 'node', '-v'], 'Its folder does not exist'],
  [['run', '--port', 'x', '--', 'node', '-v'], '--port needs a number'],
  [['run', '--json', '--', 'node', '-v'], '--json goes with audit'],
])('%j is refused', async (args, message) => {
  expect(await project().run(args)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
