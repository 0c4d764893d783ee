// A check that is put off is made up, and blames only what is proven.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { checkAll, watch } from 'holdfast';
import { heard, here, pause, takeWarnings } from '../../../tools/test-setup.ts';
import { checkObjects, isTraced, liveSubjects, removeSubject } from '../../core/src/index.ts';

const forever = () => new Promise(() => {});
const traced = isTraced(String((object) => object.n++));
// Tracing does not see this write, as it would not see a dependency's.
const writeUnseen = new Function('object', 'key', 'value', 'object[key] = value');

afterEach(() => liveSubjects().forEach(({ id }) => removeSubject(id)));

const newGameClass = () =>
  class Game {
    hp = 1;
    frames = 0;
    async loop() {
      await pause();
      this.frames++;
      await forever();
    }
    async hit() {
      await pause();
      this.hp = -1;
    }
    async load(gate) {
      await gate;
      this.frames = 5;
    }
    async maybeReset(gate, reset) {
      await gate;
      if (reset) this.hp = 1;
    }
    async respawn(gate) {
      await pause();
      this.hp = -1;
      await gate;
      this.hp = 1;
    }
  };

const rules = { 'its argument': () => (game) => game.hp >= 0, 'a closure': (game) => () => game.hp >= 0 };

describe.each([false, true])('inPlace: %s', (inPlace) => {
  describe.each(Object.entries(rules))('a rule that reads %s', (_, ruleOf) => {
    function newGame() {
      const original = new (newGameClass())();
      return [
        watch(original, { inPlace, mode: 'report', invariants: { alive: ruleOf(original) } }),
        original,
      ];
    }

    test('a call that never settles does not hide what a finished one broke', async () => {
      const [game] = newGame();
      void game.loop();
      await game.hit();
      expect([checkAll().length, heard.length, heard[0].firstSeen.name]).toEqual([1, 1, 'hit()']);
    });

    test('a call that may be half-way is not judged, and the end of a test says so', async () => {
      const [game] = newGame();
      let finish;
      const respawning = game.respawn(new Promise((resolve) => (finish = resolve)));
      await game.load(pause(5));
      expect(checkAll()).toEqual([]);
      checkObjects('end');
      expect(takeWarnings()).toEqual([expect.stringContaining('Invariant "alive" of Game was not judged')]);
      finish();
      await respawning;
      expect(heard).toEqual([]);
    });

    test('overlapping calls of one correct method raise nothing', async () => {
      const [game] = newGame();
      const first = game.respawn(pause(5));
      const second = first.then(() => pause()).then(() => undefined);
      await Promise.all([first, game.respawn(second)]);
      expect(heard).toEqual([]);
    });

    test('an async call whose assignment did not run is not blamed', async () => {
      const [game, original] = newGame();
      const waiting = game.maybeReset(pause(), false);
      writeUnseen(original, 'hp', -1);
      await waiting;
      expect(heard.map(({ blame }) => blame)).toEqual([undefined]);
    });

    test('an async call that only waited is not blamed', async () => {
      const [game, original] = newGame();
      const [loading, line] = [game.load(pause(5)), here()];
      await pause();
      writeUnseen(original, 'hp', -1);
      await loading;
      expect(heard).toMatchObject([{ changedBetween: true }]);
      expect([heard[0].blame, heard[0].location.line === line]).toEqual([undefined, false]);
    });
  });

  test('a call that never settles does not hide a write from outside', async () => {
    const original = new (newGameClass())();
    const game = watch(original, { inPlace, mode: 'report', invariants: { alive: ({ hp }) => hp >= 0 } });
    void game.loop();
    await pause(5);
    writeUnseen(original, 'hp', -1);
    expect(checkAll()).toMatchObject([{ rule: 'alive' }]);
  });
});

test('a correct async call is not blamed for the half-done work of one that uses a helper', async () => {
  const shift = new Function('pair', 'side', 'n', 'pair[side] += n');
  class Pair {
    left = 0;
    right = 0;
    async move(gate) {
      this.left++;
      await gate;
      this.right--;
    }
    async moveByHelper(gate) {
      await undefined;
      shift(this, 'left', 1);
      await gate;
      shift(this, 'right', -1);
    }
  }
  const pair = watch(new Pair(), { inPlace: true, invariants: { even: (it) => it.left + it.right === 0 } });
  await pair.moveByHelper(pair.move(pause()));
  expect(heard).toEqual([]);
});

test('an own async function with no wrapper may be half-way across an await', async () => {
  class Pair {
    left = 0;
    right = 0;
    async _move() {
      this.left++;
      await undefined;
      await undefined;
      this.right--;
    }
  }
  await watch(new Pair(), { inPlace: true, invariants: { even: (it) => it.left + it.right === 0 } })._move();
  await pause();
  expect(heard).toEqual([]);
});

test('a call that is taken for the object’s own async code is reported later', async () => {
  class Meter {
    n = 0;
    take() {
      this.n--;
    }
    async _drain() {
      await pause();
      this.take();
    }
  }
  const meter = watch(new Meter(), { inPlace: true, invariants: { natural: ({ n }) => n >= 0 } });
  await meter._drain();
  expect(heard).toEqual([]);
  await vi.waitFor(() => expect(heard).toMatchObject([{ firstSeen: { name: 'take()' } }]), 20_000);
});

test.each([
  ['directly', (parent) => parent?.adopt()],
  ['through a helper', (parent) => [parent].forEach((each) => each?.adopt())],
])('a call that another instance’s constructor makes %s is checked', async (_, join) => {
  class Branch {
    kids = 0;
    constructor(parent, direct) {
      if (direct) parent.adopt();
      else join(parent);
    }
    adopt() {
      this.kids--;
    }
  }
  watch(Branch, { inPlace: true, mode: 'report', invariants: { natural: ({ kids }) => kids >= 0 } });
  for (const direct of [true, false]) new Branch(new Branch(), direct);
  await pause();
  expect(heard).toHaveLength(2);
});

describe.runIf(traced)('an instance of a watched class', () => {
  function newCartClass() {
    class Cart {
      constructor(items, total) {
        Object.assign(this, { items, total });
      }
      open(total) {
        this.total = total;
      }
    }
    const sum = ({ items, total }) => total === items.reduce((all, { price }) => all + price, 0);
    return watch(Cart, { inPlace: true, invariants: { sum } });
  }

  test('is checked before its first call', async () => {
    const Cart = newCartClass();
    const cart = new Cart([{ price: 4 }], 4);
    const [, line] = [(cart.items[0].price = 2), here()];
    await pause();
    expect(heard).toMatchObject([{ blame: 'writer', location: { line }, write: { path: 'items[0].price' } }]);
  });

  test('that is made broken is reported at its new', async () => {
    const Cart = newCartClass();
    const line = here() + 1;
    void new Cart([{ price: 4 }], 5);
    await pause();
    expect(heard).toMatchObject([{ location: { line }, firstSeen: { name: 'new Cart' } }]);
  });

  test('may be completed by the async work that its constructor starts', async () => {
    class Db {
      rows = null;
      constructor() {
        this.ready = this._open();
      }
      async _open() {
        await pause();
        this.rows = [];
      }
    }
    watch(Db, { inPlace: true, invariants: { open: ({ rows }) => rows !== null } });
    const db = new Db();
    await db.ready;
    expect(heard).toEqual([]);
  });

  test('may be completed by the code that made it', async () => {
    const Cart = newCartClass();
    const cart = new Cart([], undefined);
    cart.items.push({ price: 4 });
    cart.open(4);
    await pause();
    expect(heard).toEqual([]);
  });
});

test.each([null, 0, '', NaN])('an invariant that returns %j passes, with one warning', (result) => {
  const invariants = { found: () => result };
  for (const name of ['first', 'second']) watch({ touch() {} }, { name, invariants }).touch();
  expect([heard, takeWarnings()]).toEqual([
    [],
    [expect.stringMatching(/"found" of first returned .*counts as passing/)],
  ]);
});
