import {
  checkOptions,
  raw,
  sourceAsWritten,
  type AnyFunction,
  type Violation,
} from '../../core/src/index.ts';
import { passes } from '../../is/src/index.ts';
import { Draw, seededRandom } from './draw.ts';
import { supervise } from './guard.ts';
import { methodsOf, signatureOf, type Signature } from './plan.ts';
import { checkRules, DEFAULT_HANG_MS, RULE_OPTIONS } from './replay.ts';
import { Rig, type Setup, type Steps, type Subject } from './rig.ts';
import { MAX_CALLS, Search, type Limits } from './search.ts';
import { publicCalls } from './sequence.ts';
import { simplerScripts } from './shrink.ts';
import type { ExploreOptions, ExploreResult } from './types.ts';
import { writeTest, type SearchModule } from './write-test.ts';

const OPTIONS = [
  'calls',
  'createWith',
  'seed',
  'runs',
  'maxCalls',
  'timeoutMs',
  'signal',
  'from',
  'runner',
  'onProgress',
  'onCall',
];
/** Short enough for a test runner's usual limit of five seconds. */
const DEFAULT_GROWTH_MS = 3000;
const CREATION_TRIES = 200;
/** An `assert` that compares two things, neither of them a literal. */
const COMPARISON = /assert\)?\([^;]*?(===?\s*(?!null|undefined|true|false)[a-zA-Z_$]|[eE]qual)/;

function requireWhole(name: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): void {
  if (!Number.isInteger(value) || value < min || value > max)
    throw new TypeError(`explore: ${name} must be an integer from ${min} to ${max}`);
}

function limitsOf(options: ExploreOptions): Limits {
  const {
    seed = Math.floor(Math.random() * 2 ** 31),
    runs = 1000,
    maxCalls = 20,
    timeoutMs = 10_000,
  } = options;
  requireWhole('seed', seed, Number.MIN_SAFE_INTEGER);
  requireWhole('runs', runs, 1);
  requireWhole('maxCalls', maxCalls, 1, MAX_CALLS);
  if (!(timeoutMs > 0)) throw new TypeError('explore: timeoutMs must be a positive number');
  if (!['vitest', 'jest', 'node'].includes(options.runner ?? 'node'))
    throw new TypeError("explore: runner must be 'vitest', 'jest' or 'node'");
  const grows = options.runs === undefined && options.maxCalls === undefined;
  // Some of the time is kept for shrinking.
  const growthMs = Number.isFinite(options.timeoutMs) ? timeoutMs * 0.8 : DEFAULT_GROWTH_MS;
  const { signal, onProgress, hangMs = DEFAULT_HANG_MS } = options;
  return { seed, runs, maxCalls, timeoutMs, hangMs, growthMs: grows ? growthMs : 0, signal, onProgress };
}

/** An object to learn the methods from. */
function* specimen(setup: Setup, creation: Signature, violations: Violation[]): Steps<Subject> {
  const random = seededRandom(1);
  for (let tries = 1; ; tries++) {
    const args = creation.recipes.map((recipe) => recipe(new Draw(random, 0)));
    let subjects: Subject[];
    try {
      subjects = [
        (yield* Rig.open(setup, args, violations)).subject,
        (yield* Rig.open(setup, args, violations)).subject,
      ];
    } catch (error) {
      if (!args.length || tries === CREATION_TRIES) throw error;
      continue;
    }
    if (subjects[0] === subjects[1])
      throw new TypeError('create returned the same object twice, but each run needs a fresh one');
    return subjects[0]!;
  }
}

/** Finds a failure, shrinks it, and makes sure that its test will show it. Gives a warning if it may not. */
async function findShortest(search: Search): Promise<string | undefined> {
  await search.find();
  const found = search.best;
  if (!found) return undefined;
  await search.improve(simplerScripts(search));
  if (search.stopped || (await search.confirm(search.best!)) || search.stopped) return undefined;
  if (found.isHang) search.best = found;
  return 'The failure did not come again when it was repeated. It may depend on time or chance.';
}

function doubtfulAsserts(search: Search, subject: Subject): string[] {
  return [...search.asserted].flatMap(([method, message]) =>
    COMPARISON.test(sourceAsWritten(raw(raw(subject)[method]) as AnyFunction))
      ? `An assert in ${method} failed ("${message}"), and was taken for a refusal of the call. If it compares results, use a model, or set assertsAreBugs.`
      : [],
  );
}

/** As `explore`, for a search that a module exports, from which the generated test then imports it. */
export async function exploreModule(
  create: Setup['create'],
  options: ExploreOptions,
  module?: SearchModule,
): Promise<ExploreResult> {
  if (typeof create !== 'function')
    throw new TypeError('explore needs a function that returns a fresh object');
  checkOptions('explore', options, [...OPTIONS, ...RULE_OPTIONS]);
  checkRules('explore', options);
  const limits = limitsOf(options);
  const creation = signatureOf('create', options.createWith ?? []);
  if (creation.advice) throw new TypeError(creation.advice);
  const handleMethods = new Set<string>();
  const setup: Setup = {
    ...options,
    create,
    isHandle: (result, method) =>
      handleChecks.some((check) => passes(check, result)) && !!handleMethods.add(method),
  };
  const first = await supervise((violations) => specimen(setup, creation, violations), {
    hangMs: Math.max(limits.hangMs, 2000),
  });
  if (!('value' in first)) throw new Error('create did not return');
  const methods = methodsOf(first.value, options.calls);
  const handleChecks = [...methods.values()].flatMap(({ handles }) => handles);

  const search = new Search({ setup, methods, creation, onCall: options.onCall }, limits);
  const flaky = await findShortest(search);
  const { best, accepted, refused } = search;
  const names = [...methods.keys()];
  const neverAccepted = best ? [] : names.filter((name) => !accepted.has(name));
  const starved = neverAccepted
    .map((name) => methods.get(name)!)
    .find(({ name, advice }) => advice && !refused.has(name));
  if (starved && !search.stopped) throw new TypeError(starved.advice);
  // Running out of time among the longer sequences is how such a search ends.
  const stopped =
    search.stopped === 'timeout' && !best && limits.growthMs && search.runs > limits.runs
      ? undefined
      : search.stopped;
  const warnings = [...(flaky ? [flaky] : []), ...(best ? [] : doubtfulAsserts(search, first.value))];
  const byMethod = (counts: Map<string, number>): Record<string, number> =>
    Object.fromEntries(names.map((name) => [name, counts.get(name) ?? 0]));
  const calls = best && publicCalls(best.calls);
  return {
    ok: !best && !neverAccepted.length && stopped !== 'aborted',
    seed: limits.seed,
    runs: search.runs,
    accepted: byMethod(accepted),
    refused: byMethod(refused),
    neverAccepted,
    ...(stopped && { stopped }),
    ...(warnings.length > 0 && { warnings }),
    ...(best && {
      failure: {
        calls: calls!,
        ...(options.createWith && { createArgs: best.createArgs }),
        message: best.message,
        test: writeTest(
          { ...best, calls: calls!, create, subject: first.value, handles: [...handleMethods] },
          options,
          module,
        ),
        ...(stopped && { cutShort: true }),
      },
    }),
  };
}

/** Searches for the shortest sequence of calls that breaks the rules of the object that `create` returns. */
export function explore<T extends object, Model = unknown>(
  create: (...args: never[]) => T | Promise<T>,
  options: ExploreOptions<T, Model> = {},
): Promise<ExploreResult> {
  return exploreModule(create, options as ExploreOptions);
}
