import fc from 'fast-check';
import { expect, test } from 'vitest';
import { watch, watchStore } from 'holdfast';
import { heard, pause } from '../../../tools/test-setup.ts';
import { libraries } from './library-operations.ts';

const steps = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.nat(4)), { maxLength: 25, size: 'max' });

const see = (target, options) =>
  target.$id ? (watchStore(target, options), target) : watch(target, { ...options, inPlace: true });

/** With `wait`, the checks that were put off run after some of the steps, and at the end. */
async function play(create, chosen, wait) {
  const transcript = [];
  const [operations, stateOf] = create((...values) => transcript.push(structuredClone(values)));
  for (const [index, a, b] of chosen) {
    try {
      transcript.push(structuredClone(operations[index % operations.length](a, b)));
    } catch (error) {
      transcript.push(`${error.name}: ${error.message}`);
    }
    if (wait && a === b) await undefined;
  }
  await wait?.();
  return [transcript, stateOf()];
}

test.each(Object.entries(libraries))('%s gives the same results watched in place', async (_, load) => {
  let checks = 0;
  // It reads the state, as a real rule would, so that a reactive library would take note.
  const readsEverything = (object) => void (checks++, Object.values(object).map((value) => value?.length));
  const plain = load((target) => target);
  const options = { invariants: { readsEverything } };
  const watched = load((target) => see(target, options));
  await fc.assert(
    fc.asyncProperty(
      steps,
      async (chosen) => void expect(await play(watched, chosen)).toEqual(await play(plain, chosen)),
    ),
    { seed: 13, numRuns: 30 },
  );
  expect(checks).toBeGreaterThan(300);
  expect(heard).toEqual([]);
});

/** Rules that break and recover again and again under each library's operations. */
const failingRules = {
  Yjs: (type) => (type._length || type._map?.size || type.share?.size || 0) % 2 === 0,
  Vue: (cart) => cart.items.length % 2 === 0 && cart.sum() < 100,
  MobX: (cart) => cart.items.length % 2 === 0 && cart.sum() < 100,
  Pinia: (store) => store.items.every(({ qty }) => qty !== 1) && store.total < 100,
};

test.each(Object.entries(failingRules))(
  '%s gives the same results while its rules fail',
  async (name, rule) => {
    const options = { mode: 'report', invariants: { rule } };
    const plain = libraries[name]((target) => target);
    const watched = libraries[name]((target) => see(target, options));
    for (const chosen of fc.sample(steps, { seed: 24, numRuns: 20 })) {
      expect(await play(watched, chosen, pause)).toEqual(await play(plain, chosen, pause));
    }
    expect(heard.length).toBeGreaterThan(10);
  },
);
