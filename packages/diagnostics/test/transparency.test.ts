import { effect, reactive } from '@vue/reactivity';
import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { cloneDeep } from 'lodash-es';
import { describe, expect, test, vi } from 'vitest';
import { checkAll, raw, track, watch } from 'holdfast';
import { heard } from '../../../tools/test-setup.ts';
import { applyOperation, freshState, operation } from './random-operations.ts';

const lodash = createRequire(import.meta.url)('lodash');

const ways = {
  watched: (state) => watch(state),
  leaked: (state) => watch({ get: () => state }).get(),
  tracked: (state) => track(state),
  'tracked and leaked': (state) => watch({ get: () => track(state) }).get(),
};

describe.each(Object.entries(ways))('%s', (_, wrap) => {
  test('random operations give the same results as on a raw copy', () => {
    fc.assert(
      fc.property(fc.array(operation, { maxLength: 30, size: 'max' }), (operations) => {
        const [plain, original] = [freshState(), freshState()];
        const wrapped = wrap(original);
        for (const step of operations)
          expect(cloneDeep(applyOperation(wrapped, step))).toEqual(applyOperation(plain, step));
        // structuredClone throws if a proxy was stored.
        expect(structuredClone(original)).toEqual(plain);
      }),
      { seed: 7, numRuns: 200 },
    );
  });

  test('identity holds', () => {
    const item = {};
    const state = wrap({ list: [], set: new Set(), map: new Map() });
    state.list.push(item);
    const seen = state.list[0];
    state.set.add(seen).add(item);
    state.map.set(seen, 1).set(item, 2);
    expect([
      state.list.includes(item),
      state.list.indexOf(seen),
      state.set.size,
      state.map.get(item),
    ]).toEqual([true, 0, 1, 2]);
    expect([...state.set][0]).toBe(seen);
    expect(raw(seen)).toBe(item);
    expect(watch(state)).toBe(state);
    expect(track(state)).toBe(state);
  });

  test('built-ins work', async () => {
    const key = {};
    const state = wrap({
      date: new Date(1234),
      re: /a/g,
      bytes: new Uint8Array(2),
      promise: Promise.resolve(1),
      weak: new WeakMap([[key, 1]]),
      url: new URL('http://localhost/a'),
      error: new Error('e'),
    });
    state.bytes.set([7]);
    expect([
      new Date(state.date).getTime(),
      'aa'.replace(state.re, 'b'),
      state.bytes[0],
      await state.promise,
      state.weak.get(key),
      state.url.pathname,
      state.error.message,
    ]).toEqual([1234, 'bb', 7, 1, 1, '/a', 'e']);
  });

  test('weak collections find a key in either form', () => {
    const key = {};
    const state = wrap({ key, map: new WeakMap([[key, 1]]), set: new WeakSet() });
    expect([
      state.map.get(state.key),
      state.set.add(state.key).has(key),
      state.map instanceof WeakMap,
    ]).toEqual([1, true, true]);
  });

  test('an assigned callback keeps its identity', () => {
    const [state, callback] = [wrap({}), () => {}];
    state.onDone = callback;
    expect(state.onDone).toBe(callback);
  });

  test('subclasses keep their class, private fields and overrides', () => {
    class Stack extends Array {
      #peeks = 0;
      peek() {
        return [this.at(-1), ++this.#peeks];
      }
    }
    class Counts extends Map {
      #zero = 0;
      get(key) {
        return super.get(key) ?? this.#zero;
      }
    }
    const { stack, counts } = wrap({ stack: Stack.from([1]), counts: new Counts() });
    stack.push(2);
    expect([
      stack.peek(),
      stack.map((n) => n) instanceof Stack,
      counts.set('a', 1).get('b'),
      counts.size,
      [...counts],
      counts instanceof Counts,
    ]).toEqual([[2, 1], true, 0, 1, [['a', 1]], true]);
  });

  test('frozen objects stay frozen, and what is inside them works', () => {
    const state = wrap(
      Object.freeze({
        inner: { n: 1 },
        list: Object.freeze([{}]),
        twice() {
          return this.inner.n * 2;
        },
      }),
    );
    state.inner.n = 2;
    expect([
      state.twice(),
      Object.isFrozen(state),
      Object.isFrozen(state.list),
      state.inner.n,
      Array.isArray(state.list),
    ]).toEqual([4, true, true, 2, true]);
    expect(Object.freeze(state).list[0]).toBe(state.list[0]);
    expect(() => (state.inner = 1)).toThrow(TypeError);
    const late = wrap({ inner: {}, run: () => 1 });
    late.run();
    Object.freeze(late);
    expect([late.inner, late.run()]).toEqual([{}, 1]);
  });

  test('copying and printing work', () => {
    const symbol = Symbol('s');
    const make = () => ({ [symbol]: 1, map: new Map([[1, { set: new Set([{}]) }]]), list: [new Date(5)] });
    const state = wrap(make());
    for (const copy of [cloneDeep(state), lodash.cloneDeep(state), { ...state }])
      expect(copy).toEqual(make());
    expect(() => structuredClone(lodash.cloneDeep(state))).not.toThrow();
    expect([JSON.stringify(state), inspect(state), inspect(state.map)]).toEqual([
      JSON.stringify(make()),
      inspect(make()),
      inspect(make().map),
    ]);
    expect(() => structuredClone(state.map)).toThrow();
    expect(structuredClone(raw(state.map))).toEqual(make().map);
  });

  test('functions in collections are data, and getters fire once', () => {
    const [handler, getter] = [() => {}, vi.fn(() => 1)];
    const state = wrap(
      Object.defineProperty({ list: [handler], set: new Set([handler]) }, 'g', {
        get: getter,
        enumerable: true,
      }),
    );
    expect([state.list[0] === handler, state.set.delete(handler), Object.keys(state), state.g]).toEqual([
      true,
      true,
      ['list', 'set', 'g'],
      1,
    ]);
    expect(getter).toHaveBeenCalledOnce();
  });
});

describe('what counts as one write', () => {
  const sorted = (o) => o.list.every((n, i) => i === 0 || o.list[i - 1] < n);

  test('shift, splice and sort', () => {
    const rule = vi.fn(sorted);
    const { list } = watch({ list: [1, 2, 3, 4] }, { invariants: { rule } });
    list.shift();
    list.splice(0, 1, 0, 1);
    list.sort();
    expect(rule).toHaveBeenCalledTimes(4);
  });

  test.each([
    ['length', (o) => (o.list.length = 0), { path: 'list.length', before: 1, after: 0 }],
    ['push', (o) => o.list.push(5), { path: 'list[1]', after: 5 }],
    [
      'a Date setter',
      (o) => o.date.setTime(1),
      { path: 'date', after: { text: 'new Date("1970-01-01T00:00:00.001Z")' } },
    ],
    ['clear', (o) => o.set.clear(), { path: 'set', before: { text: 'new Set([1])' } }],
  ])('%s', (_, act, write) => {
    const intact = (o) => o.list.length === 1 && +o.date === 0 && o.set.size === 1;
    expect(() =>
      act(
        watch(Object.freeze({ list: [1], date: new Date(0), set: new Set([1]) }), { invariants: { intact } }),
      ),
    ).toThrow();
    expect(heard[0].write).toMatchObject(write);
  });

  test('a change inside a typed array is found, with no culprit', async () => {
    watch({ bytes: new Uint8Array(1) }, { invariants: { zero: (o) => !o.bytes[0] } }).bytes[0] = 1;
    await Promise.resolve();
    expect(heard).toMatchObject([{ firstSeen: { name: 'bytes' } }]);
  });
});

test('arrow fields, destructured methods and inherited diagnostics are checked', () => {
  class Base {
    diagnostics() {
      return this.n >= 0;
    }
  }
  class Counter extends Base {
    n = 0;
    down = (by) => (this.n -= by);
  }
  const { down } = watch(new Counter());
  expect([down.name, down.length]).toEqual(['down', 1]);
  expect(() => down(1)).toThrow('diagnostics');
});

test('arguments reach a method raw, nested ones too', () => {
  const list = watch({
    items: [{}],
    first() {
      return this.items[0];
    },
    owns({ item }) {
      return this.items.includes(item);
    },
  });
  expect(list.owns({ item: list.first() })).toBe(true);
});

test('a promise that is returned twice stays one promise, with its extras', () => {
  const ready = Object.assign(Promise.resolve(), { cancel: 1 });
  const task = watch({ ready: () => ready });
  expect(task.ready()).toBe(task.ready());
  expect(task.ready().cancel).toBe(1);
});

test("Vue's reactive collections work, in a watched object and as one, and still trigger effects", () => {
  const owner = watch(reactive({ map: new Map(), set: new Set() }));
  const root = watch(reactive(new Map()), { invariants: { small: (map) => map.size < 2 } });
  const sizes = [];
  effect(() => sizes.push(`${owner.map.size}${owner.set.size}${root.size}`));
  owner.map.set(1, 1);
  owner.set.add(1);
  root.set(1, 1);
  expect(sizes).toEqual(['000', '100', '110', '111']);
  expect(() => root.set(2, 2)).toThrow('small');
});

test('a change inside a look-alike Map is found, with no culprit', async () => {
  const owner = watch({ map: reactive(new Map()) }, { invariants: { empty: ({ map }) => !map.size } });
  owner.map.set(1, 1);
  await Promise.resolve();
  expect(heard.map(({ rule, write }) => [rule, write])).toEqual([['empty', undefined]]);
});

const refuse = () => {
  throw new Error('Not to be looked at');
};
const tagged = (tag) => Object.create({ [Symbol.toStringTag]: tag });

test.each([
  ['a revoked proxy', () => (({ proxy, revoke }) => (revoke(), proxy))(Proxy.revocable({}, {}))],
  ['a proxy that refuses reads', () => new Proxy(new (class {})(), { get: refuse })],
  ['a proxy that refuses to list its keys', () => new Proxy({}, { ownKeys: refuse })],
  ['an heir of Map.prototype', () => Object.create(Map.prototype)],
  ['an heir of Set.prototype', () => Object.create(Set.prototype)],
  ['an object tagged as a Map', () => tagged('Map')],
  ['an object tagged as a Date', () => tagged('Date')],
])('%s can be passed, stored and returned', (_, make) => {
  const value = make();
  const owner = watch({ stored: undefined, echo: (given) => given });
  owner.stored = value;
  const found = [owner.stored, owner.echo(value), owner.echo({ value }).value, owner.echo([value])[0]];
  expect(found.map((item) => raw(item) === value)).toEqual([true, true, true, true]);
});

test("looking for proxies in an argument runs none of the argument's code", () => {
  const ran = [];
  class Noisy extends Map {
    entries = () => ran.push('entries');
    clear = () => ran.push('clear');
  }
  const owner = watch({ child: {}, take() {} });
  const noisy = new Noisy([[1, owner.child]]);
  owner.take(noisy, Object.defineProperty([], 0, { get: () => ran.push('getter') }));
  expect(ran).toEqual([]);
  expect(noisy.get(1)).toBe(raw(owner).child);
});

describe('a Map or Set that is not plain', () => {
  class Registry extends Map {
    label = 'sites';
    rename(label) {
      this.label = this.renamed = label;
    }
  }
  class Tags extends Set {}
  const collections = () => ({
    registry: new Registry([[1, { n: 1 }]]),
    tags: new Tags(['a']),
    // As Immer leaves one.
    frozen: Object.freeze(Object.defineProperty(new Map([[1, 2]]), 'set', { value: refuse })),
  });

  test.each([watch, track])('is cloned whole by CommonJS lodash, and printed as it is', (follow) => {
    const state = follow(collections());
    expect(createRequire(import.meta.url)('lodash').cloneDeep(state)).toStrictEqual(collections());
    expect(inspect(state.registry)).toBe(inspect(collections().registry));
    expect([state.registry instanceof Registry, Object.isFrozen(state.frozen)]).toEqual([true, true]);
    expect(() => state.frozen.set(1, 3)).toThrow('Not to be looked at');
  });

  test('shares its properties with the original, and a write to one is blamed on its line', () => {
    const original = collections().registry;
    const registry = watch(original, { invariants: { named: ({ label }) => label !== '' } });
    registry.rename('offices');
    registry.extra = 1;
    expect([registry.label, registry.renamed, original.extra]).toEqual(['offices', 'offices', 1]);
    expect(() => (registry.label = '')).toThrow('named');
    expect(heard[0].write).toMatchObject({ path: 'label', before: 'offices', after: '' });
    expect(heard[0].location.file).toContain('transparency.test');
  });
});

describe('classes', () => {
  class Counter {
    n = 0;
    add() {
      this.n++;
    }
    static from() {
      return new this();
    }
    static async load() {
      return new Counter();
    }
    clone() {
      return new this.constructor();
    }
  }
  const Watched = watch(Counter, { invariants: { zero: ({ n }) => !n } });
  const Sub = watch(class extends Watched {}, { invariants: { own: () => true } });

  test.each([
    ['a static factory', () => Watched.from()],
    ['an async factory', () => Watched.load()],
    ['clone()', () => new Watched().clone()],
    ['a watched subclass', () => new Sub()],
  ])("an instance from %s has the class's rules", async (_, create) => {
    const counter = await create();
    expect(() => counter.add()).toThrow('zero');
  });

  test('an object finds what it was built with', () => {
    class Bag {
      constructor(items, first) {
        Object.assign(this, { items: [...items], first });
      }
      has(item) {
        return [this.items.includes(item), this.first === item];
      }
    }
    const item = watch({});
    expect(watch(new Bag([item], item)).has(item)).toEqual([true, true]);
    expect(new (watch(Bag))([item], item).has(item)).toEqual([true, true]);
  });

  test.each([
    [
      'a getter',
      class extends Counter {
        get [Symbol.toStringTag]() {
          return 'Tagged';
        }
      },
    ],
    [
      'a field',
      class extends Counter {
        [Symbol.toStringTag] = 'Tagged';
      },
    ],
  ])('a nested instance with a string tag in %s is followed', (_, Tagged) => {
    const { part } = watch({ part: new Tagged() }, { invariants: { zero: (owner) => !owner.part.n } });
    expect(() => part.add()).toThrow('zero');
  });
});

test.each([false, true])("a stored function's properties are its own (inPlace: %s)", (inPlace) => {
  function retry() {
    return [retry.limit, retry.delay];
  }
  retry.limit = 1;
  const owner = watch({ retry }, { inPlace });
  Object.assign(owner.retry, { limit: 5, delay: 2 });
  expect([owner.retry(), Object.keys(owner.retry)]).toEqual([
    [5, 2],
    ['limit', 'delay'],
  ]);
});

test('an object that has been revoked, as an Immer draft is, breaks no rule', () => {
  const { proxy, revoke } = Proxy.revocable({ n: 0 }, {});
  const kept = watch(proxy, { name: 'draft', invariants: { zero: ({ n }) => !n } });
  revoke();
  expect([checkAll().filter(({ subject }) => subject === 'draft'), typeof kept]).toEqual([[], 'object']);
});
