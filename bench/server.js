// What `holdfast run` costs a server, and what `holdfast audit` costs beyond the database's own work.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import pg from 'pg';
import { race, ratio, timed, verdict } from './measure.js';

const { HOLDFAST_POSTGRES_URL: postgres } = process.env;
const BIN = 'dist/entries/src/bin.js';
const CLIENTS = 8;
const REQUESTS = 1200;
const agent = new Agent({ keepAlive: true });

async function startServer(name, prefix) {
  const child = spawn(process.execPath, [...prefix, 'bench/server-app.js'], {
    env: { ...process.env, BENCH_NAME: name },
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  while (!/Port \d+/.test(output)) {
    if (child.exitCode !== null) throw new Error(output);
    await sleep(50);
  }
  return { child, port: /Port (\d+)/.exec(output)[1], panel: /http\S+/.exec(output)?.[0] };
}

/** Nine reads of a post with its author, to one write. It gives how many were answered with 200. */
async function load(port) {
  let [sent, good] = [0, 0];
  async function client() {
    for (let index; (index = sent++) < REQUESTS;) {
      const body = index % 10 ? undefined : JSON.stringify({ author: 1 + (index % 199), text: 'new' });
      const route = body
        ? { method: 'POST', path: '/posts' }
        : { path: `/posts/${1 + ((index * 7) % 2000)}` };
      const options = {
        ...route,
        host: '127.0.0.1',
        port,
        agent,
        headers: { 'Content-Type': 'application/json' },
      };
      const [response] = await once(request(options).end(body), 'response');
      await once(response.resume(), 'end');
      good += Number(response.statusCode === 200);
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return good;
}

async function underRun() {
  const plain = await startServer('plain', []);
  const watched = await startServer('watched', [BIN, 'run', '--', process.execPath]);
  const browser = await chromium.launch({ executablePath: process.env.CHROME_PATH });
  try {
    const page = await browser.newPage();
    await page.goto(watched.panel);
    // The pause lets the checks and the panel finish, so that their work is not charged to the plain server.
    const loading = ({ port }, tab) =>
      timed(() => load(port), {
        prepare: async () => (tab && (await page.getByRole('tab', { name: tab }).click()), sleep(1000)),
      });
    const times = await race(
      `${REQUESTS} requests to Express and tie-in on PostgreSQL, from ${CLIENTS} clients`,
      'ms',
      {
        plain: loading(plain),
        'run, Failures open': loading(watched, 'Failures'),
        'run, Queries open': loading(watched, 'Queries'),
      },
      15,
      3,
    );
    for (const tab of ['Failures', 'Queries'])
      ratio(`requests a second with ${tab} open / plain`, times.plain, times[`run, ${tab} open`], {
        atLeast: 0.8,
      });
  } finally {
    await browser.close();
    for (const { child } of [plain, watched]) await once((child.kill(), child), 'exit');
    agent.destroy();
  }
}

const SCHEMA = 'holdfast_bench_audit';
const KEYS = [
  ['orders', 'customer_id', 'customers'],
  ['lines', 'order_id', 'orders'],
  ['lines', 'product_id', 'products'],
];

async function fill(client, rows) {
  const series = (share) => `from generate_series(1, ${rows * share}) i`;
  // One reference in 100,000 points nowhere.
  const into = (share) =>
    `case when i % 100000 = 0 then -i else 1 + (i::bigint * 7919) % ${rows * share} end::int`;
  await client.query(`drop schema if exists ${SCHEMA} cascade; create schema ${SCHEMA}; set search_path = ${SCHEMA};
    create unlogged table customers as select i as id, 'customer ' || i as name ${series(0.04)};
    create unlogged table products as select i as id, 'product ' || i as name ${series(0.01)};
    create unlogged table orders as select i as id, ${into(0.04)} as customer_id ${series(0.25)};
    create unlogged table lines as select i as id, ${into(0.25)} as order_id, ${into(0.01)} as product_id, i % 5 as quantity ${series(0.7)}`);
  for (const table of ['customers', 'products', 'orders', 'lines'])
    await client.query(`alter table ${table} add primary key (id)`);
  for (const [table, column, parent] of KEYS)
    await client.query(`alter table ${table} add foreign key (${column}) references ${parent} not valid`);
  await client.query('vacuum analyze customers, products, orders, lines');
}

function runAudit() {
  const peak = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
  const { stdout, stderr } = spawnSync(process.execPath, [
    '--import',
    peak,
    BIN,
    'audit',
    postgres,
    '--schemas',
    SCHEMA,
    '--json',
  ]);
  return { found: JSON.parse(stdout).violations.length, megabytes: Math.round(stderr / 1024) };
}

async function auditing() {
  const client = new pg.Client(postgres);
  await client.connect();
  async function byHand() {
    let found = 0;
    for (const [table, column, parent] of KEYS) {
      const orphans = `select c.id, c.${column} from ${table} c where c.${column} is not null
        and not exists (select 1 from ${parent} p where p.id = c.${column})`;
      found += (await client.query(orphans)).rowCount;
    }
    return found;
  }
  try {
    await fill(client, 100_000);
    const small = runAudit().megabytes;
    await fill(client, 10_000_000);
    const times = await race(
      'Ten million rows and three keys on PostgreSQL',
      'ms',
      {
        'hand-written anti-joins': timed(byHand),
        'holdfast audit, with its start': timed(() => runAudit().found),
      },
      5,
    );
    ratio('audit / hand-written', times['holdfast audit, with its start'], times['hand-written anti-joins'], {
      atMost: 1.5,
    });
    const large = runAudit().megabytes;
    verdict('peak memory', `${large} MB, and ${small} MB at a hundredth of the rows`, large < small * 1.2);
  } finally {
    await client.query(`drop schema ${SCHEMA} cascade`);
    await client.end();
  }
}

if (!postgres)
  console.log('\nThe server benchmarks need HOLDFAST_POSTGRES_URL: see tools/with-databases.sh.');
if (postgres && process.argv[2] !== 'audit') await underRun();
if (postgres && process.argv[2] !== 'run') await auditing();
