import fc from 'fast-check';
import { expect, test } from 'vitest';
import { watch } from 'holdfast';
import { heard } from '../../../tools/test-setup.ts';
import { libraries } from './library-operations.ts';

const steps = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.nat(4)), { maxLength: 25, size: 'max' });

function play(create, chosen) {
  const transcript = [];
  const [operations, stateOf] = create((...values) => transcript.push(structuredClone(values)));
  for (const [index, a, b] of chosen) {
    try {
      transcript.push(structuredClone(operations[index % operations.length](a, b)));
    } catch (error) {
      transcript.push(`${error.name}: ${error.message}`);
    }
  }
  return [transcript, stateOf()];
}

test.each(Object.entries(libraries))('%s gives the same results watched in place', (_, load) => {
  let checks = 0;
  // It reads the state, as a real rule would, so that a reactive library would take note.
  const readsEverything = (object) => void (checks++, Object.values(object).map((value) => value?.length));
  const plain = load((target) => target);
  const watched = load((target) => watch(target, { inPlace: true, invariants: { readsEverything } }));
  fc.assert(
    fc.property(steps, (chosen) => void expect(play(watched, chosen)).toEqual(play(plain, chosen))),
    { seed: 13, numRuns: 30 },
  );
  expect(checks).toBeGreaterThan(300);
  expect(heard).toEqual([]);
});
