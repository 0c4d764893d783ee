import { expect, test } from 'vitest';
import { assert, ObjectDiagnostics, ViolationError } from 'holdfast';
import { heard, here, thrownBy } from '../../../tools/test-setup.ts';

class Ledger {
  #fees = 0;
  total = 0;
  entries = [];
  byName = new Map();
  limits = { max: 100 };
  self = this;
  add(amount) {
    this.total += amount;
    this.#fees++;
    this.entries.push(amount);
    return this;
  }
  get fees() {
    return this.#fees;
  }
  getEntries() {
    return this.entries;
  }
  diagnostics() {
    assert(this.entries.reduce((a, b) => a + b, 0) === this.total, 'Entries must add up.');
    assert(this.limits.max >= this.total && !this.byName.has('x'), () => `Limit is ${this.limits.max}.`);
  }
}
const create = () => new ObjectDiagnostics().addTo(new Ledger());

test('assert throws with its message and line, and builds a message only on failure', () => {
  assert(true, () => expect.unreachable());
  const [error, line] = [thrownBy(() => assert(0, () => 'no')), here()];
  expect(error).toBeInstanceOf(ViolationError);
  expect(error.violation).toMatchObject({ kind: 'assertion', message: 'no', location: { line } });
});

test('ordinary objects work: private fields, Maps, cycles, chains and half-done calls', () => {
  const ledger = create();
  expect(ledger.add(1).add(2)).toBe(ledger);
  expect([ledger.fees, ledger.self.self, ledger.byName.set('a', 1).get('a')]).toEqual([2, ledger, 1]);
  expect(heard).toEqual([]);
});

test.each([
  ['an assignment', (ledger) => (ledger.total = 1)],
  ['a delete', (ledger) => delete ledger.total],
  ['defineProperty', (ledger) => Object.defineProperty(ledger, 'total', { value: 5 })],
  ['a nested write', (ledger) => (ledger.limits.max = -1)],
  ['a push', (ledger) => ledger.entries.push(1)],
  ['a Map write', (ledger) => ledger.byName.set('x', 1)],
  ['a chained call', (ledger) => ledger.add(1).add(200)],
])('%s is checked, and reported once', (_, act) => {
  expect(() => act(create())).toThrow(ViolationError);
  expect(heard).toMatchObject([{ kind: 'invariant', subject: 'Ledger' }]);
});

test('a returned reference is untouched, and corruption through it throws at the next read', async () => {
  const original = new Ledger();
  const ledger = new ObjectDiagnostics().addTo(original);
  expect(ledger.getEntries()).toBe(original.entries);
  ledger.getEntries().push(5);
  await Promise.resolve();
  expect(heard).toEqual([]);
  expect(() => ledger.total).toThrow('Entries must add up.');
  expect(heard[0]).toMatchObject({ firstSeen: { name: 'total' }, lastHeld: { name: 'getEntries()' } });
  expect(heard[0].write).toBeUndefined();
});

test('new on a wrapped class is checked, and so is the instance', () => {
  class Positive {
    constructor(n) {
      this.n = n;
    }
    diagnostics() {
      if (this.n < 0) throw new RangeError('negative');
    }
  }
  const Checked = new ObjectDiagnostics().addTo(Positive);
  expect(() => new Checked(-1)).toThrow(RangeError);
  const one = new Checked(1);
  expect(one instanceof Checked && one instanceof Positive).toBe(true);
  expect(() => (one.n = -1)).toThrow('negative');
  expect(new (class extends Checked {})(2).n).toBe(2);
});
