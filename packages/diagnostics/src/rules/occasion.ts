import type { AnyFunction, Violation, ViolationFacts } from '../../../core/src/index.ts';
import type { Route } from './route.ts';
import type { Rule } from './rule.ts';
import type { Fault } from './verdict.ts';

/** The object's own code, which finishes its change either before it gives way or only after an `await`. */
export type OwnCode = 'sync' | 'async';

/** Why the rules run. */
export interface Occasion {
  readonly operation: Route;
  /** Whether a rule was free of this failure as the operation began, if that is known. */
  heldBefore?(rule: Rule, fault: Fault): boolean | undefined;
  /** Whether the object's own code made the call, and so may be half-way. Asked only when a rule fails. */
  ownCode?(): OwnCode | undefined;
  /** Set when the budget has already agreed to this check. */
  readonly admitted?: boolean;
}

/**
 * What a failure leads to. `throw` gives an alarm in throw mode, `report` never does, `recheck` also leaves a known
 * failure uncounted, and `collect` is for a caller that passes the failures on itself.
 */
export type Response = 'throw' | 'report' | 'recheck' | 'collect';

/** A failure that the current operation must throw. */
export interface Alarm {
  raise(entry: AnyFunction): never;
}

export interface Finding {
  rule: Rule;
  fault: Fault;
  occasion: Occasion;
  /** Our outermost function on the stack, while the operation's caller is still there. */
  entry: AnyFunction | undefined;
  skippedChecks: number;
  /** Set while an async call is in flight: the failure counts only if its cause can be proven. */
  needsProof: boolean;
}

/** Knows what happened to an object. Rules are judged without one too, with less to say. */
export interface Investigator {
  /** Who broke a rule, and on which data. Undefined if the finding needs a proof and there is none. */
  account(finding: Finding): Partial<ViolationFacts> | undefined;
  /** All that has happened so far is judged. */
  closeCase(): void;
  /** Whether a call that keeps the rules is of interest too. */
  wantsEveryCall(): boolean;
  /** A full check is about to run. Gives the failures that stand and that are no rule's. */
  refresh(): Violation[];
}
