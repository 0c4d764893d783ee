// Run as a child, which must fail: each title says what should become of its test.
import { assert, is, watch } from 'holdfast';
import { explore } from 'holdfast/explore';
import { holdfast } from 'holdfast/vitest';
import { expect, test } from 'vitest';

test('fails: a caught assertion', () => {
  expect(() => assert(false, 'Caught, but seen.')).toThrow();
});

let kept;
test('fails: what only checkAll finds', () => {
  const state = { n: 1 };
  kept = watch(state, { invariants: { positive: ({ n }) => n > 0 } });
  state.n = -1;
});

test('passes: an earlier failure is not blamed on it', () => {
  expect(kept.n).toBe(-1);
});

const newGame = () =>
  watch(
    {
      hp: 1,
      loop: () => new Promise(() => {}),
      async hit(next) {
        await null;
        this.hp = -1;
        await next;
      },
    },
    { inPlace: true, mode: 'report', invariants: { alive: ({ hp }) => hp >= 0 } },
  );

test('fails: a lasting failure beside a call that never settles', async () => {
  const game = newGame();
  game.loop();
  await game.hit();
});

test('passes: a call that is still half-way, which is said', async () => {
  kept = newGame();
  kept.hit(new Promise(() => {}));
  await null;
});

test('passes: an expected violation', () => {
  holdfast.expect({ kind: 'argument' });
  is.valid(is.string, [1]);
  expect(holdfast.violations()).toHaveLength(1);
});

test('fails: an expected violation that never comes', () => {
  holdfast.expect(/never/);
});

test('passes: the trial runs of a search', async () => {
  const create = () => ({
    n: 0,
    add(n) {
      this.n += n;
    },
    diagnostics() {
      return this.n < 5;
    },
  });
  expect((await explore(create, { calls: { add: [is.integer] }, seed: 1 })).ok).toBe(false);
});
