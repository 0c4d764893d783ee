import { deepStrictEqual } from 'node:assert';
import { EventEmitter } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { reactive } from 'vue';
import { checkAll, contract, watch } from 'holdfast';
import { collectGarbage, heard, here, pause, stopListening, thrownBy } from '../../../tools/test-setup.ts';

const balanced = { inPlace: true, invariants: { balanced: (pair) => pair.left + pair.right === 0 } };

const newPairClass = () =>
  class Pair {
    #scale = 1;
    left = 0;
    right = 0;
    constructor(start = 0) {
      this.addLeft(start);
      this.addRight(-start);
    }
    addLeft(n) {
      this.left += n * this.#scale;
    }
    addRight(n) {
      this.right += n;
    }
    move(n) {
      this.addLeft(n);
      this.addRight(-n);
      return this;
    }
    set both(n) {
      this.left = this.right = n;
    }
    _move(n) {
      this.addLeft(n);
      this.addRight(-n);
    }
    async moveSlowly(n) {
      await pause();
      this.addLeft(n);
      await pause();
      this.addRight(-n);
    }
    async _moveSlowly(n) {
      await pause();
      this.addLeft(n);
      await pause();
      this.addRight(-n);
    }
    moveInSteps(n) {
      return pause()
        .then(() => this.addLeft(n))
        .then(() => pause())
        .then(() => this.addRight(-n));
    }
    moveLater(n) {
      setTimeout(() => {
        this.addLeft(n);
        this.addRight(-n);
      });
    }
    startSlowMove(n) {
      void this.moveSlowly(n);
    }
    slipLater() {
      setTimeout(() => this.addLeft(1));
    }
    pushOnto(other) {
      other.addLeft(1);
    }
  };

const ways = {
  'an instance': () => watch(new (newPairClass())(1), balanced),
  'a class': () => new (watch(newPairClass(), balanced))(1),
};

describe.each(Object.entries(ways))('%s', (_, create) => {
  test.each([true, false])(
    'a call or setter that breaks a rule throws at its line (listening: %s)',
    (listening) => {
      if (!listening) stopListening();
      const pair = create();
      expect(pair.move(1).move(2)).toBe(pair);
      const [error, line] = [thrownBy(() => pair.addLeft(1)), here()];
      expect(error.violation).toMatchObject({
        subject: 'Pair',
        location: { line },
        firstSeen: { name: 'addLeft(1)' },
      });
      expect(error.violation.blame).toBe(listening ? 'callee' : undefined);
      pair.both = 0;
      expect(() => (pair.both = 1)).toThrow('balanced');
    },
  );

  test.each(['_move', 'moveSlowly', '_moveSlowly', 'moveInSteps', 'moveLater', 'startSlowMove'])(
    'its own code raises no false alarm: %s',
    async (method) => {
      const pair = create().move(1);
      pair[method](5);
      await vi.waitFor(() => expect(pair.right).toBe(-7));
      await pause();
      expect([pair.move(0).left, heard]).toEqual([7, []]);
    },
  );

  test('its own timer that leaves a rule broken is reported, and not thrown', async () => {
    create().slipLater();
    await pause(5);
    expect(heard).toMatchObject([{ blame: 'callee', firstSeen: { name: 'addLeft(1)' } }]);
  });

  test("another instance's method is an outsider", () => {
    const pair = create();
    expect(() => new pair.constructor().pushOnto(pair)).toThrow('balanced');
  });

  test('it is checked through the proxy that Vue puts around it', () => {
    const plain = watch(
      {
        n: 0,
        add() {
          this.n++;
        },
      },
      { inPlace: true, invariants: { zero: (o) => !o.n } },
    );
    expect(() => reactive(plain).add()).toThrow('zero');
    expect(() => reactive(create()).addRight(1)).toThrow('balanced');
  });
});

test('the object stays what it was, and other instances stay unchecked', () => {
  const Pair = newPairClass();
  const [pair, other] = [new Pair(1), new Pair(1)];
  expect(watch(pair, balanced)).toBe(pair);
  deepStrictEqual(pair, other);
  expect([
    Reflect.ownKeys(pair),
    JSON.stringify(pair),
    structuredClone(pair),
    pair.move,
    pair.move.name,
  ]).toEqual([['left', 'right'], JSON.stringify(other), { left: 1, right: -1 }, Pair.prototype.move, 'move']);
  other.addLeft(1);
  expect(heard).toEqual([]);
});

test('inherited enumerable methods stay in for…in, in their order', () => {
  function Old() {}
  Object.assign(Old.prototype, { a() {}, Model: class {}, b() {} });
  const keysOf = (object) => {
    const keys = [];
    for (const key in object) keys.push(key);
    return keys;
  };
  expect(keysOf(watch(new Old(), { inPlace: true }))).toEqual(['a', 'Model', 'b']);
});

test('arguments, results and promises are untouched', () => {
  const echo = watch({ echo: (value) => value }, { inPlace: true });
  for (const value of [{}, Object.freeze([{}]), new Set(), Promise.resolve(), echo, echo.echo])
    expect(echo.echo(value)).toBe(value);
});

test('an async method rejects, and a promise that a plain one returns is waited for', async () => {
  const create = () =>
    watch(
      {
        n: 0,
        async slip() {
          await pause();
          this.n = 1;
        },
        slipInThen() {
          return pause().then(() => (this.n = 1));
        },
      },
      { inPlace: true, invariants: { zero: ({ n }) => !n } },
    );
  await expect(create().slip()).rejects.toThrow('zero');
  await expect(create().slipInThen()).resolves.toBe(1);
  expect(heard.map(({ blame }) => blame)).toEqual(['callee', 'callee']);
});

test('methods that start with _, and those in except, are left alone', () => {
  const Pair = newPairClass();
  const { _move, addLeft } = Pair.prototype;
  const pair = watch(new Pair(), { ...balanced, except: ['addLeft'] });
  expect([pair._move, pair.addLeft]).toEqual([_move, addLeft]);
  const strict = watch(new Pair(), balanced);
  pair.addLeft(1);
  pair.addRight(-1);
  expect(heard).toEqual([]);
  expect(() => strict.addLeft(1)).toThrow('balanced');
});

test("a class's rules reach subclasses, factories and clones, but not an instance whose constructor threw", () => {
  const Pair = watch(newPairClass(), { ...balanced, name: 'heirs' });
  class Sub extends Pair {
    constructor(fail) {
      super();
      this.addLeft(1);
      if (fail) throw new RangeError();
      this.addRight(-1);
    }
    static create() {
      return new this();
    }
    shift() {
      super.addLeft(1);
      super.addRight(-1);
    }
  }
  expect(() => new Sub(true)).toThrow(RangeError);
  const sub = Sub.create();
  sub.shift();
  sub.shift();
  expect([heard, checkAll().filter(({ subject }) => subject === 'heirs')]).toEqual([[], []]);
  expect(() => sub.addLeft(1)).toThrow('balanced');
});

test('a constructor may watch this and go on', async () => {
  class Late extends newPairClass() {
    constructor() {
      super();
      this.left = 1;
      watch(this, balanced);
      this.addRight(-2);
      this.addLeft(1);
    }
  }
  const late = new Late();
  await pause();
  expect(heard).toEqual([]);
  expect(() => late.addLeft(1)).toThrow('balanced');
});

test('arrow fields and contracts are methods; a given callback and an unsubscribed handler keep their identity', () => {
  const [bus, callback] = [new EventEmitter(), () => {}];
  class Widget {
    n = 0;
    onDone = callback;
    down = () => this.n--;
    drop = contract({}, () => this.n--);
    onTick = () => this.n++;
    constructor() {
      bus.on('tick', this.onTick);
    }
    close() {
      bus.off('tick', this.onTick);
    }
  }
  const create = () => watch(new Widget(), { inPlace: true, invariants: { positive: ({ n }) => n >= 0 } });
  const widget = create();
  widget.close();
  expect([widget.onDone, bus.listenerCount('tick')]).toEqual([callback, 0]);
  expect(create().down).toThrow('positive');
  expect(create().drop).toThrow('positive');
});

test.each([
  ['a Map', new Map(), (map) => map.set(1, 1)],
  ['a Set', new Set(), (set) => set.add(1)],
  ['an array', [], (list) => list.push(1)],
  ['an heir of Array', new (class extends Array {})(), (list) => list.unshift(1)],
])('%s is checked, and the built-in prototypes are not touched', (_, collection, change) => {
  watch(collection, { inPlace: true, invariants: { empty: (it) => !(it.size ?? it.length) } });
  expect(Object.keys(collection)).toEqual([]);
  expect(() => change(collection)).toThrow('empty');
  for (const fn of [Map.prototype.set, Set.prototype.add, Array.prototype.push, Array.prototype.unshift])
    expect(Function.prototype.toString.call(fn)).toContain('native code');
});

test('a frozen instance can be watched; what cannot gets a clear error', () => {
  class Box {
    #n = 0;
    add() {
      this.#n++;
    }
    get n() {
      return this.#n;
    }
  }
  const box = watch(Object.freeze(new Box()), { inPlace: true, invariants: { zero: ({ n }) => !n } });
  expect(() => box.add()).toThrow('zero');
  expect(() => watch(Object.freeze({ add() {} }), { inPlace: true })).toThrow(/frozen.*add\(\)/);
  expect(() => watch(() => {}, { inPlace: true })).toThrow('function cannot be watched in place');
  expect(() => watch({}, { except: ['a'] })).toThrow('needs inPlace');
  expect(() => watch({}, { inPlace: true, except: 'a' })).toThrow('array of method names');
});

test('it keeps nothing alive', async () => {
  const Pair = newPairClass();
  const reference = (() => new WeakRef(watch(new Pair(), balanced).move(1)))();
  await collectGarbage(reference);
  expect(reference.deref()).toBeUndefined();
});
