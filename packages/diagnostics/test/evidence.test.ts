import { inspect } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { assert, checkAll, configure, ObjectDiagnostics, watch, watchStore } from 'holdfast';
import { createStore } from 'zustand/vanilla';
import { heard, here, pause, stopListening, takeWarnings, thrownBy } from '../../../tools/test-setup.ts';
import { explain, record } from '../../core/src/index.ts';

const ruleLine = here() + 1;
const positive = (cart) => cart.items.every((item) => item.qty > 0);

function newCart(options) {
  const items = [{ qty: 1 }, { qty: 2 }];
  const target = { items, add: (qty) => void items.push({ qty }), count: () => items.length };
  return [watch(target, { invariants: { positive }, ...options }), items];
}

describe.each([false, true])('inPlace: %s', (inPlace) => {
  test('a call that breaks a rule is blamed, with what the rule read and what changed', () => {
    const [cart] = newCart({ inPlace });
    const [error, line] = [thrownBy(() => cart.add(-1)), here()];
    expect(error.violation).toMatchObject({
      blame: 'callee',
      location: { line },
      ruleLocation: { line: ruleLine },
      changes: [{ path: 'items[2]', before: undefined, after: { text: '{ qty: -1 }' } }],
    });
    expect(error.violation.reads.slice(-2)).toEqual([
      { path: 'items[1].qty', value: 2 },
      { path: 'items[2].qty', value: -1 },
    ]);
    expect(error.message).toBe('Invariant "positive" does not hold');
    const printed = inspect(error);
    expect(printed).toContain(`broken by add(-1) at line ${line}`);
    expect(printed).toContain('items[2].qty = -1');
    expect(printed).not.toMatch(/violation:|subjectId/);
    expect(JSON.parse(JSON.stringify(error)).violation.rule).toBe('positive');
  });

  test('a rule that was already broken blames neither call', () => {
    const [cart, items] = newCart({ inPlace });
    const [, first] = [cart.add(3), here()];
    items[0].qty = 0;
    const [{ violation }, second] = [thrownBy(() => cart.count()), here()];
    expect([violation.blame, violation.location.line]).toEqual([undefined, ruleLine]);
    expect(explain(violation)).toContain(
      `changed between add(3) at line ${first} and count() at line ${second}`,
    );
  });

  test('a call that repairs a rule raises nothing', () => {
    const state = { n: 0 };
    const counter = watch({ reset: () => (state.n = 0) }, { inPlace, invariants: { zero: () => !state.n } });
    state.n = 1;
    counter.reset();
    expect(heard).toEqual([]);
  });

  test('calls are judged while a long one is in flight', async () => {
    let [count, finish] = [0];
    const api = {
      poll: () => new Promise((resolve) => (finish = resolve)),
      set: (n) => void (count = n),
      async setAndSave(n) {
        count = n;
        await pause();
      },
    };
    const feed = watch(api, { inPlace, invariants: { positive: () => count >= 0 } });
    const polling = feed.poll();
    expect(() => feed.set(-1)).toThrow('positive');
    feed.set(0);
    await expect(feed.setAndSave(-2)).rejects.toThrow('positive');
    feed.set(0);
    finish();
    await polling;
    expect(heard.map(({ blame, firstSeen }) => [blame, firstSeen.name])).toEqual([
      ['callee', 'set(-1)'],
      ['callee', 'setAndSave(-2)'],
    ]);
  });
});

test('a write from outside is judged while a call is in flight, and its own half-done work is not', async () => {
  let finish;
  const job = watch(
    {
      a: 0,
      b: 0,
      async run() {
        this.a = 1;
        await new Promise((resolve) => (finish = resolve));
        this.a = 0;
      },
    },
    { invariants: { a: ({ a }) => !a, b: ({ b }) => !b } },
  );
  const running = job.run();
  job.b = 1;
  await pause();
  expect(heard).toMatchObject([{ rule: 'b', write: { path: 'b' } }]);
  job.b = 0;
  finish();
  await running;
  expect(heard).toHaveLength(1);
});

test('the run before a call is left out with nobody listening, for a slow rule and for ObjectDiagnostics', () => {
  const runsInOneCall = (make) => {
    const rule = vi.fn();
    const object = make(rule);
    for (let call = 0; call < 6; call++) object.touch();
    rule.mockClear();
    object.touch();
    return rule.mock.calls.length;
  };
  const plain = (rule) => watch({ touch() {} }, { invariants: { rule } });
  expect(runsInOneCall(plain)).toBe(2);
  expect(runsInOneCall((diagnostics) => new ObjectDiagnostics().addTo({ touch() {}, diagnostics }))).toBe(1);
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 5));
  expect(runsInOneCall(plain)).toBe(1);
  clock.mockRestore();
  stopListening();
  expect(runsInOneCall(plain)).toBe(1);
});

describe('reads', () => {
  const readsOf = (state, rule) => thrownBy(() => watch(state, { invariants: { rule } })).violation.reads;

  test('go through Maps, Sets, getters, methods, frozen objects and private fields', () => {
    class Tree {
      #size = 7;
      sites = Object.freeze({ byId: new Map([[1, { parentId: 9 }]]), tags: new Set(['a']) });
      get size() {
        return this.#size;
      }
      depth(id) {
        return this.#size + id;
      }
    }
    const rule = ({ sites, size }) =>
      [...sites.tags].length > size ||
      [...sites.byId.values()].every(({ parentId }) => sites.byId.has(parentId));
    expect(readsOf(new Tree(), rule)).toEqual([
      { path: 'size', value: 7 },
      { path: 'sites.tags[0]', value: 'a' },
      { path: 'sites.byId.get(1).parentId', value: 9 },
      { path: 'sites.byId.has(9)', value: false },
    ]);
    expect(readsOf(new Tree(), (tree) => tree.depth(1) < 0)).toEqual([{ path: 'depth(1)', value: 8 }]);
  });

  test('are those of a diagnostics method, whose line is the rule’s', () => {
    const line = here() + 1;
    const { violation } = thrownBy(() => watch({ n: -1, diagnostics() { return this.n > 0; } })); // prettier-ignore
    expect(violation).toMatchObject({ reads: [{ path: 'n', value: -1 }], ruleLocation: { line } });
  });

  test('are left out when the rerun disagrees, or may have', () => {
    const owner = {};
    const state = { items: [{ owner }, { owner: {} }] };
    expect(readsOf(state, ({ items }) => items.every((item) => item.owner === owner))).toBeUndefined();
    let runs = 0;
    expect(readsOf({ n: 1 }, ({ n }) => assert(!n, `run ${runs++}`))).toBeUndefined();
  });

  test('mask secrets, as changes do', () => {
    const user = watch(
      {
        auth: { token: 'long enough' },
        shorten() {
          this.auth.token = 'hunter2';
        },
      },
      { invariants: { long: ({ auth }) => auth.token.length > 8 } },
    );
    const error = thrownBy(() => user.shorten());
    expect(error.violation).toMatchObject({
      reads: [{ path: 'auth.token' }],
      changes: [{ path: 'auth.token' }],
    });
    expect(JSON.stringify(heard) + error.stack).not.toMatch(/hunter2|long enough/);
  });

  test('a rule that reads nothing is placed where it was declared', () => {
    const [{ violation }, line] = [thrownBy(() => watch({}, { invariants: { no: () => false } })), here()];
    expect([violation.reads, violation.ruleLocation.line]).toEqual([undefined, line]);
  });
});

test.each([
  [
    'a removal, without the items that moved',
    (s) => s.list.shift(),
    [['list[0]', { text: '{ id: 1 }' }, undefined]],
  ],
  ['a replaced list', (s) => (s.list = [...s.list, 5]), [['list[2]', undefined, 5]]],
  [
    'a Map and a Set',
    (s) => s.map.set('k', s.set.add(1).size),
    [
      ['map.get("k")', undefined, 1],
      ['set.has(1)', false, true],
    ],
  ],
  ['a cycle', (s) => (s.self.list[1].id = 3), [['list[1].id', 2, 3]]],
])('changes show %s', (_, change, expected) => {
  let broken = false;
  const target = {
    list: [{ id: 1 }, { id: 2 }],
    map: new Map(),
    set: new Set(),
    act: () => (broken = !!change(target)),
  };
  target.self = target;
  const { violation } = thrownBy(() => watch(target, { invariants: { rule: () => !broken } }).act());
  expect(violation.changes.map(({ path, before, after }) => [path, before, after])).toEqual(expected);
});

test("a store's update is blamed, with its changes", () => {
  const store = createStore(() => ({ cart: { qty: 1 }, other: {} }));
  watchStore(store, { invariants: { positive: ({ cart }) => cart.qty > 0 } });
  const [, line] = [store.setState({ cart: { qty: 0 } }), here()];
  expect(heard).toMatchObject([
    { blame: 'callee', location: { line }, changes: [{ path: 'cart.qty', before: 1, after: 0 }] },
  ]);
});

test('a seen write is not blamed for an unseen one, to its slot or beside it', async () => {
  for (const unseen of [(state) => (state.a = 20), (state) => (state.b = 9)]) {
    const state = { a: 0, b: 0 };
    const sum = watch(
      { get: () => state },
      { state: () => state, invariants: { small: () => state.a + state.b < 10 } },
    );
    sum.get().a = 5;
    unseen(state);
    await pause();
  }
  expect(heard.map(({ write, blame }) => write ?? blame)).toEqual([undefined, undefined]);
});

test('the calls just before a failure are on the timeline, however long the burst', () => {
  const timeline = [];
  const stop = record((event) => event.type === 'activity' && timeline.push(event.activity));
  const counter = watch(
    {
      n: 0,
      set(n) {
        this.n = n;
      },
    },
    { mode: 'report', invariants: { small: ({ n }) => n < 9000 } },
  );
  for (let n = 1; n <= 9000; n++) counter.set(n);
  stop();
  expect(timeline.slice(-3).map(({ code }) => code)).toEqual(['.set(8998)', '.set(8999)', '.set(9000)']);
  expect(timeline.length).toBeLessThan(3000);
});

describe('budget', () => {
  /** A clock that only the rule and the calls move. */
  function timedCounter(see) {
    const time = { now: 0, inRule: 0 };
    vi.spyOn(performance, 'now').mockImplementation(() => time.now);
    const counter = see({
      n: 0,
      set(n) {
        time.now += 0.01;
        this.n = n;
      },
      diagnostics() {
        time.now += 0.5;
        time.inRule += 0.5;
        assert(this.n >= 0, 'negative');
      },
    });
    return [counter, time];
  }

  test.each([
    ['the option', (target) => watch(target, { budget: 0.1 })],
    ['the option, in place', (target) => watch(target, { budget: 0.1, inPlace: true })],
    ['configure', (target) => (configure({ budget: 0.1 }), new ObjectDiagnostics().addTo(target))],
  ])('%s keeps the share, and a lasting failure is found when the burst ends', async (_, see) => {
    const [counter, time] = timedCounter(see);
    for (let n = 0; n < 20_000; n++) counter.set(n);
    expect(time.inRule / time.now).toBeCloseTo(0.1, 1);
    for (let n = 0; n < 3; n++) counter.set(-1);
    expect(heard).toEqual([]);
    await Promise.resolve();
    vi.mocked(performance.now).mockRestore();
    expect(heard).toMatchObject([{ changedBetween: true, firstSeen: { name: 'set(-1)' } }]);
    expect(heard[0].blame).toBeUndefined();
    expect(explain(heard[0])).toMatch(/changed between set\(\d+\).* and set\(-1\).*\n.*skipped \d+/);
  });

  test('a loop that awaits keeps the share too', async () => {
    const [counter, time] = timedCounter((target) => watch(target, { budget: 0.1 }));
    for (let n = 0; n < 5000; n++) await counter.set(n);
    expect(time.inRule / time.now).toBeLessThan(0.15);
    await counter.set(-1);
    await vi.waitFor(() => expect(heard).toHaveLength(1));
    vi.mocked(performance.now).mockRestore();
    expect(checkAll().map(({ id }) => id)).toContain(heard[0].id);
    expect(takeWarnings()).toEqual([]);
  });

  test.each([0, 2, '0.1', NaN])('%s is refused', (budget) => {
    expect(() => watch({}, { budget })).toThrow('budget must be a share');
    expect(() => configure({ budget })).toThrow('budget must be a share');
  });
});
