import fc, { type Arbitrary } from 'fast-check';
import { checkOptions } from '../../core/src/index.ts';
import { stepsFor, type Step } from './methods.ts';
import { inSandbox } from './sandbox.ts';
import { Search } from './search.ts';
import { createSubject } from './trial.ts';
import type { ExploreOptions, ExploreResult } from './types.ts';
import { writeTest } from './write-test.ts';

const OPTIONS = [
  'calls',
  'seed',
  'runs',
  'maxCalls',
  'timeoutMs',
  'signal',
  'assertsAreBugs',
  'from',
  'onProgress',
];
const MAX_CALLS_LIMIT = 10_000;
/** How many sequences to try for one that is shorter than the best so far. */
const SHORTER_RUNS = 1500;

function requireWhole(name: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): void {
  if (!Number.isInteger(value) || value < min || value > max)
    throw new TypeError(`explore: ${name} must be an integer from ${min} to ${max}`);
}

/**
 * Shrinking stops where dropping any one call loses the failure, which may not be the shortest way to it. So this
 * searches again, among the methods that mattered, for a sequence one call shorter.
 */
async function shorten(search: Search, steps: Map<string, Arbitrary<Step>>, seed: number): Promise<void> {
  for (let length = Infinity; search.best && search.best.calls.length < length && !search.stopped;) {
    // With the values fixed, dropping a call no longer changes which earlier values the later ones pick.
    await search.try(fc.subarray(search.best.steps), seed, 30, [[search.best.steps]]);
    const { calls } = search.best;
    length = calls.length;
    if (length < 2) return;
    const mattered = fc.oneof(...calls.map(({ method }) => steps.get(method)!));
    const last = steps.get(calls.at(-1)!.method)!;
    const sequences = fc
      .tuple(fc.array(mattered, { minLength: length - 2, maxLength: length - 2 }), last)
      .map(([start, end]) => [...start, end]);
    await search.try(sequences, seed + length, SHORTER_RUNS);
  }
}

/** Searches for the shortest sequence of calls that breaks the contracts of the object that `create` returns. */
export async function explore(
  create: () => object | Promise<object>,
  options: ExploreOptions = {},
): Promise<ExploreResult> {
  if (typeof create !== 'function')
    throw new TypeError('explore needs a function that returns a fresh object');
  checkOptions('explore', options, OPTIONS);
  const {
    seed = Math.floor(Math.random() * 2 ** 31),
    runs = 1000,
    maxCalls = 20,
    timeoutMs = 10_000,
  } = options;
  requireWhole('seed', seed, Number.MIN_SAFE_INTEGER);
  requireWhole('runs', runs, 1);
  requireWhole('maxCalls', maxCalls, 1, MAX_CALLS_LIMIT);
  if (!(timeoutMs > 0)) throw new TypeError('explore: timeoutMs must be a positive number');

  const [first, second] = await inSandbox(
    async () => [await createSubject(create), await createSubject(create)] as const,
  );
  if (first === second)
    throw new TypeError('create returned the same object twice, but each run needs a fresh one');
  const steps = stepsFor(first, options.calls);
  const search = new Search(create, { ...options, runs, timeoutMs });
  await search.try(
    fc.array(fc.oneof(...steps.values()), { minLength: 1, maxLength: maxCalls, size: 'max' }),
    seed,
    runs,
  );
  await shorten(search, steps, seed);

  const { best, stopped } = search;
  const methods = [...steps.keys()];
  const byMethod = (counts: Map<string, number>): Record<string, number> =>
    Object.fromEntries(methods.map((name) => [name, counts.get(name) ?? 0]));
  const neverAccepted = best ? [] : methods.filter((name) => !search.accepted.has(name));
  return {
    ok: !best && !neverAccepted.length && stopped !== 'aborted',
    seed,
    runs: search.runs,
    accepted: byMethod(search.accepted),
    refused: byMethod(search.refused),
    neverAccepted,
    ...(stopped && { stopped }),
    ...(best && {
      failure: {
        calls: best.calls,
        message: best.message,
        test: writeTest(create, best.calls, best.message, options),
      },
    }),
  };
}
