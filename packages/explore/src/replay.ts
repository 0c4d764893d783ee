import type { Violation } from '../../core/src/index.ts';
import { hangMessage, supervise } from './guard.ts';
import { Rig, type Setup, type Steps } from './rig.ts';
import type { ReplayOptions, Rules } from './types.ts';

export const RULE_OPTIONS = ['model', 'invariants', 'compare', 'refusals', 'assertsAreBugs', 'hangMs'];
export const DEFAULT_HANG_MS = 1000;

export function checkRules(
  owner: string,
  { model, compare, invariants = {}, refusals = [], hangMs = 1 }: Rules,
): void {
  const isFunction = (value: unknown): boolean => typeof value === 'function';
  if (model !== undefined && !isFunction(model))
    throw new TypeError(`${owner}: model must be a function that returns a fresh one`);
  if (compare !== undefined && !isFunction(compare))
    throw new TypeError(`${owner}: compare must be a function`);
  if (typeof invariants !== 'object' || !invariants || !Object.values(invariants).every(isFunction))
    throw new TypeError(`${owner}: invariants must be a record of named functions`);
  if (!Array.isArray(refusals) || !refusals.every(isFunction))
    throw new TypeError(`${owner}: refusals must be a list of error classes or predicates`);
  if (!(hangMs > 0)) throw new TypeError(`${owner}: hangMs must be a positive number`);
}

/**
 * Runs steps on a fresh object as `explore` does: a call that the object refuses is skipped, and a broken rule, a
 * hang or any other error rejects. Generated tests call it.
 */
export async function replay<T extends object, Model = unknown>(
  create: (...args: never[]) => T | Promise<T>,
  steps: readonly ((subject: T) => unknown)[],
  options: ReplayOptions<T, Model> = {},
): Promise<void> {
  checkRules('replay', options as Rules);
  const { args = [], handles = [], hangMs = DEFAULT_HANG_MS } = options;
  const setup = { ...options, create, isHandle: (_, method) => handles.includes(method) } as Setup;
  let method: string | undefined;

  function* run(violations: Violation[]): Steps<void> {
    const rig = yield* Rig.open(setup, args, violations);
    const { subject } = rig;
    // It passes each call on to the model, and notes the method, to tell its own refusals from those of its callees.
    const spy = new Proxy({} as T, {
      get(_, key: string): unknown {
        const value = subject[key];
        if (typeof value !== 'function') return options.model ? rig.call(key, []) : value;
        method = key;
        return (...given: unknown[]) => rig.call(key, given);
      },
      set: (_, key, value) => Reflect.set(subject, key, value),
      deleteProperty: (_, key) => Reflect.deleteProperty(subject, key),
    });
    let outcome = rig.brokenRule();
    for (const step of steps) {
      if (outcome?.kind === 'finding') break;
      method = undefined;
      outcome = yield* rig.attempt(
        () => step(spy),
        () => method,
      );
    }
    if (outcome?.kind === 'finding') throw outcome.error;
  }

  const ending = await supervise(run, { hangMs });
  if ('hang' in ending) throw new Error(hangMessage(ending.hang, method ?? 'A step', hangMs));
}
