import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Check, CheckDescription, CheckLike } from './types.ts';

const standardOf = (check: CheckLike): StandardSchemaV1.Props | undefined =>
  (check as Partial<StandardSchemaV1>)['~standard'];

/** What a built-in check accepts, or undefined for a custom check or another library's schema. */
export function descriptionOf(check: CheckLike): CheckDescription | undefined {
  return standardOf(check)?.vendor === 'holdfast' ? (check as Check<unknown>).description : undefined;
}

export function nameOf(check: CheckLike): string {
  const vendor = standardOf(check)?.vendor;
  return vendor && vendor !== 'holdfast' ? vendor : (check as Check<unknown>).name || 'anonymous';
}

function synchronous<T>(check: CheckLike, result: T | PromiseLike<T>): T {
  if (typeof (result as PromiseLike<T> | null)?.then !== 'function') return result as T;
  // The error below is the one to see, not an unhandled rejection after it.
  if (result instanceof Promise) result.catch(() => {});
  throw new TypeError(`The ${nameOf(check)} check is async, and checks must be synchronous`);
}

/** The issues that another library's schema finds, or undefined if it finds none or is no schema. */
export function issuesOf(check: CheckLike, value: unknown): readonly StandardSchemaV1.Issue[] | undefined {
  const standard = standardOf(check);
  return standard && synchronous(check, standard.validate(value)).issues;
}

/** Runs any kind of check. A schema is asked as a schema even when it is callable, as arktype's are. */
export function passes(check: CheckLike, value: unknown): boolean {
  const standard = standardOf(check);
  if (standard === undefined) return !!synchronous(check, (check as (value: unknown) => unknown)(value));
  return standard.vendor === 'holdfast' ? (check as Check<unknown>)(value) : !issuesOf(check, value);
}
