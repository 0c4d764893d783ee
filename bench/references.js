import { existsSync, readFileSync } from 'node:fs';
import knex from 'knex';
import { createStore } from 'zustand/vanilla';
import { track, watch, watchStore } from 'holdfast';
import { audit } from 'holdfast/inspect';
import { sqljs } from 'holdfast/sqljs';
import { race, ratio, timed, verdict } from './measure.js';
import { build, SCHEMAS, withoutKeys } from './schemas.js';

const references = {
  'tasks.*.ownerId': 'users',
  'tasks.*.projectId': 'projects',
  'tasks.*.parentId': 'tasks',
};
const recordOf = (count, letter, make = () => ({})) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [letter + index, make(index)]));
const task = (index) => ({
  ownerId: `u${index % 100}`,
  projectId: `p${index % 50}`,
  parentId: `t${index >> 1}`,
});
const stateOf = (size) => ({
  users: recordOf(100, 'u'),
  projects: recordOf(50, 'p'),
  tasks: recordOf(size, 't', task),
});
const UPDATES = 30;

function byHand({ users, projects, tasks }) {
  for (const { ownerId, projectId, parentId } of Object.values(tasks))
    if (!(ownerId in users && projectId in projects && parentId in tasks)) return false;
  return true;
}

/** The states are made beforehand, so that only the check is timed. */
function storeWith(options) {
  const store = createStore(() => stateOf(10_000));
  watchStore(store, { ...options, mode: 'throw' });
  function prepare(round) {
    let state = store.getState();
    const next = (index) =>
      (state = { ...state, tasks: { ...state.tasks, [`t${index}`]: task(round + index + 2) } });
    return Array.from({ length: UPDATES }, (_, index) => next(index));
  }
  return timed((states) => states.forEach((state) => store.setState(state, true)), { prepare });
}

function trackedOf(size) {
  const state = track(stateOf(size));
  const board = watch(
    { assign: (id, to) => void (state.tasks[id].ownerId = to) },
    { state: () => state, references },
  );
  return timed((_, round) => {
    for (let index = 0; index < 5000; index++)
      board.assign(`t${index % 1000}`, `u${((index / 1000 + round) % 100) | 0}`);
  });
}

const store = await race(`${UPDATES} store updates of one entity in 10,000, with three references`, 'ms', {
  references: storeWith({ references }),
  'by hand': storeWith({ invariants: { byHand } }),
});
ratio('references / by hand', store.references, store['by hand'], { atMost: 0.5 });
const tracked = await race('5,000 changes of tracked state', 'ms', {
  '1,000': trackedOf(1000),
  '100,000': trackedOf(100_000),
});
ratio('100,000 entities / 1,000', tracked['100,000'], tracked['1,000'], { atMost: 1.5 });

async function inferredIn(db) {
  let summary;
  await audit(db, { infer: true, onSummary: (given) => (summary = given) });
  return summary.inferred.map(({ table, column, parent }) => `${table}.${column} ${parent}`);
}

console.log('\nInference, with the declared keys removed');
const totals = { found: 0, right: 0, expected: 0 };
async function judge(name, db, expected) {
  const found = await inferredIn(db);
  const right = found.filter((key) => expected.includes(key));
  const others = [...found, ...expected].filter((key) => !right.includes(key));
  const listed = others.map((key) => `${found.includes(key) ? 'false' : 'missed'}: ${key}`);
  verdict(name, [`${right.length} of ${expected.length}`, ...listed].join('; '));
  Object.assign(totals, {
    found: totals.found + found.length,
    right: totals.right + right.length,
    expected: totals.expected + expected.length,
  });
  await db.destroy();
}
for (const [name, schema] of Object.entries(SCHEMAS)) {
  const { script, expected } = build(schema);
  const db = knex(sqljs());
  for (const statement of script.split(';')) await db.raw(statement);
  await judge(name, db, expected);
}
for (const name of ['chinook.sqlite', 'northwind-orphans.db']) {
  const file = new URL(`../../shared/data/${name}`, import.meta.url);
  if (!existsSync(file)) verdict(name, 'left out, since the file is not beside the checkout');
  else {
    const db = knex(sqljs({ data: readFileSync(file) }));
    // Northwind declares this key on the wrong column.
    const expected = (await withoutKeys(db)).map((key) =>
      key.replace('ProductID Categories', 'CategoryID Categories'),
    );
    await judge(name, db, expected);
  }
}
const [precision, recall] = [totals.right / totals.found, totals.right / totals.expected];
verdict('precision', `${precision.toFixed(2)}, target at least 0.95`, precision >= 0.95);
verdict('recall', `${recall.toFixed(2)}, target at least 0.9`, recall >= 0.9);

async function shop(declared) {
  const db = knex(sqljs());
  const upTo = (count) =>
    `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
  const to = (table) => (declared ? `references ${table}` : '');
  await db.raw(`create table customers (id integer primary key); create table products (id integer primary key);
    create table orders (id integer primary key, customer_id integer ${to('customers')}, product_id integer ${to('products')}, quantity integer);
    ${upTo(10_000)} insert into customers select i from n; ${upTo(1000)} insert into products select i from n;
    ${upTo(1_000_000)} insert into orders select i, 1 + i * 7 % 10000, 1 + i % 1000, 1 + i % 5 from n`);
  return db;
}
const [keyed, bare] = [await shop(true), await shop(false)];
let checks;
const count = { onProgress: (_, total) => (checks = total) };
const audits = await race(
  'A million rows with two references',
  'ms',
  {
    inferred: timed(() => audit(bare, { ...count, infer: true }), { finish: () => checks }),
    declared: timed(() => audit(keyed, count), { finish: () => checks }),
  },
  3,
  0,
);
ratio('inferring and auditing / auditing declared keys', audits.inferred, audits.declared, { atMost: 3 });
