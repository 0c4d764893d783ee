// A program cannot tell that it is watched, even while a failure is investigated.
import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import { computed, reactive } from 'vue';
import { watch } from 'holdfast';
import { collectGarbage, heard, pause } from '../../../tools/test-setup.ts';
import { record } from '../../core/src/index.ts';

/** Each gives a program's result, with `see` either watching or doing nothing. */
async function compare(program) {
  const plain = await program((target) => target);
  const stop = record(() => {});
  const watched = await program((target, options) => watch(target, { mode: 'report', ...options }));
  stop();
  expect(watched).toEqual(plain);
}

const rulesOver = {
  'its argument': (_, test) => ({ rule: ({ items }) => test(items) }),
  'a closure': (items, test) => ({ rule: () => test(items) }),
};

describe.each(Object.entries(rulesOver))('a rule that reads %s', (_, rulesOf) => {
  test.each([
    ['a Set that grows', () => new Set([1]), (set, n) => n < 4 && set.add(n + 1)],
    ['a Set that shrinks', () => new Set([1, 2, 3, 4]), (set, n) => set.delete(n + 1)],
    [
      'a Map that is cleared and refilled',
      () =>
        new Map([
          [1, 1],
          [2, 2],
        ]),
      (map, n) => n === 1 && (map.clear(), map.set(5, 5).set(6, 6).set(7, 7)),
    ],
    ['an array that is spliced', () => [1, 2, 3, 4], (list, n) => n % 2 && list.splice(0, 1)],
  ])('does not disturb a loop over %s', async (_, create, change) => {
    await compare((see) => {
      const items = create();
      const sizeOf = (it) => it.size ?? it.length;
      const start = sizeOf(items);
      const visited = [];
      const owner = see(
        { items, all: () => items, visit: (n) => visited.push(n) },
        { invariants: rulesOf(items, (it) => sizeOf(it) === start) },
      );
      const leaked = owner.all();
      for (const n of leaked.values()) {
        change(leaked, n);
        owner.visit(n);
      }
      return [visited, [...items]];
    });
    expect(heard.length).toBeGreaterThan(0);
  });

  test('leaves no earlier value in a computed', async () => {
    await compare(async (see) => {
      const items = reactive([{ qty: 2 }, { qty: 3 }]);
      const total = computed(() => items[0].qty + items[1].qty);
      const invariants = rulesOf(items, (it) => it.every(({ qty }) => qty > 0) && total.value < 100);
      const leaked = see({ items, all: () => items }, { invariants }).all();
      leaked[0].qty = -1;
      leaked[1].qty = 4;
      await pause();
      return total.value;
    });
    expect(heard).toHaveLength(1);
  });
});

test('an investigation leaves no earlier value in a getter’s cache', async () => {
  await compare(async (see) => {
    class Cart {
      items = [{ qty: 2 }, { qty: 3 }];
      cached;
      get total() {
        return (this.cached ??= this.items.reduce((sum, { qty }) => sum + qty, 0));
      }
      changeSoon() {
        setTimeout(() => {
          this.cached = undefined;
          this.items[1].qty = 7;
          this.items[0].qty = -1;
        });
      }
    }
    const rule = (cart) => cart.items.every(({ qty }) => qty > 0) && cart.total < 100;
    const cart = see(new Cart(), { inPlace: true, invariants: { rule } });
    cart.changeSoon();
    await pause(5);
    cart.changeSoon();
    return cart.total;
  });
  expect(heard).toHaveLength(1);
});

describe.each([false, true])('between two writes from outside (inPlace: %s)', (inPlace) => {
  test.each([
    [
      'a list that is relinked',
      () => ({ head: { next: { next: null } } }),
      (list, step) => {
        for (let node = list.head; node && step(); node = node.next);
      },
      (list) => {
        const [first, second] = [list.head, list.head.next];
        second.next = first;
        first.next = null;
        list.head = second;
      },
    ],
    [
      'a tree that is rerooted by ids',
      () => new Map(Object.entries({ a: null, b: 'a' })),
      (parents, step) => {
        for (let id = 'b'; id && step(); id = parents.get(id));
      },
      (parents) => {
        parents.set('a', 'b');
        parents.set('b', null);
      },
    ],
  ])('no rule runs on %s', async (_, create, walk, change) => {
    const state = create();
    let steps = 0;
    const ends = () => walk(state, () => ++steps < 1000);
    change(watch({ get: () => state }, { inPlace, invariants: { ends } }).get());
    await pause();
    expect([steps < 100, heard]).toEqual([true, []]);
  });

  test('no rule fills a cache that was marked as stale', async () => {
    await compare(async (see) => {
      const cart = { items: [3], isStale: true, cached: 0 };
      function total() {
        if (cart.isStale) [cart.cached, cart.isStale] = [cart.items.reduce((a, b) => a + b), false];
        return cart.cached;
      }
      const leaked = see({ get: () => cart }, { inPlace, invariants: { small: () => total() < 100 } }).get();
      leaked.isStale = true;
      leaked.items.push(4);
      await pause();
      return total();
    });
  });
});

test('what a failing rule leaves in a cache can still be written', async () => {
  const byId = new Map();
  const rule = ({ items }) => items.every((item) => (byId.set(item.id, item), item.qty > 0));
  const items = [{ id: 1, qty: 0 }];
  watch({ items }, { mode: 'report', invariants: { rule } });
  byId.get(1).qty = 9;
  await pause();
  expect([items[0].qty, heard.length]).toEqual([9, 1]);
});

test.each([false, true])('RegExp.$1 and its like stay as they were (inPlace: %s)', async (inPlace) => {
  await compare((see) => {
    const state = { pages: [], n: 0 };
    const book = see(Object.assign(state, { note() {} }), {
      inPlace,
      invariants: { small: ({ n }) => n < 5 },
    });
    /(?<=(p)\. )(\d+)-(x)?(\d+)/.test('see p. 12-34 here');
    book.pages.push(RegExp.$2);
    book.n = 7;
    book.note({ password: 1 });
    return [
      RegExp.$1,
      RegExp.$2,
      RegExp.$3,
      RegExp.$4,
      RegExp.lastMatch,
      RegExp.lastParen,
      RegExp.leftContext,
      RegExp.rightContext,
    ];
  });
  expect(heard).toHaveLength(1);
});

test.each([
  ['is undefined, as in Firefox before any match', () => undefined],
  [
    'throws',
    () => {
      throw new TypeError('No last match');
    },
  ],
])('a failure is reported when RegExp.lastMatch %s', (_, lastMatch) => {
  const book = watch({ n: 0 }, { mode: 'report', invariants: { small: ({ n }) => n < 5 } });
  const getter = vi.spyOn(RegExp, 'lastMatch', 'get').mockImplementation(lastMatch);
  try {
    book.n = 7;
  } finally {
    getter.mockRestore();
  }
  expect(heard.map(({ blame }) => blame)).toEqual(['writer']);
});

test('recording a write runs no getter and fires no get trap', async () => {
  await compare((see) => {
    const reads = [];
    class Money {
      get [Symbol.toStringTag]() {
        return reads.push('tag');
      }
    }
    const heir = Object.create(new Proxy({}, { get: (_, key) => void reads.push(key) }));
    const lazy = Object.defineProperty([], 0, { get: () => reads.push('item'), configurable: true });
    const fill = function () {
      this.values = [new Money(), heir];
      lazy.length = 1;
      lazy.unshift();
    };
    see({ fill }, { inPlace: true, invariants: { fine: () => true } }).fill();
    return reads;
  });
});

describe('in place', () => {
  test.each([EventEmitter, EventTarget, Readable])('the prototypes of $name are not touched', (Base) => {
    const methodsOf = (type) =>
      [type, EventEmitter].map(({ prototype }) => Object.getOwnPropertyDescriptors(prototype));
    const before = methodsOf(Base);
    class Room extends Base {
      n = 0;
      leave() {
        this.n--;
      }
    }
    const options = { inPlace: true, invariants: { natural: ({ n = 0 }) => n >= 0 } };
    const room = watch(new Room(), options);
    watch(new Base(), options);
    expect(methodsOf(Base)).toEqual(before);
    expect(() => room.leave()).toThrow('natural');
  });

  test('the prototypes of generators and iterators are not touched', () => {
    for (const iterator of [(function* () {})(), [].values()]) {
      const { next } = iterator;
      expect(watch(iterator, { inPlace: true }).next).toBe(next);
    }
  });

  test('a handler that a constructor subscribes can be unsubscribed from outside', () => {
    const bus = new EventEmitter();
    class View {
      onTick = () => this;
      constructor() {
        bus.on('tick', this.onTick);
      }
    }
    watch(View, { inPlace: true });
    const view = new View();
    expect(bus.off('tick', view.onTick).listenerCount('tick')).toBe(0);
  });

  test('a method stays the same function as each of its aliases, which are checked too', () => {
    class Bag {
      n = 0;
      take() {
        this.n--;
      }
    }
    class Sack extends Bag {}
    Bag.prototype[Symbol.iterator] =
      Bag.prototype._take =
      Bag.prototype.drop =
      Sack.prototype.grab =
        Bag.prototype.take;
    const sack = watch(new Sack(), { inPlace: true, invariants: { natural: ({ n }) => n >= 0 } });
    expect(new Set([sack.take, sack.drop, sack.grab, sack._take, sack[Symbol.iterator]]).size).toBe(1);
    expect(() => sack.grab()).toThrow('natural');
  });
});

test.each([false, true])('a lazy promise is returned as it is, and not started (inPlace: %s)', (inPlace) => {
  let started = 0;
  class Query extends Promise {
    then(...handlers) {
      started++;
      return super.then(...handlers);
    }
  }
  const query = new Query((resolve) => resolve());
  const repository = watch({ find: () => query }, { inPlace, invariants: { fine: () => true } });
  expect([repository.find() === query, started]).toEqual([true, 0]);
});

test.each([false, true])(
  'a promise whose class takes no executor is returned as it is (inPlace: %s)',
  (inPlace) => {
    class Deferred extends Promise {
      constructor() {
        super(() => {});
      }
    }
    const deferred = new Deferred();
    expect(watch({ wait: () => deferred }, { inPlace }).wait() === deferred).toBe(true);
  },
);

test('a library whose untrack does nothing, as a mock does, is not used', () => {
  globalThis[Symbol.for('holdfast.libraries.1')].add({ untrack() {} });
  expect(() => watch({}, { invariants: { never: () => false } })).toThrow('"never"');
});

test('a new instance is not kept alive', async () => {
  class Session {}
  const reference = new WeakRef(new Session());
  await collectGarbage(reference);
  expect(reference.deref()).toBeUndefined();
});
