import {
  isPromise,
  messageOf,
  sourceAsWritten,
  ViolationError,
  type AnyFunction,
  type SourceLocation,
} from '../../../core/src/index.ts';

/** Why a rule failed. `message` is absent when it only returned false. */
export interface Fault {
  message?: string;
  error?: unknown;
  ruleLocation?: SourceLocation;
  /** Set when an ordinary run of the rule does not show it, so that running it again proves nothing. */
  note?: string;
}

export function faultOf(error: unknown): Fault {
  const ruleLocation = error instanceof ViolationError ? error.violation.location : undefined;
  return { message: messageOf(error), error, ruleLocation };
}

/** A promise is truthy, so an async rule would always pass. */
export function refuseAsync(result: unknown): void {
  if (!isPromise(result)) return;
  result.catch(() => {});
  throw new TypeError('This rule is async, and rules must be synchronous');
}

export function sourceOf(fn: AnyFunction): string {
  return sourceAsWritten(fn).replace(/\s+/g, ' ').slice(0, 200);
}
