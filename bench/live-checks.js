// What live checks cost at a million links. Each figure is measured in a process of its own, for its memory's sake.
import { execFileSync } from 'node:child_process';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import knex from 'knex';
import { onViolation } from 'holdfast';
import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';
import { median, verdict } from './measure.js';

const postgres = process.env.HOLDFAST_POSTGRES_URL;
const SCHEMA = 'holdfast_bench';
const upTo = (count) => `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
const uuidOf = (i) =>
  `'00000000-0000-4000-8000-' || substr(cast(1000000000000 + cast(${i} as bigint) * 7919 % 1000003 as text), 2)`;

/** Half the links are authors and half parents, under the manual's three rules. */
async function open(database, links, { idType = 'integer', uuids = false } = {}) {
  const isServer = database === 'PostgreSQL';
  const db = knex(isServer ? { client: 'pg', connection: postgres, searchPath: [SCHEMA] } : sqljs());
  if (isServer) await db.raw(`drop schema if exists ${SCHEMA} cascade; create schema ${SCHEMA}`);
  const tie = tieIn(db, '', null, { idType });
  const [person, post] = ['person', 'post'].map((name) => {
    const build = (t) => (
      uuids && name === 'post' ? t.uuid('id').primary() : t.increments(),
      t.string('name')
    );
    return tie.define(
      name,
      () => db.schema.createTable(name, build),
      (input) => ({ id: input?.id, name: input?.name }),
    );
  });
  await tie.register([person, post]);
  const posts = links / 2;
  const id = (i) => (uuids ? uuidOf(i) : i);
  const insertLinks = 'insert into rel (source_comp, source_id, target_comp, target_id, type)';
  await db.raw(`${upTo(1000)} insert into person (name) select 'p' from n;
    ${upTo(posts)} insert into post (${uuids ? 'id' : 'name'}) select ${uuids ? `(${id('i')})${isServer ? '::uuid' : ''}` : "'p'"} from n;
    ${upTo(posts)} ${insertLinks} select 'person', 1 + i % 1000, 'post', ${id('i')}, 'author' from n;
    ${upTo(posts)} ${insertLinks} select 'post', ${id('i / 2')}, 'post', ${id('i')}, 'parent' from n where i > 1;
    ${isServer ? 'analyze rel; analyze post' : ''}`);
  tie.rule({ every: post, has: 'author', exactly: 1 });
  tie.rule({ type: 'author', from: person, to: [post] });
  tie.rule({ type: 'parent', acyclic: true });
  return { db, tie, person, post };
}

/** Adds up the time in which any query is under way, and can wait until there has been none for a while. */
function watchQueries(db) {
  const clock = { first: undefined, last: 0, running: 0 };
  db.on('query', ({ method }) => method && (clock.running++, (clock.first ??= performance.now())));
  db.on('query-response', () => (clock.running--, (clock.last = performance.now())));
  return async (quietMs) => {
    clock.first = undefined;
    const start = performance.now();
    while (clock.running > 0 || performance.now() - Math.max(start, clock.last) < quietMs) await sleep(10);
    return clock.first === undefined ? 0 : clock.last - clock.first;
  };
}

const JOBS = {
  async write(database, links, listens) {
    const { db, tie, person, post } = await open(database, links);
    const untilQuiet = watchQueries(db);
    const heard = [];
    if (listens) onViolation((violation) => heard.push(violation));
    await untilQuiet(2500);
    const times = [];
    for (let round = 0; round < 120; round++) {
      const start = performance.now();
      const upstream = [person({ id: 1, relType: 'author' }), post({ id: 1000 + round, relType: 'parent' })];
      await tie.create(post({ name: 'new' }), { upstream });
      times.push(performance.now() - start + (await untilQuiet(45)));
    }
    const delay = monitorEventLoopDelay({ resolution: 2 });
    delay.enable();
    await db.raw('delete from person where id = 5; select 1');
    await untilQuiet(2500);
    if (listens && heard.length !== links / 2000) throw new Error(`${heard.length} failures were heard`);
    await db.destroy();
    return {
      ms: median(times.slice(40)),
      stall: delay.max / 1e6,
      megabytes: process.resourceUsage().maxRSS / 1024,
    };
  },

  async full(database, links, options) {
    const { db, tie } = await open(database, links, options);
    const start = performance.now();
    if ((await tie.diagnostics()).length) throw new Error('The data should be clean');
    const ms = performance.now() - start;
    await db.destroy();
    return ms;
  },
};

function report(database) {
  const run = (job, ...args) =>
    JSON.parse(
      execFileSync(process.execPath, [import.meta.filename, JSON.stringify([job, database, ...args])]),
    );
  const [alone, checked, tenth] = [
    run('write', 1e6, false),
    run('write', 1e6, true),
    run('write', 1e5, true),
  ];
  const judge = (label, value, unit, most) =>
    verdict(label, `${value.toPrecision(3)}${unit}, target at most ${most}`, value <= most);
  console.log(`\nLive checks on ${database}, 1,000,000 links: a write takes ${alone.ms.toFixed(2)} ms alone`);
  judge('a write and its check / the write alone', checked.ms / alone.ms, '×', 3);
  judge('the same / on a tenth of the data', checked.ms / tenth.ms, '×', 1.5);
  judge('longest stall after raw SQL', checked.stall, ' ms', 100);
  judge('peak memory over that with no listener', checked.megabytes - alone.megabytes, ' MB', 50);
  const kinds = [{}, { idType: 'bigint' }, { idType: 'string' }, { idType: 'string', uuids: true }];
  for (const options of database === 'sql.js' ? [...kinds, { uuids: true }] : kinds) {
    const label = `full check, ${options.idType ?? 'integer'} links to ${options.uuids ? 'UUIDs' : 'integers'}`;
    judge(
      `${label}, time per link at 200,000 / at 20,000`,
      run('full', 2e5, options) / run('full', 2e4, options) / 10,
      '×',
      2,
    );
  }
}

if (process.argv[2]) {
  const [job, ...args] = JSON.parse(process.argv[2]);
  console.log(JSON.stringify(await JOBS[job](...args)));
} else {
  report('sql.js');
  if (postgres) {
    report('PostgreSQL');
    const db = knex({ client: 'pg', connection: postgres });
    await db.raw(`drop schema ${SCHEMA} cascade`).finally(() => db.destroy());
  } else console.log('\nPostgreSQL is left out: run this under tools/with-databases.sh.');
}
