import { print, tagOf } from '../../core/src/index.ts';
import { named, requireCheck } from './check.ts';
import { passes } from './run.ts';
import type { Check, CheckLike, Infer, InferAll } from './types.ts';

function requireChecks(owner: string, checks: readonly unknown[]): void {
  checks.forEach((check, index) => requireCheck(check, `${owner}: check ${index + 1}`));
}

/** Passes when any of the checks does. */
export function oneOf<C extends CheckLike[]>(...checks: C): Check<Infer<C[number]>> {
  requireChecks('oneOf', checks);
  return named('oneOf', (value) => checks.some((check) => passes(check, value)), { type: 'oneOf', checks });
}

/** Passes when all of the checks do. They run in order and stop at the first failure. */
export function allOf<C extends CheckLike[]>(...checks: C): Check<InferAll<C>> {
  requireChecks('allOf', checks);
  return named('allOf', (value) => checks.every((check) => passes(check, value)), { type: 'allOf', checks });
}

/** Also accepts null and undefined. */
export function maybe<C extends CheckLike>(check: C): Check<Infer<C> | null | undefined> {
  requireChecks('maybe', [check]);
  return named('maybe', (value) => value == null || passes(check, value), { type: 'maybe', check });
}

/** An array whose items all pass. A hole counts as undefined. */
export function arrayOf<C extends CheckLike>(check: C): Check<Infer<C>[]> {
  requireChecks('arrayOf', [check]);
  const test = (value: unknown): boolean =>
    Array.isArray(value) && value.findIndex((item) => !passes(check, item)) < 0;
  return named('arrayOf', test, { type: 'arrayOf', check });
}

/** One of the given values, compared as `Array.prototype.includes` does. */
export function literal<const V extends unknown[]>(...values: V): Check<V[number]> {
  return named('literal', (value) => values.includes(value), { type: 'literal', values });
}

/** A string in which the pattern is found. */
export function matches(pattern: RegExp): Check<string> {
  if (tagOf(pattern) !== 'RegExp') throw new TypeError(`matches needs a RegExp, got ${print(pattern).text}`);
  // `search` ignores lastIndex, so a global pattern gives the same answer every time.
  const test = (value: unknown): boolean => typeof value === 'string' && value.search(pattern) >= 0;
  return named('matches', test, { type: 'matches', pattern });
}

/** An instance of the class or of a subclass. */
export function instanceOf<T>(type: abstract new (...args: never[]) => T): Check<T> {
  if (typeof type !== 'function') throw new TypeError(`instanceOf needs a class, got ${print(type).text}`);
  return named('instanceOf', (value) => value instanceof type, { type: 'instanceOf', name: type.name });
}
