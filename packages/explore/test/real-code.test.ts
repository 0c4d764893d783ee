import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { assert, is, watch } from 'holdfast';
import { explore, replay } from 'holdfast/explore';
import { realBugs } from '../../../bench/real-bugs.js';
import { thrownBy } from '../../../tools/test-setup.ts';

/** Runs a generated test's body, with the given names in its scope. */
function runGenerated(source, scope) {
  let body;
  const names = { ...scope, replay, test: (_, given) => (body = given) };
  new Function(...Object.keys(names), source.replace(/^import .*$/gm, ''))(...Object.values(names));
  return body();
}

describe.each(Object.entries(realBugs))('%s', (_, { buggy, fixed, search }) => {
  test('is found, and the same calls pass on the fixed version', async () => {
    const [create, options] = search(buggy);
    const { failure } = await explore(create, { ...options, seed: 1, timeoutMs: 60_000 });
    function replayOn(version) {
      const results = [];
      const valueOf = (arg) => (arg?.resultOf === undefined ? arg : results[arg.resultOf]);
      const steps = failure.calls.map(({ method, args }, index) => (subject) => {
        const given = args.map(valueOf);
        if (method === 'removeNode' && !given[0].list) return;
        results[index] = typeof subject[method] === 'function' ? subject[method](...given) : subject[method];
      });
      const [make, rules] = search(version);
      return replay(make, steps, rules);
    }
    await expect(replayOn(buggy)).rejects.toThrow(failure.message);
    await replayOn(fixed);
  }, 90_000);
});

test('a model, handles, refusals and constructor arguments go into a test that runs as written', async () => {
  class Ticket {}
  const make = (isBuggy) =>
    function create(limit) {
      const open = new Set();
      return {
        take() {
          if (open.size >= limit) throw new RangeError('full');
          const ticket = new Ticket();
          open.add(ticket);
          return ticket;
        },
        give: (ticket) => open.delete(ticket) || (isBuggy && limit > 1),
      };
    };
  const { failure } = await explore(make(true), {
    createWith: [is.numberBetween(1, 5)],
    model() {
      const open = new Set();
      return { take: () => [...open.add({})].at(-1), give: (ticket) => open.delete(ticket) };
    },
    calls: { take: [], give: [is.instanceOf(Ticket)] },
    refusals: [RangeError],
    from: './tickets',
    seed: 1,
  });
  expect(failure).toMatchObject({
    message: 'give returned true, but the model returned false',
    createArgs: [2],
    calls: [{ method: 'take' }, { args: [{ resultOf: 0 }] }, { args: [{ resultOf: 0 }] }],
  });
  expect(failure.test).toContain('subject.give(take1)');
  await expect(runGenerated(failure.test, { create: make(true) })).rejects.toThrow(failure.message);
  await runGenerated(failure.test, { create: make(false) });
});

test('no stand-in comes between, errors are compared, and invariants run after a refusal', async () => {
  const made = new Set();
  class Box {
    #count = 0;
    constructor() {
      made.add(this);
    }
    count = () => this.#count;
    self() {
      return this;
    }
    async fail(how) {
      this.#count += how === 'dirty';
      throw how === 'alike' ? new SyntaxError('ours') : new Error('not found');
    }
  }
  const model = () => ({ self: () => 0, fail: () => JSON.parse('') });
  const search = (how, more) =>
    explore(() => new Box(), {
      model,
      calls: { self: [], fail: [is.literal(how)] },
      invariants: { itself: (box) => made.has(box), clean: (box) => box.count() === 0 },
      runs: 20,
      seed: 1,
      ...more,
    });
  expect(await search('alike')).toMatchObject({ neverAccepted: ['fail'] });
  expect((await search('other')).failure.message).toMatch(
    /fail threw Error: not found, but the model threw SyntaxError/,
  );
  const refusals = [({ message }) => message === 'not found'];
  expect((await search('other', { refusals })).failure).toBeUndefined();
  expect((await search('dirty', { refusals })).failure.message).toBe('Invariant "clean" does not hold');
});

test('a hang is a finding, in a watched object too, after which checks still work', async () => {
  function create() {
    const list = { knot: false, tie: () => void (list.knot = true), pad() {} };
    const spin = () => {
      while (list.knot);
    };
    return watch(list, { invariants: { spin } });
  }
  const { failure } = await explore(create, {
    calls: { pad: [], tie: [] },
    hangMs: 300,
    seed: 1,
    from: './x',
  });
  expect([failure.message, failure.calls]).toEqual([
    'tie did not return within 300 ms',
    [{ method: 'tie', args: [] }],
  ]);
  await expect(runGenerated(failure.test, { create })).rejects.toThrow(failure.message);
  expect(thrownBy(() => assert(false, 'still')).violation.kind).toBe('assertion');
  const stuck = await explore(() => ({ wait: () => new Promise(() => {}) }), {
    calls: { wait: [] },
    hangMs: 40,
  });
  expect(stuck.failure.message).toBe('wait did not settle within 200 ms');
});

test('sequences grow unless a limit is given, and a shrink that is cut short says so', async () => {
  const create = () => ({
    keys: new Set(),
    add(key) {
      if (this.keys.add(key).size === 70) throw new Error('resize');
    },
  });
  const options = { calls: { add: [is.integer] }, seed: 1 };
  expect((await explore(create, { ...options, runs: 300 })).ok).toBe(true);
  const { failure } = await explore(create, { ...options, timeoutMs: 25_000 });
  expect([failure.calls.length, failure.cutShort]).toEqual([70, undefined]);
  const controller = new AbortController();
  const failing = () => ({ add: () => (controller.abort(), JSON.parse('')) });
  expect((await explore(failing, { ...options, signal: controller.signal })).failure.cutShort).toBe(true);
});

test('an assert that compares by hand gets a warning, and work left to a microtask is no finding', async () => {
  const create = () => ({
    list: [1],
    peek(at) {
      assert(this.list[at] === this.list.at(at), 'differs');
    },
    guard: (n) => assert(n !== 0),
  });
  const { ok, warnings } = await explore(create, {
    calls: { peek: [is.integer], guard: [is.integer] },
    runs: 100,
    seed: 1,
  });
  expect([ok, warnings]).toEqual([true, [expect.stringContaining('An assert in peek failed ("differs")')]]);
  const lazy = () => ({
    dirty: false,
    touch() {
      this.dirty = true;
      queueMicrotask(() => (this.dirty = false));
    },
  });
  expect(
    (await explore(lazy, { calls: { touch: [] }, invariants: { flushed: (it) => !it.dirty }, runs: 20 })).ok,
  ).toBe(true);
});

test('the command runs a search, and writes a test that fails until the bug is fixed', async () => {
  // Inside the checkout, where `holdfast` resolves to the build.
  const root = new URL('../../../', import.meta.url).pathname;
  mkdirSync(`${root}.cache`, { recursive: true });
  const cwd = mkdtempSync(`${root}.cache/explore-`);
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const node = (...args) => promisify(execFile)(process.execPath, args, { cwd }).catch((error) => error);
  const save = (pop) =>
    writeFileSync(
      `${cwd}/search.js`,
      `import { is } from 'holdfast';
      export const create = () => ({ items: [], push(n) { return this.items.push(n); }, pop() { return this.items.${pop}(); } });
      export const options = { model: () => [], calls: { push: [is.integer], pop: [] }, runs: 100 };`,
    );
  const command = (...args) => node(`${root}dist/entries/src/bin.js`, 'explore', ...args);
  save('shift');
  const found = await command(
    'search.js',
    '--write',
    'tests/found.test.js',
    '--runner',
    'node',
    '--seed',
    '1',
  );
  expect([found.code, found.stdout]).toEqual([
    1,
    expect.stringMatching(/but the model returned.*seed 1[^]*3\. pop\(\)/),
  ]);
  expect(readFileSync(`${cwd}/tests/found.test.js`, 'utf8')).toContain('from "../search.js"');
  expect((await node('--test', 'tests/found.test.js')).code).toBe(1);
  save('pop');
  expect((await node('--test', 'tests/found.test.js')).code).toBeUndefined();
  expect((await command('search.js', '--write', 'search.js')).stderr).toContain('It was left alone');
  expect((await command('none.js')).code).toBe(2);
}, 60_000);
