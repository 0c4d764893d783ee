// Decides what becomes of a rule's failure: it is reported, thrown, counted again, or left to wait because the object
// may be half-way through a change.
import { hub, type AnyFunction, type Violation } from '../../../core/src/index.ts';
import type { Fault } from './fault.ts';
import type { PendingCalls } from './pending-calls.ts';
import { isReported, MAX_OPEN_VIOLATIONS, pendingError, report, reportAgain } from './report.ts';
import type { Rule, Wait } from './rule.ts';
import { runLater } from './scheduling.ts';
import type { AsyncCall, Failure, JudgedObject, PendingError, Response, Trigger } from './trigger.ts';

/** How long the object's own async code, whose end cannot be seen, may keep a rule broken before it is reported. */
const OWN_CODE_PATIENCE_MS = 1000;

/** One run of the rules. */
export interface Check {
  trigger: Trigger;
  response: Response;
  /** Our outermost function on the stack, while the operation's caller is still there. */
  entry?: AnyFunction;
  /** The operation that is running now, whose caller may be the object's own code. */
  current?: Pick<Trigger, 'ownCode'>;
  /** Set for a full check. A `final` one judges a failure even though async calls are pending, if it can. */
  full?: 'idle' | 'final';
}

/** The check in which a rule failed, and the ways to check again. */
export interface FailedCheck extends Check {
  object: JudgedObject;
  pending: PendingCalls<AsyncCall> | undefined;
  skippedChecks: number;
  recheckSoon(): void;
  recheckNow(): void;
  checkAtEnd(): void;
}

/** The last call to settle is followed by a check. If one never settles, the end of the process is. */
function waitForPendingCalls(rule: Rule, check: FailedCheck): Wait {
  const waiting = (rule.waiting ??= {});
  waiting.cancelAtExit ??= runLater(() => check.checkAtEnd());
  return waiting;
}

/** Puts the check off if the object's own code made the call, and says whether it did. */
function waitForOwnCode(rule: Rule, check: FailedCheck): boolean {
  const own = check.current?.ownCode?.();
  if (!own) return false;
  const waiting = (rule.waiting ??= {});
  if (check.pending?.calls.size) waitForPendingCalls(rule, check);
  else if (own === 'sync') check.recheckSoon();
  else {
    waiting.cancelTimer ??= runLater(() => {
      waiting.cancelTimer = undefined;
      check.recheckNow();
    }, OWN_CODE_PATIENCE_MS);
  }
  return true;
}

/** Reports a failure, unless it must wait for the pending calls. */
function reportNew(found: Failure, check: FailedCheck, response: Response): Violation | undefined {
  const { object, pending, full } = check;
  const { rule, fault, trigger } = found;
  const suspect = rule.waiting && pending?.suspects.get(rule.waiting);
  const isPending = !!pending?.calls.size;
  const isNews = !rule.waiting || trigger.heldBefore?.(rule, fault);
  // The rule was failing before this operation, so there is nothing new to find out.
  const isAfterCall = trigger.heldBefore !== undefined;
  if (isPending && full !== 'final' && (suspect || (isAfterCall && !isNews))) return undefined;
  const failure = suspect ? { ...found, trigger: suspect, entry: undefined, waited: true } : found;
  const cause = object.findCause(failure);
  if (pending && isPending && (cause.certainty !== 'proven' || suspect)) {
    const waiting = waitForPendingCalls(rule, check);
    if (cause.certainty === 'possible' && isNews && !suspect) pending.suspects.set(waiting, trigger);
    if (full !== 'final' || pending.mayExplain(rule)) return undefined;
  }
  const facts = cause.describe();
  // Without proof, the request that is running now may not be the one at fault.
  const mayBeOtherRequest =
    facts.changedBetween ?? (failure.waited || (pending?.servedSeveralRequests && !facts.blame));
  return report(
    object,
    failure,
    { ...(hub.request && mayBeOtherRequest && { request: undefined }), ...facts },
    response,
  );
}

/** Deals with what one rule found, and gives the error to throw, if any. */
export function decide(rule: Rule, found: Fault, check: FailedCheck): PendingError | undefined {
  const { object, trigger, entry, skippedChecks } = check;
  const mayThrow = !rule.reportOnly && (object.settings.mode ?? hub.mode) === 'throw';
  const changesNothing = !mayThrow && !found.all && isReported(rule, found);
  if (!changesNothing && waitForOwnCode(rule, check)) return undefined;

  let error: PendingError | undefined;
  let mustWait = false;
  for (const [index, fault] of rule.faultsToReport(found).entries()) {
    const response = check.response === 'throw' && (error || !mayThrow) ? 'report' : check.response;
    const failure = { rule, fault, trigger, entry, skippedChecks };
    let violation: Violation | undefined;
    if (isReported(rule, fault)) {
      if (!check.pending?.calls.size) violation = reportAgain(rule, fault, response);
    } else if (index < MAX_OPEN_VIOLATIONS) {
      violation = reportNew(failure, check, response);
      mustWait ||= !violation;
    } else if (!mustWait) {
      // One check may find a thousand broken references, and only the first are investigated.
      violation = report(object, failure, {}, response);
    }
    if (violation && response === 'throw') error = pendingError(object, violation, fault);
  }
  if (!mustWait) rule.stopWaiting();
  return error;
}
