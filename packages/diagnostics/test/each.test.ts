import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { assert, checkAll, each, raw, track, watch } from 'holdfast';
import { collectGarbage, heard, thrownBy } from '../../../tools/test-setup.ts';
import { applyOperation, freshState, operation } from './random-operations.ts';

function verdict(action) {
  try {
    action();
    return 'holds';
  } catch (error) {
    return error.message;
  }
}

const CONDITIONS = [
  (s, n) => n !== 0,
  (s, n) => s.map.has(n) || n > 1,
  (s, n) => s.map.get(n)?.n !== n,
  (s, n) => s.list[n]?.n !== 2,
  (s, n) => s.list.length !== n,
  (s, n) => n in s.record || n > 1,
  (s, n) => Object.keys(s.record).length !== n,
  (s, n) => s.set.size + s.map.size !== n,
  (s, n) => ![...s.set].some((other) => other.n > n + 1),
  (s, n) => ![...s.map.values()].some((other) => other.n > n + 2),
  (s, n) => s.list.filter((other) => other?.n === n).length < 2,
  (s, n) => s.date.getTime() !== n,
  (s, _, item) => s.list.includes(item) || s.set.has(item),
];

test('its verdict always equals that of a full rescan', () => {
  const steps = fc.array(fc.array(operation, { minLength: 1, maxLength: 3 }), { maxLength: 20, size: 'max' });
  fc.assert(
    fc.property(steps, (batches) => {
      const state = track(freshState());
      const pairs = ['list', 'map', 'set', 'record'].flatMap((name) =>
        CONDITIONS.map((condition) => {
          const checkIn = (s) => (item, key) => {
            if (item && !condition(s, item.n, item)) throw new Error(`${item.n} at ${key?.n ?? key}`);
          };
          const items = raw(state)[name];
          const check = checkIn(raw(state));
          const rescan = () =>
            items.forEach
              ? items.forEach(check)
              : Object.keys(items).forEach((key) => check(items[key], key));
          return [each(state[name], checkIn(state)), rescan];
        }),
      );
      for (const batch of batches) {
        for (const step of batch) applyOperation(state, step);
        expect(pairs.map(([incremental]) => verdict(incremental))).toEqual(
          pairs.map(([, rescan]) => verdict(rescan)),
        );
      }
    }),
    { seed: 11, numRuns: 60 },
  );
});

test('only items whose reads changed are rerun', () => {
  const sites = track(new Map(Array.from({ length: 50 }, (_, id) => [id, { name: 'a', twin: id + 100 }])));
  const check = vi.fn((site) => !sites.has(site.twin));
  const rule = each(sites, check);
  const rerun = (change) => {
    check.mockClear();
    change();
    verdict(rule);
    return check.mock.calls.map(([, key]) => key);
  };
  expect(rerun(() => {})).toHaveLength(50);
  expect(rerun(() => (sites.get(3).name = 'unread'))).toEqual([]);
  expect(rerun(() => (sites.get(3).twin = 200))).toEqual([3]);
  expect(rerun(() => sites.set(103, { twin: 0.5 }))).toEqual([103]);
  expect(rerun(() => sites.set(200, { twin: 0.5 })).sort()).toEqual([200, 3]);
  expect(verdict(rule)).toContain('Item 3 fails');
});

test('an item that reads what cannot be seen into is rerun each time', () => {
  class Box {
    #n = 0;
    get n() {
      return this.#n;
    }
    bump() {
      this.#n++;
    }
  }
  const [box, bytes] = [new Box(), new Uint8Array(1)];
  const items = track([{ box }, { bytes }]);
  const rule = each(items, (item) => !(item.box?.n ?? item.bytes[0]));
  rule();
  bytes[0] = 1;
  expect(rule).toThrow('Item 1');
  box.bump();
  expect(rule).toThrow('Item 0');
});

test('so is an item that calls a stored function', () => {
  let open = true;
  const gates = track([[() => open], {}]);
  gates[1][0] = () => open;
  const rules = [0, 1].map((wanted) => each(gates, (gate, index) => index !== wanted || gate[0]()));
  expect(rules.map(verdict)).toEqual(['holds', 'holds']);
  open = false;
  expect(rules.map(verdict)).not.toContain('holds');
});

test("a class instance's methods may change what is tracked", () => {
  class Cart {
    lines = [];
    add() {
      this.lines.push(1);
    }
  }
  const carts = track([new Cart()]);
  const rule = each(carts, (cart) => cart.lines.length < 1);
  rule();
  carts[0].add();
  expect(rule).toThrow();
});

test('it works as diagnostics, through leaks and arguments, with the culprit named', () => {
  const sites = track(new Map([[1, { name: 'HQ', parentId: null }]]));
  const org = watch({
    getSites: () => sites,
    move(site, parentId) {
      site.parentId = parentId;
    },
    diagnostics: each(sites, (site) =>
      assert(site.parentId === null || sites.has(site.parentId), `Parent site of ${site.name} must exist.`),
    ),
  });
  const hq = org.getSites().get(1);
  hq.parentId = 100;
  expect(thrownBy(() => org.getSites()).violation.write).toMatchObject({
    path: 'getSites().get(1).parentId',
    after: 100,
  });
  org.move(hq, null);
  expect(() => org.move(hq, 5)).toThrow('Parent site of HQ');
  expect(heard.map(({ kind }) => kind)).toEqual(['invariant', 'invariant']);
});

test('checkAll says when the incremental run missed a failure', () => {
  let max = 5;
  const list = track([3]);
  const owner = watch(
    { touch() {} },
    { name: 'untracked', invariants: { small: each(list, (n) => n < max) } },
  );
  max = 1;
  owner.touch();
  expect(checkAll().find(({ subject }) => subject === 'untracked').note).toContain('not tracked');
  max = 5;
  expect(() => owner.touch()).not.toThrow();
});

test('tracked state does not keep a check alive', async () => {
  const list = track([{ n: 1 }]);
  const reference = (() => {
    const check = (item) => item.n > 0;
    each(list, check)();
    return new WeakRef(check);
  })();
  await collectGarbage(reference);
  expect(reference.deref()).toBeUndefined();
  expect(++list[0].n).toBe(2);
});

test('misuse gets a clear error', () => {
  expect(() => each([], () => true)).toThrow('tracked state');
  expect(() => track(5)).toThrow('Map, Set, array or object');
});

test('a member that has left a Set is let go', async () => {
  const members = track(new Set());
  const rule = each(members, (member) => member.n > 0);
  const reference = (() => {
    const member = { n: 1 };
    members.add(member);
    rule();
    members.delete(member);
    return new WeakRef(member);
  })();
  rule();
  await collectGarbage(reference);
  expect(reference.deref()).toBeUndefined();
});

test('an item that leaves and returns is checked once, by each check', () => {
  const map = track(new Map([[NaN, 1]]));
  const checks = [vi.fn(), vi.fn()];
  const rules = checks.map((check) => each(map, check));
  const runAll = () => rules.forEach((rule) => rule());
  runAll();
  map.delete(NaN);
  rules[0]();
  map.set(NaN, 2);
  runAll();
  map.set(NaN, 3);
  runAll();
  expect(checks.map(({ mock }) => mock.calls.map(([item]) => item))).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);
});
