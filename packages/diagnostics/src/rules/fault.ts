import {
  isPromise,
  messageOf,
  sourceAsWritten,
  ViolationError,
  type AnyFunction,
  type SourceLocation,
  type Violation,
} from '../../../core/src/index.ts';

/** Why a rule failed. `message` is absent when a contract's condition only returned false. */
export interface Fault {
  message?: string;
  error?: unknown;
  ruleLocation?: SourceLocation;
  /** Set when only a full check shows the failure, so that an ordinary run of the rule proves nothing. */
  note?: string;
  /** For a rule whose every failure is a violation of its own: all of them, this being the first. */
  all?: readonly Fault[];
  /** What tells one of those from the others. */
  identity?: string;
  path?: string;
  records?: Violation['records'];
}

/** What a rule throws to give several failures. */
export class Faults extends Error {
  readonly all: readonly Fault[];

  constructor(all: readonly Fault[]) {
    super(all[0]!.message);
    this.all = all;
  }
}

/** Whether a run of a rule is free of `fault`. Messages are not compared, since they may hold values. */
export function isFreeOf(found: Fault | undefined, fault: Fault): boolean {
  return !found || (!!found.all && !found.all.some(({ identity }) => identity === fault.identity));
}

export function faultOf(error: unknown): Fault {
  if (error instanceof Faults) return { ...error.all[0], all: error.all };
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
