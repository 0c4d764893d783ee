import { afterEach, beforeEach, expect, vi } from 'vitest';
import { configure, onViolation, type Violation } from 'holdfast';
import { refund } from '../packages/diagnostics/src/evidence/recording.ts';

/** The violations of the current test. */
export const heard: Violation[] = [];

/** Stops listening for the rest of the test. */
export let stopListening: () => void;

const warnings: string[] = [];
const defaults = configure();

beforeEach(() => {
  heard.length = 0;
  stopListening = onViolation((violation) => heard.push(violation));
  vi.spyOn(console, 'warn').mockImplementation((...args) => {
    // Whether a rule is slow depends on the machine, unless the test sets the clock.
    const dependsOnSpeed = / ms a run\./.test(args[0]) && !vi.isMockFunction(performance.now);
    if (!dependsOnSpeed) warnings.push(args.join(' '));
  });
  // What earlier tests recorded must not use up this one's allowance.
  refund();
});

/** The console warnings so far. A warning that a test does not take fails it. */
export function takeWarnings(): string[] {
  return warnings.splice(0);
}

afterEach(async () => {
  await Promise.resolve();
  stopListening();
  configure(defaults);
  expect(takeWarnings()).toEqual([]);
});

export const pause = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

/** The line that this is called from. */
export function here(): number {
  return Number(/:(\d+):\d+\)?$/.exec(new Error().stack!.split('\n')[2]!)![1]);
}

export function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}

/** Collects until `reference` is gone, or gives up. The engine's background compiler can hold an object a while. */
export async function collectGarbage(reference): Promise<void> {
  for (let round = 0; round < 100 && reference.deref(); round++) {
    await new Promise((resolve) => setTimeout(resolve, 20));
    globalThis.gc!();
  }
}
