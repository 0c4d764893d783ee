import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { onViolation } from 'holdfast';
import { tieIn } from 'holdfast/tie-in';
import { databases, openEmpty } from '../../../tools/test-databases.ts';
import { heard, here, stopListening } from '../../../tools/test-setup.ts';
import { explain, record } from '../../core/src/index.ts';
import { linkChecks, Pace, runCheck } from '../../database/src/index.ts';
import { Registry } from '../src/registry.ts';
import { compileRule } from '../src/rules/rules.ts';
import { many, openForum, seed } from './suite/forum.ts';

const SOURCE = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
const lineOf = (code) => SOURCE.findIndex((line) => line.includes(code)) + 1;

const addRules = (tie, f) => {
  tie.rule({ every: f.post, has: 'author', exactly: 1 });
  tie.rule({ type: 'author', from: f.user, to: [f.post] });
  tie.rule({ type: 'parent', acyclic: true });
};

async function open(name) {
  const f = await openForum(await openEmpty(name));
  onTestFinished(f.close);
  addRules(f, f);
  await seed(f);
  return f;
}

async function next(count = 1) {
  await vi.waitFor(() => expect(heard.length).toBeGreaterThanOrEqual(count), { timeout: 10_000 });
  return heard.splice(0);
}

describe.each(Object.keys(databases).filter((name) => databases[name]))('%s', (name) => {
  test('a failure names the statement that caused it, and its line', async () => {
    const f = await open(name);
    const queries = [];
    onTestFinished(record((event) => event.query && queries.push(event.query)));
    const users = () => f.knex('f_user');
    const blamed = async () =>
      (await next()).map(({ location, cause }) => [location?.line, cause?.call ?? cause?.sql]);

    await users().update({ username: null });
    await users().where({ id: 2 }).del();
    const [dangling] = await next();
    expect(dangling.location).toMatchObject({
      file: expect.stringContaining('live.test.ts'),
      line: lineOf('where({ id: 2 }).del()'),
    });
    expect(queries.find(({ id }) => id === dangling.cause.queryId).sql).toMatch(/^delete from .f_user/);
    expect(explain(dangling)).toMatch(/caused at line \d+ by: delete from/);

    await f.create(f.post(), { upstream: [f.user({ id: 1, relType: 'author' })] });
    await f.create(f.post());
    expect(await blamed()).toEqual([[here() - 1, 'create(post)']]);

    await f.knex.transaction((trx) => trx.raw("delete from f_rel where target_id = 4 and type = 'author'"));
    expect(await blamed()).toEqual([[here() - 1, expect.stringContaining('delete from f_rel')]]);

    await f.createRels(f.post({ id: 1 }), { upstream: [f.post({ id: 1, relType: 'parent' })] });
    expect(await blamed()).toEqual([[here() - 1, 'createRels(post)']]);

    await f.del(f.user({ id: 1 }));
    const line = here() - 1;
    expect((await next(2)).map(({ location }) => location.line)).toEqual([line, line]);
  });

  test('of several statements that could be the cause, none is claimed', async () => {
    const f = await open(name);
    await f.create(f.user({ username: 'unlinked' }));
    await f.knex.transaction(async (trx) => {
      await trx('f_user').where('username', 'unlinked').del();
      await trx('f_user').where('username', 'bo').del();
      await trx('f_user').where('username', 'nobody').del();
      await trx('f_user').insert({ username: 'new' });
    });
    const [{ location, cause, possibleCauses }] = await next();
    expect([location, cause]).toEqual([undefined, undefined]);
    expect(possibleCauses.map((each) => each.location.line)).toEqual([here() - 7, here() - 6]);
  });

  test('a trigger, a cascade and a function count as writes to any table', async () => {
    const f = await open(name);
    await f.knex.schema.createTable('owner', (t) => t.integer('id').primary());
    await f.knex.schema.createTable('f_pet', (t) => {
      t.increments();
      t.integer('owner').references('owner.id').onDelete('cascade');
    });
    const pet = f.define(
      'pet',
      () => {},
      (input) => ({ id: input?.id, owner: input?.owner }),
    );
    await f.register([pet]);
    if (name === 'sqlite3') await f.knex.raw('pragma foreign_keys = on');
    await f.knex('owner').insert({ id: 1 });
    await f.create(pet({ owner: 1 }), { upstream: [f.user({ id: 1 })] });
    const removal = 'delete from f_user where id = 2';
    if (name === 'PostgreSQL')
      await f.knex.raw(`create function purge() returns void as $$ ${removal} $$ language sql`);
    else
      await f.knex.raw(`create trigger purge_users after insert on owner for each row begin ${removal}; end`);
    expect(await f.diagnostics()).toEqual([]);

    await f.knex('owner').del();
    expect(await next()).toMatchObject([
      {
        message: expect.stringContaining('pet 1 does not'),
        location: { line: lineOf("knex('owner').del()") },
      },
    ]);
    await (name === 'PostgreSQL' ? f.knex.raw('select purge()') : f.knex('owner').insert({ id: 2 }));
    expect(await next()).toMatchObject([
      {
        message: expect.stringContaining('user 2 does not'),
        location: { line: lineOf("raw('select purge()')") },
      },
    ]);
  });

  test('after seeded random writes, the live result is that of a full check', async () => {
    const f = await open(name);
    const standing = new Map();
    onTestFinished(
      onViolation(
        ({ id, message }) => standing.set(id, message),
        ({ id }) => standing.delete(id),
      ),
    );
    const kinds = [f.post, f.post, f.user];
    const types = ['parent', 'parent', 'author', null];
    const row = (a, b, type) => ({
      source_comp: 'post',
      source_id: a,
      target_comp: 'post',
      target_id: b,
      type,
    });
    const operations = [
      (kind, a, b, relType) => f.createRels(f.post({ id: a }), { upstream: [kind({ id: b, relType })] }),
      (kind, a, b) => f.createRels(f.post({ id: a }), { downstream: [f.post({ id: b, relType: 'parent' })] }),
      (kind, a, b, relType) => f.create(kind({ id: a }), { upstream: [f.user({ id: b % 3, relType })] }),
      (kind, a) => f.create(kind({ id: a })),
      (kind, a, b, relType) => f.delRels(f.post({ id: a }), { upstream: [kind({ relType })] }),
      (kind, a, b) => b % 2 && f.del(kind({ id: a })),
      (kind, a, b) => b % 4 || f.update(kind({ id: a }), {}, kind({ id: b + 1 })),
      (kind, a, b) => b % 3 || f.knex(`f_${kind.name}`).where('id', a).del(),
      (kind, a, b, type) => b % 2 || f.knex('f_rel').insert(row(a, b, type)),
      (kind, a, b) =>
        f.knex.transaction((trx) => f.del(kind({ id: a }), trx).then(() => b % 4 && trx.rollback())),
    ];
    const id = fc.integer({ min: 1, max: 7 });
    const step = fc.tuple(
      fc.constantFrom(...operations),
      fc.constantFrom(...kinds),
      id,
      id,
      fc.constantFrom(...types),
    );
    const seen = new Set();
    for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 4 }), {
      seed: 16,
      numRuns: 40,
      unbiased: true,
    })) {
      // Many of them name a record that is absent, or one that exists.
      for (const [operation, ...args] of steps) await Promise.resolve(operation(...args)).catch(() => {});
      const full = await fullCheck(f);
      await vi.waitFor(
        () => expect([...standing.values()].sort()).toEqual(full.map(({ message }) => message).sort()),
        { timeout: 10_000, interval: 10 },
      );
      for (const { rule } of full) seen.add(rule);
    }
    expect(seen.size).toBeGreaterThanOrEqual(4);
  }, 90_000);
});

/** The result of a check that has followed no commit. */
async function fullCheck(f) {
  const registry = new Registry(f.knex, 'f_', f.rel);
  await registry.register([f.user, f.topic, f.post]);
  const [links] = registry.model().linkTables;
  const checks = linkChecks(f.knex, links);
  addRules({ rule: (rule) => checks.push(...compileRule(rule).map((make) => make(f.knex, links, ''))) }, f);
  const found = [];
  for (const check of checks)
    found.push(...(await runCheck(check, new Pace())).findings.map(({ facts }) => facts));
  return found;
}

test("after tie-in's own write, only what it touched is read", async () => {
  const f = await open('sql.js');
  await f.diagnostics();
  await f.update(f.post(), {}, f.post({ body: 'edited' }));
  await f.knex('f_topic').update({ title: 'edited' });
  await f.create(f.post(), { upstream: [f.post({ id: 1, relType: 'parent' })] });
  f.queries.length = 0;
  await next();
  await vi.waitFor(() => expect(f.queries).toHaveLength(2));
  expect(f.queries).toEqual([
    expect.stringMatching(/r\.`id` in \(/),
    expect.stringMatching(/l\.source_id in \(/),
  ]);
});

test('a statement is not blamed for what may have been broken before anyone looked', async () => {
  const f = await open('sql.js');
  stopListening();
  await f.knex('f_user').where('id', 2).del();
  await f.create(f.user({ username: 'unlinked' }));
  const late = tieIn(f.knex, 'f_');
  await late.register([f.user, f.topic, f.post]);
  await f.knex('f_user').where('username', 'unlinked').del();
  const [{ location, cause, note }] = await late.diagnostics();
  expect([location, cause, note]).toEqual([undefined, undefined, expect.stringContaining('may be older')]);
});

test('a component that is registered while a check runs is not taken for unknown', async () => {
  const f = await open('sql.js');
  await f.knex.raw('create table f_pet (id integer primary key)');
  const pet = f.define(
    'pet',
    () => {},
    (input) => ({ id: input?.id }),
  );
  await f.knex.raw(`insert into f_pet values (1);
    insert into f_rel (source_comp, source_id, target_comp, target_id) values ('user', 1, 'pet', 1)`);
  let registered;
  f.knex.on('query', ({ sql }) => sql.includes('not exists') && (registered ??= f.register([pet])));
  expect(await f.diagnostics()).toEqual([]);
  await registered;
});

test('a check that fails is reported, and the others go on', async () => {
  const f = await open('sql.js');
  await f.knex.schema.dropTable('f_topic');
  await f.knex('f_user').where('id', 2).del();
  expect((await f.diagnostics()).map(({ message }) => message)).toEqual([
    expect.stringContaining('user 2 does not exist'),
    'The source topic of the links in f_rel cannot be checked: no such table: f_topic.',
    'The target topic of the links in f_rel cannot be checked: no such table: f_topic.',
  ]);
});

test('a full check in slices misses nothing at their edges, and finds a long cycle among unordered links', async () => {
  const f = await open('sql.js');
  const ids = fc.sample(
    fc.shuffledSubarray(await f.createMany(many(4000, () => f.topic())), { minLength: 4000 }),
    { seed: 1, numRuns: 1 },
  )[0];
  const link = (source_id, target_id, type = 'parent') => ({
    source_comp: 'topic',
    source_id,
    target_comp: 'topic',
    target_id,
    type,
  });
  const chain = ids.slice(1).map((id, index) => link(ids[index], id));
  await f.knex.batchInsert(
    'f_rel',
    [...chain, link(ids[3000], ids[1000]), ...ids.flatMap((id) => many(2, () => link(id, 0, null)))],
    400,
  );
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const rules = (await f.diagnostics().finally(vi.useRealTimers)).map(({ rule, message }) =>
    rule.includes('cycle') ? /\d+ more/.exec(message)[0] : rule,
  );
  const count = (rule) => rules.filter((other) => other === rule).length;
  expect([count('no dangling link'), count('no duplicate link'), count('1989 more'), rules.length]).toEqual([
    8000, 4000, 1, 12_001,
  ]);
});
