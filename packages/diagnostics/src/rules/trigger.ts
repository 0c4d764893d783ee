// What the judge is told about a check, and what it asks about a failure.
import type { AnyFunction, Frame, Mode, Trace, ViolationFacts, Write } from '../../../core/src/index.ts';
import type { Fault } from './fault.ts';
import type { Route } from './route.ts';
import type { Rule, RuleOwner } from './rule.ts';

/** The object's own code, which finishes its change either before it gives way or only after an `await`. */
export type OwnCode = 'sync' | 'async';

/**
 * Whether an operation, before which a rule held, is what broke it.
 * - `sole`: it is, since nothing else can have.
 * - `probable`: nothing else is known to have run, and its source suggests so.
 * - `shared`: it may be, and so may something else.
 */
export type Responsibility = 'sole' | 'probable' | 'shared' | 'none';

/** What made the rules run: a call, a write, a store's update or a full check. */
export interface Trigger {
  readonly operation: Route;
  /** Set when the budget has already agreed to this check. */
  readonly isBudgeted?: boolean;
  /** Set when the operation's line must not be shown without proof: it is a read, or a write. */
  readonly isBlamedOnlyOnProof?: boolean;
  /** Set for a change that is known to be the first after which a rule failed, though its write is not known. */
  readonly isFirstToFail?: boolean;
  /** The write that is being judged. */
  readonly write?: { trace: Trace | undefined };
  /** Stands for the running code when a check that was put off is made at the end of the microtask. */
  readonly writer?: Pick<Trigger, 'ownCode'>;
  /** The serial number of the first write that a call may have made. */
  readonly firstWrite?: number;
  /** Whether the rule was free of this failure as the operation began, if that is known. */
  heldBefore?(rule: Rule, fault: Fault): boolean | undefined;
  /** For an operation that other code may have run beside. `waited` is as in `Failure`. */
  responsibility?(failure: { rule: Rule; waited?: boolean }): Responsibility;
  /** Whether the object's own code made the call, and so may be half-way. Asked only when a rule fails. */
  ownCode?(): OwnCode | undefined;
  /** What it changed, by comparing states. `copies` take the place of the objects that they are copies of. */
  changes?(copies?: ReadonlyMap<object, object>): Write[] | undefined;
  /** For a store: which of these frames are the caller's, and the action's name. */
  readonly describe?: (frames: Frame[]) => { frames: Frame[]; action?: string };
}

/**
 * Whether an async call wrote what a rule reads. `wrote` was seen to happen, or follows from source with no branch.
 * `likely` means that its source has such an assignment, which may not have run.
 */
export type Involvement = 'wrote' | 'likely' | 'unknown' | 'none';

export interface AsyncCall {
  involvement(rule: Rule): Involvement;
}

/**
 * What a failure leads to. `throw` gives a `PendingError` in throw mode, and `report` never does. `recheck` also
 * leaves a known failure uncounted, and `collect` is for a caller that passes the failures on itself.
 */
export type Response = 'throw' | 'report' | 'recheck' | 'collect';

/** A failure that the current operation must throw, once it has finished its own work. */
export interface PendingError {
  raise(entry: AnyFunction): never;
}

/** A failure that has not been reported yet. */
export interface Failure {
  rule: Rule;
  fault: Fault;
  trigger: Trigger;
  /** Our outermost function on the stack, while the operation's caller is still there. */
  entry: AnyFunction | undefined;
  skippedChecks: number;
  /** Set when it waited for async calls to settle, any of which may share the blame. */
  waited?: boolean;
}

export interface Cause {
  /** `possible` says that an operation which has finished may have caused the failure. */
  certainty: 'proven' | 'possible' | 'none';
  /** Builds the facts, which costs more than finding the cause. */
  describe(): Partial<ViolationFacts>;
}

/** The object that a judge checks. */
export interface JudgedObject extends RuleOwner {
  /** How many calls and writes it has seen. */
  readonly operations: number;
  readonly settings: {
    readonly mode: Mode | undefined;
    /** The share of the time that the rules may take, if not the configured one. */
    readonly budget: number | undefined;
    /** Behave as object-diagnostics does: check after reads, and throw a rule's own error as it is. */
    readonly compatible: boolean;
  };
  /** Whether other objects must be checked after each of its calls. */
  readonly hasLinkedObjects: boolean;
  findCause(failure: Failure): Cause;
  /** The rules have run, and none is left unjudged. */
  judged(trigger: Trigger): void;
}
