import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { assert, configure, contract, is, watch, watchStore } from 'holdfast';
import { heard, here, thrownBy } from '../../../tools/test-setup.ts';

const open = (leak = 0) => ({
  balance: 10,
  withdraw: contract(
    {
      args: [is.numberGT(0)],
      requires: {
        'funds suffice'(amount) {
          return amount <= this.balance;
        },
      },
      old() {
        return this.balance;
      },
      ensures: (result, old, amount) => result === old - amount,
      returns: z.number(),
    },
    function withdraw(amount) {
      return (this.balance -= amount + leak);
    },
  ),
});

test('it keeps this, name and length', () => {
  const account = open();
  expect([account.withdraw(3), account.withdraw.name, account.withdraw.length]).toEqual([7, 'withdraw', 1]);
});

test("arguments and preconditions are the caller's fault, at the caller's line", () => {
  const account = watch(open());
  const [error, line] = [thrownBy(() => account.withdraw(11)), here()];
  expect(error.violation).toMatchObject({
    kind: 'precondition',
    blame: 'caller',
    subject: 'withdraw',
    message: 'Precondition failed: funds suffice',
    location: { line },
  });
  expect(thrownBy(() => account.withdraw('1')).violation.kind).toBe('argument');
  expect(account.balance).toBe(10);
});

test('an unnamed condition shows its source and the values', () => {
  expect(thrownBy(() => open(1).withdraw(2)).violation).toMatchObject({
    kind: 'postcondition',
    blame: 'callee',
    message:
      'Postcondition failed: (result, old, amount) => result === old - amount\nwith result 7, old 10, arguments (2)',
  });
});

test('an assert in a condition is reported once, as that condition', () => {
  expect(contract({ requires: () => assert(false, 'no') }, () => {})).toThrow('no');
  expect(contract({ requires: () => null }, () => {})).toThrow('Precondition');
  expect(heard.map(({ kind }) => kind)).toEqual(['precondition', 'precondition']);
});

test('async functions reject, and their settled result is checked', async () => {
  const half = contract({ args: [is.number], returns: is.integer }, async (n) => n / 2);
  await expect(half(4)).resolves.toBe(2);
  await expect(half('a')).rejects.toThrow('argument 1');
  const [failing, line] = [half(3), here()];
  await expect(failing).rejects.toMatchObject({ violation: { kind: 'postcondition', location: { line } } });
});

test('report mode carries on', () => {
  configure({ mode: 'report' });
  expect(open().withdraw(11)).toBe(-1);
  expect(heard).toHaveLength(1);
});

test('it is a standard method decorator', () => {
  const { code } = transformSync(
    'class Box { #n = 1; @contract({ requires: (by) => by > 0 }) grow(by) { return this.#n += by; } }',
    { loader: 'ts', target: 'es2022' },
  );
  const box = new Function('contract', `${code}; return new Box()`)(contract);
  expect(box.grow(1)).toBe(2);
  expect(thrownBy(() => box.grow(0)).violation.subject).toBe('grow');
});

test('misuse gets a clear error', () => {
  expect(() => contract({ require: () => true }, () => {})).toThrow('unknown option "require"');
  expect(() => contract({ args: [undefined] }, () => {})).toThrow('args[0]');
  expect(() => contract({}, undefined)).toThrow('needs a function');
  expect(contract({ requires: async () => true }, () => {})).toThrow('is async');
});

test('watchStore checks any store after each update', () => {
  let [state, listener] = [1, undefined];
  const stop = watchStore(
    { getState: () => state, subscribe: (next) => ((listener = next), () => (listener = undefined)) },
    { invariants: { positive: (n) => n > 0 } },
  );
  state = 0;
  const [, line] = [listener(), here()];
  stop();
  expect(heard).toMatchObject([{ rule: 'positive', location: { line } }]);
  expect(listener).toBeUndefined();
});
