import {
  hub,
  notice,
  removeSubject,
  type AnyFunction,
  type FullCheckReason,
  type Trace,
  type Violation,
} from '../../../core/src/index.ts';
import { Budget } from './budget.ts';
import { context } from './context.ts';
import type { Fault } from './fault.ts';
import { PendingCalls } from './pending-calls.ts';
import { keepingRegExpState } from './regexp-state.ts';
import { isReported, MAX_OPEN_VIOLATIONS, pendingError, report, reportAgain } from './report.ts';
import { label } from './route.ts';
import { Rule, type RuleTest } from './rule.ts';
import { later, soon } from './scheduling.ts';
import type { AsyncCall, Failure, JudgedObject, PendingError, Response, Trigger } from './trigger.ts';
import { untracked } from './untracked.ts';

/** How long the object's own async code, whose end cannot be seen, may keep a rule broken before it is reported. */
const OWN_CODE_PATIENCE_MS = 1000;
const NO_CALLS: ReadonlySet<never> = new Set();

/** What each of some rules found. */
export type Verdicts = Map<Rule, Fault | undefined>;

/** One run of the rules. */
interface Check {
  trigger: Trigger;
  response: Response;
  entry?: AnyFunction;
  /** The operation that is running now, whose caller may be the object's own code. */
  current?: Trigger;
  /** Set for a full check. A `final` one judges a failure even though async calls are pending, if it can. */
  full?: 'idle' | 'final';
}

function isRevoked(target: object): boolean {
  try {
    return (Array.isArray(target), false);
  } catch {
    return true;
  }
}

/** Decides when one object's rules run, and whether a failure is reported now or must wait. */
export class Judge<Call extends AsyncCall = AsyncCall> {
  private readonly object: JudgedObject;
  private readonly ruleList: Rule[] = [];
  /** Above 0 during a call or a check, when no other check may start. */
  private depth = 0;
  private pending: PendingCalls<Call> | undefined = undefined;
  private budget: Budget | undefined = undefined;
  /** The latest trigger whose check was put off to the end of the microtask. */
  private postponed: Trigger | undefined = undefined;
  private isScheduled = false;

  constructor(object: JudgedObject) {
    this.object = object;
  }

  get rules(): readonly Rule[] {
    return this.ruleList;
  }

  /** Whether a call or a check is running. */
  get isBusy(): boolean {
    return this.depth > 0;
  }

  get pendingCalls(): ReadonlySet<Call> {
    return this.pending?.calls ?? NO_CALLS;
  }

  /** Adds a rule, or replaces the one of that name. */
  addRule(name: string, test: RuleTest, declaredAt: Trace): void {
    if (typeof test !== 'function') throw new TypeError(`Invariant "${name}" must be a function`);
    const rules = this.ruleList;
    const index = rules.findIndex((rule) => rule.name === name);
    const rule = new Rule(name, test, declaredAt);
    if (index < 0) rules.push(rule);
    else if (rules[index]!.test !== test) rules.splice(index, 1, rule)[0]!.recover();
  }

  /** Drops the rules, and takes the object off the list of subjects. */
  stop(): void {
    for (const rule of this.ruleList.splice(0)) rule.stopWaiting();
    removeSubject(this.object.id);
  }

  enterCall(): void {
    this.depth++;
  }

  leaveCall(): void {
    this.depth--;
  }

  beginAsyncCall(call: Call): void {
    (this.pending ??= new PendingCalls()).add(call);
  }

  endAsyncCall(call: Call): void {
    this.pending?.calls.delete(call);
  }

  /** Whether the budget has time for a check. */
  hasTime(): boolean {
    const share = this.object.settings.budget ?? hub.budget ?? 1;
    return share === 1 || (this.budget ??= new Budget((owed) => this.check(owed, 'recheck'))).allows(share);
  }

  /** Runs some rules, and reports nothing. */
  preview(rules: readonly Rule[]): Verdicts {
    return this.runningRules(() => {
      const verdicts: Verdicts = new Map();
      for (const rule of rules) {
        const fault = rule.probe(this.object.target);
        if (!fault) rule.stopWaiting();
        verdicts.set(rule, fault);
      }
      return verdicts;
    });
  }

  /** Runs the rules, unless a call is running. `entry` is our outermost function on the stack. */
  check(trigger: Trigger, response: Response, entry?: AnyFunction): PendingError | undefined {
    return this.runIfAllowed({ trigger, response, entry, current: trigger });
  }

  /** Checks at the next operation or at the end of the microtask, whichever is first. */
  checkSoon(trigger: Trigger): void {
    if (!this.depth) this.postpone(trigger);
  }

  /** Makes the check that was put off, before `next` changes the evidence. */
  checkPostponed(next?: Trigger): void {
    if (this.postponed) this.runIfAllowed({ trigger: this.postponed, response: 'recheck', current: next });
  }

  /** Checks every rule in full, whatever the budget, and returns the violations that stand. */
  checkFully(reason?: FullCheckReason): Violation[] {
    if (!this.depth) {
      const trigger = this.postponed ?? this.budget?.lastSkipped ?? { operation: label('a full check') };
      this.run({
        trigger,
        response: reason ? 'recheck' : 'collect',
        full: reason === 'idle' ? 'idle' : 'final',
      });
    }
    for (const { name, waiting } of reason === 'end' ? this.ruleList : []) {
      const why = 'it does not hold, but an async call that has not settled may be half-way through a change';
      if (waiting)
        notice(`Invariant "${name}" of ${this.object.name} was not judged: ${why}.`, this.object.id);
    }
    return this.ruleList.flatMap((rule) => rule.standing);
  }

  /** Does work that runs rules. It starts no other check, no reactive library sees it, and the budget pays for it. */
  runningRules<T>(work: () => T): T {
    const { budget } = this;
    const start = budget ? performance.now() : 0;
    const { examined } = context;
    context.examined = this.object;
    this.depth++;
    try {
      return untracked(work);
    } finally {
      this.depth--;
      context.examined = examined;
      budget?.charge(performance.now() - start);
    }
  }

  private postpone(trigger: Trigger): void {
    this.postponed = trigger;
    if (this.isScheduled) return;
    this.isScheduled = true;
    soon(() => {
      this.isScheduled = false;
      this.checkPostponed();
    });
  }

  private runIfAllowed(check: Check): PendingError | undefined {
    if (this.depth) return undefined;
    if (check.trigger.admitted || this.hasTime()) return this.run(check);
    this.postponed = undefined;
    return void this.budget!.skip(check.trigger);
  }

  private run(check: Check): PendingError | undefined {
    const { object, ruleList } = this;
    const skippedChecks = this.budget?.takeSkipped() ?? 0;
    this.postponed = undefined;
    return this.runningRules(() => {
      let error: PendingError | undefined;
      let isAllJudged = true;
      for (const rule of ruleList) {
        const fault = check.full ? rule.runFully(object) : rule.run(object);
        if (fault) {
          const thrown = this.judgeRule(
            rule,
            fault,
            error ? { ...check, response: 'report' } : check,
            skippedChecks,
          );
          error ??= thrown;
          isAllJudged &&= !rule.waiting;
        } else rule.held(check.trigger.operation);
      }
      if (isAllJudged) object.judged(check.trigger);
      return error;
    });
  }

  private judgeRule(rule: Rule, found: Fault, check: Check, skippedChecks: number): PendingError | undefined {
    const { object } = this;
    if (isRevoked(object.target)) {
      // An object that can no longer be read, such as a finished Immer draft, has no rules to keep.
      for (const each of this.ruleList) each.recover();
      return void this.stop();
    }
    return keepingRegExpState(() => {
      const mayThrow = !rule.reportOnly && (object.settings.mode ?? hub.mode) === 'throw';
      const isOldNews = !mayThrow && !found.all && isReported(rule, found);
      if (!isOldNews && this.waitForOwnCode(rule, check)) return undefined;
      let error: PendingError | undefined;
      let mustWait = false;
      for (const [index, fault] of rule.faultsToReport(found).entries()) {
        const response = check.response === 'throw' && (error || !mayThrow) ? 'report' : check.response;
        const failure = { rule, fault, trigger: check.trigger, entry: check.entry, skippedChecks };
        let violation: Violation | undefined;
        if (isReported(rule, fault))
          violation = this.pendingCalls.size ? undefined : reportAgain(rule, fault, response);
        else if (index >= MAX_OPEN_VIOLATIONS && !mustWait) violation = report(object, failure, {}, response);
        else if (index < MAX_OPEN_VIOLATIONS) {
          violation = this.judgeNewFailure(failure, { ...check, response });
          mustWait ||= !violation;
        }
        if (violation && response === 'throw') error = pendingError(object, violation, fault);
      }
      if (!mustWait) rule.stopWaiting();
      return error;
    });
  }

  /** The object's own code may be half-way through a change, so its check is put off. Returns whether it is. */
  private waitForOwnCode(rule: Rule, { trigger, current }: Check): boolean {
    const own = current?.ownCode?.();
    if (!own) return false;
    if (this.pendingCalls.size) this.waitForPendingCalls(rule);
    else if (own === 'sync') {
      rule.waiting ??= {};
      this.postpone(trigger);
    } else {
      const makeUp = (): void => {
        rule.waiting = {};
        this.run({ trigger, response: 'recheck' });
      };
      (rule.waiting ??= {}).cancel ??= later(makeUp, OWN_CODE_PATIENCE_MS);
    }
    return true;
  }

  /** The last call to settle is followed by a check. If one never settles, the end of the process is. */
  private waitForPendingCalls(rule: Rule): NonNullable<Rule['waiting']> {
    const waiting = (rule.waiting ??= {});
    waiting.cancel ??= later(() => this.checkFully('end'));
    return waiting;
  }

  /** Reports a failure, unless it must wait for the pending calls. */
  private judgeNewFailure(found: Failure, { response, full }: Check): Violation | undefined {
    const { object, pending } = this;
    const { rule, fault, trigger } = found;
    const suspect = rule.waiting?.suspect;
    const failure = suspect ? { ...found, trigger: suspect, entry: undefined, waited: true } : found;
    const cause = object.findCause(failure);
    if (pending?.calls.size && cause.certainty !== 'proven') {
      const isNews = !rule.waiting || trigger.heldBefore?.(rule, fault);
      const waiting = this.waitForPendingCalls(rule);
      if (cause.certainty === 'possible' && isNews) waiting.suspect ??= trigger;
      if (full !== 'final' || pending.mayExplain(rule)) return undefined;
    }
    const facts = cause.describe();
    // Without proof, the request that is running now may not be the one at fault.
    const isAnyones =
      facts.changedBetween ?? (failure.waited || (pending?.servedSeveralRequests && !facts.blame));
    return report(
      object,
      failure,
      { ...(hub.request && isAnyones && { request: undefined }), ...facts },
      response,
    );
  }
}
