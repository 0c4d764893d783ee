// The Vite plugin traces this file, by its name.
import { pull, set as setPath } from 'lodash-es';
import { createPinia, defineStore } from 'pinia';
import { describe, expect, test } from 'vitest';
import { reactive, ref } from 'vue';
import { createStore } from 'zustand/vanilla';
import { checkAll, contract, each, ObjectDiagnostics, assert, track, watch, watchStore } from 'holdfast';
import { watched } from 'holdfast/zustand';
import {
  collectGarbage,
  heard,
  here,
  pause,
  stopListening,
  takeWarnings,
  thrownBy,
} from '../../../tools/test-setup.ts';
import { record } from '../../core/src/index.ts';
import { createLocalInspector } from '../../feed/src/index.ts';

const linesOf = (changes) => changes.map(({ path, location }) => [path, location?.line]);

const ways = {
  'a stand-in': (target) => watch(target),
  'in place': (target) => watch(target, { inPlace: true }),
  ObjectDiagnostics: (target) => new ObjectDiagnostics().addTo(target),
};

describe.each(Object.entries(ways))('%s', (_, see) => {
  const lines = {};
  const newCart = () =>
    see(
      new (class Cart {
        items = [{ qty: 1 }];
        calls = 0;
        #fee = 0;
        getItems() {
          return this.items;
        }
        add(item) {
          this.calls++;
          this.items.push(item);
        }
        forEach(visit) {
          this.calls++;
          for (const item of this.items) visit(item);
        }
        discount(n) {
          this.calls++;
          lines.fee = ((this.#fee -= n), here());
        }
        expireSoon() {
          setTimeout(() => (lines.timer = ((this.items[0].qty = 0), here())));
        }
        diagnostics() {
          assert(this.#fee >= 0 && this.items.every(({ qty }) => qty > 0), 'positive');
        }
      })(),
    );

  test('1: through a reference that a method leaked', async () => {
    const [items, leakLine] = [newCart().getItems(), here()];
    const [, line] = [(items[0].qty = -1), here()];
    await pause();
    expect(heard).toMatchObject([
      { blame: 'writer', location: { line }, leak: { name: 'getItems()', location: { line: leakLine } } },
    ]);
  });

  test.each([true, false])("2: in the object's own method (listening: %s)", (listening) => {
    if (!listening) stopListening();
    const cart = newCart();
    const [{ violation }, line] = [thrownBy(() => cart.discount(5)), here()];
    expect(violation).toMatchObject({
      blame: 'callee',
      location: { line },
      changes: [{ before: 0, after: -5 }],
    });
    expect([violation.write, linesOf(violation.changes)]).toEqual([undefined, [['#fee', lines.fee]]]);
  });

  test('3: through an argument that the caller kept', async () => {
    const [cart, item] = [newCart(), { qty: 2, note: '' }];
    const [, addLine] = [cart.add(item), here()];
    const [, line] = [(item.qty = -1), here()];
    item.note = 'innocent';
    expect(heard).toEqual([]);
    await Promise.resolve();
    expect(heard).toMatchObject([
      {
        blame: 'writer',
        location: { line },
        write: { path: 'items[1].qty', before: 2, after: -1, location: { line } },
        leak: { name: 'add(…)', handedIn: true, location: { line: addLine } },
      },
    ]);
  });

  test('4: in a callback that a method hands an item to', () => {
    const cart = newCart();
    const [{ violation }, line] = [thrownBy(() => cart.forEach((item) => item.qty--)), here()];
    expect(linesOf(violation.changes)).toEqual([['items[0].qty', line]]);
  });

  test("5: in the object's own timer", async () => {
    newCart().expireSoon();
    await pause(5);
    expect(heard).toMatchObject([
      { write: { path: 'items[0].qty' }, location: { line: lines.timer }, leak: undefined },
    ]);
  });

  test('a write by untraced code is not laid on a traced one', async () => {
    const [cart, item] = [newCart(), { qty: 2 }];
    cart.add(item);
    item.qty++;
    setPath(item, 'qty', -1);
    await pause();
    expect(heard).toMatchObject([{ changedBetween: true }]);
    expect([heard[0].write, heard[0].blame]).toEqual([undefined, undefined]);
  });

  test('writes that restore the rule raise nothing', async () => {
    const [cart, item] = [newCart(), { qty: 2 }];
    cart.add(item);
    item.qty = -1;
    item.qty = 3;
    await pause();
    cart.add({ qty: 1 });
    expect(heard).toEqual([]);
  });
});

describe("a closure's state", () => {
  const lines = {};
  function newLedger() {
    let [total, lookups] = [0, 0];
    const entries = new Map();
    const api = {
      add(name, amount) {
        lookups++;
        lines.set = (entries.set(name, { amount }), here());
        total += amount;
      },
      forget(name) {
        lookups++;
        lines.forget = (entries.delete(name), here());
      },
      double(name) {
        lines.entry = ((entries.get(name).amount *= 2), here());
        lines.total = ((total *= 3), here());
      },
      driftSoon: () => void setTimeout(() => (lines.drift = (total++, here()))),
      lookups: () => lookups,
    };
    const sum = () => [...entries.values()].reduce((all, { amount }) => all + amount, 0) === total;
    return watch(api, { invariants: { sum } });
  }

  test('a forgotten update lists what the method did write, and names no culprit', () => {
    const ledger = newLedger();
    ledger.add('a', 5);
    const { violation } = thrownBy(() => ledger.forget('a'));
    expect([violation.write, linesOf(violation.changes)]).toEqual([
      undefined,
      [['entries.get("a")', lines.forget]],
    ]);
  });

  test('each write that the rule depends on is listed', () => {
    const ledger = newLedger();
    ledger.add('a', 5);
    expect(linesOf(thrownBy(() => ledger.double('a')).violation.changes)).toEqual([
      ['entries.get("a").amount', lines.entry],
      ['total', lines.total],
    ]);
    expect(thrownBy(() => ledger.lookups()).violation.count).toBe(2);
  });

  test('a variable that only a timer writes is seen, and not that of another instance', async () => {
    const other = newLedger();
    newLedger().driftSoon();
    await pause(5);
    other.add('a', 1);
    expect(heard).toMatchObject([
      { write: { path: 'total', before: 0, after: 1 }, location: { line: lines.drift } },
    ]);
  });
});

// prettier-ignore
test.each([
  ['=', here(), (s) => { s.n = 5; }, 'n'],
  ['**=', here(), (s) => { s.n **= Number('0'); }, 'n'],
  ['??=', here(), (s) => { s.fresh ??= Array.of(1); }, 'fresh'],
  ['--', here(), (s) => --s.inner.n, 'inner.n'],
  ['a computed key', here(), (s) => { s.list[s.list.length] = 1; }, 'list[3]'],
  ['length', here(), (s) => { s.list.length = 1; }, 'list.length'],
  ['an array pattern', here(), (s) => { [s.list[0]] = [9]; }, 'list[0]'],
  ['an object pattern', here(), (s) => { ({ a: s.inner.n = 7 } = {}); }, 'inner.n'],
  ['for…of', here(), (s) => { for (s.n of [7]); }, 'n'],
  ['await', here(), async (s) => { s.n = await 7; }, 'n'],
  ['delete', here(), (s) => delete s.inner?.n, 'inner.n'],
  ['push', here(), (s) => s.list.push(...[4]), 'list'],
  ['shift, whose result is used', here(), (s) => s.list.shift().toFixed(), 'list'],
  ['splice', here(), (s) => s.list.splice(1, 1, 7, 8), 'list'],
  ['sort, in a chain', here(), (s) => [s].at(0).list.sort().map(String), 'list'],
  ['a borrowed push', here(), (s) => Array.prototype.push.apply(s.list, [1]), 'list'],
  ['Map.set', here(), (s) => s.map.set('k', 1), 'map.get("k")'],
  ['an optional chain', here(), (s) => s.map.get(1)?.tags.add('x'), 'map.get(1).tags.has("x")'],
  ['clear', here(), (s) => s.map.clear(), 'map'],
  ['a Date', here(), (s) => s.date.setFullYear(2000), 'date'],
  ['Object.assign', here(), (s) => Object.assign(s.inner, { n: 9 }), 'inner.n'],
  ['defineProperty', here(), (s) => Object.defineProperty(s, 'n', { value: 9 }), 'n'],
  ['Reflect.set', here(), (s) => Reflect.set(s.inner, 'n', 9), 'inner.n'],
])('%s is named by its line', async (_, line, write, path) => {
  const create = () => ({ n: 2, inner: { n: 1 }, list: [3, 1, 2], map: new Map([[1, { tags: new Set() }]]), date: new Date(0) });
  const [state, expected] = [create(), create()];
  const text = (it) => JSON.stringify(it, (_, value) => (value instanceof Map || value instanceof Set ? [...value] : value));
  watch(state, { inPlace: true, invariants: { same: (it) => text(it) === text(create()) } });
  await write(state);
  await write(expected);
  expect(heard).toMatchObject([{ write: { path }, location: { line } }]);
  expect(text(state)).toBe(text(expected));
});

test('a write of several lines is named by its first, or by its method’s', async () => {
  const state = { list: [], rows: [] };
  watch(state, { inPlace: true, invariants: { list: (s) => !s.list.length, rows: (s) => !s.rows.length } });
  const line = here();
  state.list = [1, 2].map((n) => {
    return n * 2;
  });
  [state]
    .at(0)
    // Below the start of its statement.
    .rows.push({
      id: String(1),
    });
  await pause();
  expect(heard.map(({ location }) => location.line - line)).toEqual([1, 7]);
});

test('a method whose write is untraced says what it says untraced', () => {
  const list = watch(
    {
      items: [1],
      calls: 0,
      drop(item) {
        this.calls++;
        pull(this.items, item);
      },
    },
    { inPlace: true, invariants: { some: ({ items }) => items.length > 0 } },
  );
  const { violation } = thrownBy(() => list.drop(1));
  expect([violation.blame, linesOf(violation.changes)]).toEqual([
    'callee',
    [
      ['items[0]', undefined],
      ['calls', undefined],
    ],
  ]);
});

test("an async method's writes wait for it, and an outsider's do not", async () => {
  let line;
  const item = { qty: 1 };
  const pair = watch(
    {
      left: 0,
      right: 0,
      item,
      async move(n, slip) {
        const self = [this][0];
        await pause();
        self.left += n;
        await pause(5);
        line = ((this.right -= n + slip), here());
      },
    },
    {
      inPlace: true,
      invariants: { balanced: (p) => p.left + p.right === 0, stocked: (p) => p.item.qty > 0 },
    },
  );
  const moving = pair.move(1, 0);
  await pause(2);
  item.qty = 0;
  await Promise.resolve();
  expect(heard).toMatchObject([{ rule: 'stocked', write: { path: 'item.qty' } }]);
  item.qty = 1;
  await moving;
  const { violation } = await pair.move(1, 1).catch((error) => error);
  expect([heard.length, linesOf(violation.changes).at(-1)]).toEqual([2, ['right', line]]);
});

test('tracked state is named in a call and outside, and each stays right', async () => {
  const list = track([{ n: 1 }]);
  const line = here() + 1;
  const owner = watch({ drop: () => list[0].n-- }, { mode: 'report', state: () => list, invariants: { positive: each(list, ({ n }) => n > 0) } }); // prettier-ignore
  owner.drop();
  list[0].n = 1;
  await pause();
  const [, outside] = [(list[0].n = -5), here()];
  await pause();
  expect([linesOf(heard[0].changes), heard[1].location.line]).toEqual([[['[0].n', line]], outside]);
});

test("Vue's state is seen through its proxies and refs", async () => {
  const [state, count] = [reactive({ items: [{ qty: 1 }] }), ref(1)];
  watch(
    { state, count },
    { invariants: { qty: (o) => o.state.items[0].qty > 0, count: (o) => o.count.value > 0 } },
  );
  const [, first] = [(state.items[0].qty = 0), here()];
  const [, second] = [count.value--, here()];
  await pause();
  expect(heard.map(({ write }) => [write.path, write.location.line])).toEqual([
    ['state.items[0].qty', first],
    ['count.value', second],
  ]);
  expect([state.items[0].qty, count.value]).toEqual([0, 0]);
});

test("of several writes to a Pinia store, the one that broke its getter's rule is named", async () => {
  const store = defineStore('cart', {
    state: () => ({ items: [{ qty: 1 }], note: '' }),
    getters: { total: ({ items }) => items.reduce((sum, { qty }) => sum + qty, 0) },
  })(createPinia());
  watchStore(store, { invariants: { positive: ({ total }) => total > 0 } });
  store.items.push({ qty: 2 });
  const [, line] = [(store.items[0].qty = -9), here()];
  store.note = 'innocent';
  await pause();
  expect([heard, store.total]).toMatchObject([[{ blame: 'writer', location: { line } }], -7]);
});

describe('6: stores', () => {
  const initial = () => ({ items: [1, 2, 3], user: { name: 'a' } });
  const ordered = ({ items }) => items.every((item, index) => !index || items[index - 1] < item);

  test('a change in place that breaks a rule is named', async () => {
    const store = createStore(watched(initial, { invariants: { ordered } }));
    store.setState({ items: [4, 5] });
    const [, line] = [store.getState().items.sort((a, b) => b - a), here()];
    expect(() => store.setState({ other: 1 })).toThrow('ordered');
    expect(heard).toMatchObject([
      { blame: 'writer', location: { line }, write: { path: 'items', before: { text: '[4, 5]' } } },
    ]);
  });

  test('immutable needs no rule, and minds only real changes of the current state', async () => {
    const store = createStore(initial);
    const stop = watchStore(store, { immutable: true });
    const old = store.getState().items;
    store.setState({ items: [...old].reverse() });
    old.push(9);
    store.getState().user.name = 'a';
    await pause();
    expect(heard).toEqual([]);
    const [, first] = [store.getState().items.sort(), here()];
    const [, second] = [(store.getState().user.name = 'b'), here()];
    store.setState({ other: 1 });
    setPath(store.getState(), 'user.name', 'untraced');
    store.setState({ other: 2 });
    expect(heard).toHaveLength(2);
    checkAll();
    stop();
    const found = heard.filter(({ rule }) => rule === 'immutable');
    expect(found.map(({ path, location }) => [path, location?.line])).toEqual([
      ['items', first],
      ['user.name', second],
      ['user.name', undefined],
    ]);
  });
});

test('the inspector says who last wrote a value', async () => {
  const stop = record(() => {});
  const line = here() + 1;
  const counter = watch({ n: 0, untouched: 0, list: [], add() { this.n++; } }, { name: 'written' }); // prettier-ignore
  counter.add();
  const store = createStore(() => ({ user: { name: 'a' }, n: 0 }));
  watchStore(store, { name: 'written' });
  const [, update] = [store.setState({ user: { name: 'b' } }), here()];
  store.setState({ n: 1 });
  stop();
  const inspector = createLocalInspector();
  const [object, state] = (await inspector.subjects()).filter(({ name }) => name === 'written');
  const writers = async (id, path) =>
    (await inspector.children(id, path, 2)).entries.map(({ writer }) => writer?.line);
  expect([await writers(object.id, []), await writers(state.id, ['user'])]).toEqual([
    [line, undefined],
    [update],
  ]);
});

test("a condition's source is shown as it was written", () => {
  const seen = { ids: new Set() };
  const once = contract({ requires: (id) => seen.ids.size < seen.ids.add(id).size }, () => {});
  once(1);
  expect(() => once(1)).toThrow('Precondition failed: (id) => seen.ids.size < seen.ids.add(id).size\n');
});

test('other writes are not held, and a traced write keeps no watched object alive', async () => {
  const item = { qty: 1 };
  const references = (() => {
    const [other, cart] = [
      { n: 0 },
      watch(
        {
          items: [],
          add(it) {
            this.items.push(it);
          },
        },
        { inPlace: true },
      ),
    ];
    other.n++;
    cart.add(item);
    item.qty++;
    return [new WeakRef(other), new WeakRef(cart)];
  })();
  for (const reference of references) await collectGarbage(reference);
  expect([...references.map((reference) => reference.deref()), ++item.qty, takeWarnings()]).toEqual([
    undefined,
    undefined,
    3,
    [],
  ]);
});
