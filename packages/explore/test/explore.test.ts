import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assert, checkAll, configure, contract, is, watch } from 'holdfast';
import { explore, replay } from 'holdfast/explore';
import { plantedBugs } from '../../../bench/planted-bugs.js';
import { heard } from '../../../tools/test-setup.ts';
import { record } from '../../core/src/index.ts';
import { testFromTimeline } from '../../feed/src/index.ts';

/** Runs a generated test's body, with the given `create`. */
function runGenerated(source, create) {
  let body;
  new Function('test', 'replay', 'create', source.replace(/^import .*$/gm, ''))(
    (_, given) => (body = given),
    replay,
    create,
  );
  return body();
}

describe.each(Object.entries(plantedBugs))('%s', (_, { create, calls, shortest }) => {
  test('the bug is found in the fewest calls, and its test fails on it and passes on the fix', async () => {
    const { ok, failure } = await explore(() => create(true), { calls, seed: 1, from: './subject' });
    expect([ok, failure.calls.length]).toEqual([false, shortest]);
    await expect(runGenerated(failure.test, () => create(true))).rejects.toThrow(failure.message);
    await runGenerated(failure.test, () => create(false));
    expect([heard, checkAll()]).toEqual([[], []]);
  });

  test('the correct version is clean', async () => {
    expect(await explore(() => create(false), { calls, seed: 1, runs: 200 })).toMatchObject({
      ok: true,
      runs: 200,
    });
  });
});

test('the same seed gives the same result', async () => {
  const search = () => explore(() => plantedBugs['site tree'].create(true), { seed: 5 });
  expect(await search()).toEqual(await search());
});

test('a method that is never accepted is called out', async () => {
  const create = () => ({ open: (code) => assert(code === 'sesame'), knock() {} });
  const options = { calls: { open: [is.string], knock: [] }, seed: 1, runs: 20 };
  const result = await explore(create, options);
  expect(result).toMatchObject({
    ok: false,
    neverAccepted: ['open'],
    accepted: { open: 0 },
    refused: { knock: 0 },
  });
  expect(result.failure).toBeUndefined();
  expect((await explore(create, { ...options, assertsAreBugs: true })).failure.calls).toMatchObject([
    { method: 'open' },
  ]);
});

test("a method's own refusal is skipped, in any mode, but that of a function it calls is a finding", async () => {
  configure({ mode: 'report' });
  const root = contract({ requires: (n) => n >= 0 }, (n) => void BigInt(Math.round(Math.sqrt(n))));
  const create = () => ({
    root,
    below: (n) => root(n - 1),
    checked(n) {
      is.valid(is.numberGT(0), [n]);
      root(n - 1);
    },
  });
  expect(
    (await explore(create, { calls: { root: [is.integer], checked: [is.integer] }, seed: 1, runs: 50 })).ok,
  ).toBe(true);
  expect((await explore(create, { calls: { below: [is.numberGTE(0)] }, seed: 1 })).failure.calls).toEqual([
    { method: 'below', args: [0] },
  ]);
});

test('values from an arbitrary are used again, and are written as safe literals', async () => {
  const odd = fc.tuple(
    fc.uuid(),
    fc.constant(new Map([['token', [1n, new Date(0), '"`${x}\u2028</script>']]])),
  );
  const create = () => {
    const seen = new Set();
    return {
      'add one'([id, extra]) {
        if (seen.has(id) && extra.get('token')[0] === 1n) throw new Error('twice');
        seen.add(id);
      },
    };
  };
  const { failure } = await explore(create, { calls: { 'add one': [odd] }, seed: 1, from: './x' });
  expect(failure.calls).toHaveLength(2);
  await expect(runGenerated(failure.test, create)).rejects.toThrow('twice');
});

test('a check that cannot generate says how to supply an arbitrary', async () => {
  const even = (n) => n % 2 === 0;
  const create = () => ({ add() {} });
  await expect(
    explore(create, { calls: { add: [is.any, is.objectWithProps({ n: even })] } }),
  ).rejects.toThrow(/passes even for argument 2 of add.*arbitrary/);
  await expect(explore(create)).rejects.toThrow('no method to call');
  await expect(explore(create, { calls: { ad: [] } })).rejects.toThrow('no method of the object');
  expect(
    (await explore(create, { calls: { add: [is.allOf(is.integer, even)] }, runs: 20, seed: 1 })).ok,
  ).toBe(true);
});

test('a timeout or an abort ends even a call that never settles, and failures elsewhere are still heard', async () => {
  const create = () => ({ hang: () => new Promise(() => {}) });
  expect(await explore(create, { calls: { hang: [] }, timeoutMs: 30 })).toMatchObject({
    ok: false,
    stopped: 'timeout',
  });
  const controller = new AbortController();
  const search = explore(create, { calls: { hang: [] }, signal: controller.signal });
  await new Promise((resolve) => setTimeout(resolve, 10));
  expect(() => assert(false, 'outside')).toThrow();
  controller.abort();
  expect([(await search).stopped, heard.length]).toEqual(['aborted', 1]);
});

test('a live failure becomes a test, which says what it lacks', async () => {
  const create = (copy) => () =>
    watch(
      {
        items: [],
        add(item) {
          this.items.push(item);
        },
        all() {
          return copy ? structuredClone(this.items) : this.items;
        },
      },
      { invariants: { positive: (o) => o.items.every(({ n }) => n > 0) } },
    );
  const timeline = [];
  const stop = record((event) => event.activity && timeline.push(event.activity));
  const list = create(false)();
  list.add({ n: 1, at: new Date(0) });
  const [item] = list.all();
  item.n = -1;
  await Promise.resolve();
  item.n = 2;
  list.add({ n: 1, run() {} });
  stop();
  const { source, warnings } = testFromTimeline(heard[0], timeline);
  expect(warnings).toEqual([]);
  await expect(runGenerated(source, create(false))).rejects.toThrow('positive');
  await runGenerated(source, create(true));
  expect(testFromTimeline({ ...heard[0], sequence: 5 }, timeline.slice(1)).warnings).toEqual([
    expect.stringContaining('history was cut'),
    expect.stringContaining('literal'),
  ]);
});
