/* eslint-disable @typescript-eslint/unbound-method -- runningRules calls the methods that it is given on this judge */
import {
  hub,
  removeSubject,
  type AnyFunction,
  type FullCheckReason,
  type Trace,
  type Violation,
} from '../../../core/src/index.ts';
import { Budget } from './budget.ts';
import { context } from './context.ts';
import { decide, type Check } from './decision.ts';
import type { Fault } from './fault.ts';
import { PendingCalls } from './pending-calls.ts';
import { keepingRegExpState } from './regexp-state.ts';
import { reportNotJudged } from './report.ts';
import { label, type Route } from './route.ts';
import { Rule, TIMING_INTERVAL, type RuleTest } from './rule.ts';
import { soon } from './scheduling.ts';
import type { AsyncCall, JudgedObject, PendingError, Response, Trigger } from './trigger.ts';
import { mayBeTracked, untracked } from './untracked.ts';
import { Verdicts } from './verdicts.ts';

const NO_CALLS: ReadonlySet<never> = new Set();

function isRevoked(target: object): boolean {
  try {
    return (Array.isArray(target), false);
  } catch {
    return true;
  }
}

/** Decides when one object's rules run, and runs them. */
export class Judge<Call extends AsyncCall = AsyncCall> {
  private readonly object: JudgedObject;
  /** Replaced, never changed, so that verdicts can keep it. */
  private ruleList: readonly Rule[] = [];
  /** Above 0 during a call or a check, when no other check may start. */
  private depth = 0;
  private pending: PendingCalls<Call> | undefined = undefined;
  private budget: Budget | undefined = undefined;
  /** The latest trigger whose check was put off to the end of the microtask. */
  private postponed: Trigger | undefined = undefined;
  private isScheduled = false;
  /** Whether the last check found every rule holding and fast, and nothing has been put off since. */
  private isSettled = false;
  /** How many quick runs may follow before an ordinary check, which times the rules. */
  private quickRunsLeft = 0;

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

  get hasPendingCalls(): boolean {
    return this.pending !== undefined && this.pending.calls.size > 0;
  }

  /** Whether the next call can do with `rulesHold`: nothing is running, waiting, broken or slow. */
  get isAtRest(): boolean {
    return this.isSettled && this.quickRunsLeft > 0 && this.depth === 0 && hub.budget === undefined;
  }

  /** Adds a rule, or replaces the one of that name. */
  addRule(name: string, test: RuleTest, declaredAt: Trace): void {
    if (typeof test !== 'function') throw new TypeError(`Invariant "${name}" must be a function`);
    const old = this.ruleList.find((rule) => rule.name === name);
    if (old?.test === test) return;
    const rule = new Rule(name, test, declaredAt);
    this.ruleList = old
      ? this.ruleList.map((each) => (each === old ? rule : each))
      : [...this.ruleList, rule];
    this.isSettled = false;
    old?.recover();
  }

  /** Drops the rules, and takes the object off the list of subjects. */
  stop(): void {
    for (const rule of this.ruleList) rule.stopWaiting();
    this.ruleList = [];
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
    this.isSettled = false;
  }

  endAsyncCall(call: Call): void {
    this.pending?.calls.delete(call);
  }

  /** Whether the budget has time for a check. */
  hasTime(): boolean {
    const share = this.object.settings.budget ?? hub.budget ?? 1;
    return share === 1 || (this.budget ?? this.createBudget()).allows(share);
  }

  /** Runs some rules, and reports nothing. */
  runSilently(rules: readonly Rule[]): Verdicts {
    return this.runningRules(this.runEachSilently, rules);
  }

  /**
   * Runs the rules of an object that is at rest, outside any other rule, and reports nothing. With `after`, it counts as their check. It is
   * kept small enough for the engine to inline, rules and all.
   */
  rulesHold(after?: Route): boolean {
    const { ruleList } = this;
    let holds = this.isSettled;
    this.quickRunsLeft--;
    context.ruleDepth = 1;
    try {
      for (let index = 0; holds && index < ruleList.length; index++)
        holds = ruleList[index]!.passes(this.object.target, after);
    } catch {
      holds = false;
    }
    context.ruleDepth = 0;
    return holds;
  }

  /** Runs the rules, unless a call is running. `entry` is our outermost function on the stack. */
  check(trigger: Trigger, response: Response, entry?: AnyFunction): PendingError | undefined {
    return this.runIfAllowed({ trigger, response, entry, current: trigger, full: undefined });
  }

  /** Checks at the next operation or at the end of the microtask, whichever is first. */
  checkSoon(trigger: Trigger): void {
    if (!this.depth) this.postpone(trigger);
  }

  /** Makes the check that was put off, before `next` changes the evidence. */
  checkPostponed(next?: Check['current']): void {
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
    if (reason === 'end') for (const rule of this.ruleList) reportNotJudged(this.object, rule);
    return this.ruleList.flatMap((rule) => rule.standing);
  }

  /**
   * Does work that runs rules. It starts no other check, no reactive library sees it, and the budget pays for it.
   * The argument is passed along so that a call need make no closure.
   */
  runningRules<A, T>(work: (this: this, argument: A) => T, argument: A): T {
    const { budget } = this;
    const start = budget ? performance.now() : 0;
    const { examined } = context;
    context.examined = this.object;
    this.depth++;
    try {
      return mayBeTracked() ? untracked(work.bind(this, argument)) : work.call(this, argument);
    } finally {
      this.depth--;
      context.examined = examined;
      budget?.charge(performance.now() - start);
    }
  }

  private createBudget(): Budget {
    return (this.budget = new Budget((skipped) => this.check(skipped, 'recheck')));
  }

  private postpone(trigger: Trigger): void {
    this.postponed = trigger;
    this.isSettled = false;
    if (this.isScheduled) return;
    this.isScheduled = true;
    soon(() => {
      this.isScheduled = false;
      this.checkPostponed(this.postponed?.writer);
    });
  }

  private runIfAllowed(check: Check): PendingError | undefined {
    if (this.depth) return undefined;
    if (check.trigger.isBudgeted || this.hasTime()) return this.run(check);
    this.postponed = undefined;
    return void this.budget!.skip(check.trigger);
  }

  private run(check: Check): PendingError | undefined {
    this.postponed = undefined;
    return this.runningRules(this.runEach, check);
  }

  private runEachSilently(rules: readonly Rule[]): Verdicts {
    let faults: Map<Rule, Fault> | undefined;
    for (let index = 0; index < rules.length; index++) {
      const rule = rules[index]!;
      const fault = rule.runSilently(this.object.target);
      if (fault) (faults ??= new Map()).set(rule, fault);
      else if (rule.waiting) rule.stopWaiting();
    }
    return new Verdicts(rules, faults);
  }

  private runEach(check: Check): PendingError | undefined {
    const { object, ruleList } = this;
    const skippedChecks = this.budget?.takeSkipped() ?? 0;
    let error: PendingError | undefined;
    let isAllJudged = true;
    let isSettled =
      !this.hasPendingCalls &&
      object.settings.budget === undefined &&
      !object.hasLinkedObjects &&
      !mayBeTracked();
    for (let index = 0; index < ruleList.length; index++) {
      const rule = ruleList[index]!;
      const fault = check.full ? rule.runFully(object) : rule.run(object);
      isSettled &&= !fault && rule.isFast;
      if (!fault) rule.held(check.trigger.operation);
      else if (isRevoked(object.target)) return void this.retire();
      else {
        // An operation throws only one error, and the other failures are reported.
        const thrown = this.handle(
          rule,
          fault,
          error ? { ...check, response: 'report' } : check,
          skippedChecks,
        );
        error ??= thrown;
        isAllJudged &&= !rule.waiting;
      }
    }
    this.isSettled = isSettled;
    this.quickRunsLeft = TIMING_INTERVAL;
    if (isAllJudged) object.judged(check.trigger);
    return error;
  }

  private handle(rule: Rule, fault: Fault, check: Check, skippedChecks: number): PendingError | undefined {
    const { trigger } = check;
    return keepingRegExpState(() =>
      decide(rule, fault, {
        ...check,
        object: this.object,
        pending: this.pending,
        skippedChecks,
        recheckSoon: () => this.postpone(trigger),
        recheckNow: () => this.run({ trigger, response: 'recheck' }),
        checkAtEnd: () => this.checkFully('end'),
      }),
    );
  }

  /** An object that can no longer be read, such as a finished Immer draft, has no rules to keep. */
  private retire(): void {
    for (const rule of this.ruleList) rule.recover();
    this.stop();
  }
}
