import {
  announce,
  attachViolation,
  createViolation,
  framesOf,
  hub,
  isHeard,
  locate,
  nextId,
  removeSubject,
  repeat,
  ViolationError,
  whereabouts,
  type AnyFunction,
  type Mode,
  type ObjectSubject,
  type ServerRequest,
  type SourceLocation,
  type Trace,
  type Violation,
} from '../../../core/src/index.ts';
import { addFacts, errorFor } from './assertion.ts';
import { Budget } from './budget.ts';
import { context, soon } from './context.ts';
import type { Alarm, Finding, Investigator, Occasion, OwnCode, Response } from './occasion.ts';
import { label, type Route } from './route.ts';
import { Rule, TIMING_INTERVAL } from './rule.ts';
import { findMobx, mayBeTracked, untracked } from './untracked.ts';
import type { Fault } from './verdict.ts';

const MAX_OPEN_FAILURES = 20;
const MAX_QUICK_RUNS = 16_384;

function isRevoked(target: object): boolean {
  try {
    return (Array.isArray(target), false);
  } catch {
    return true;
  }
}

/** Decides when one object's rules run, and reports what they find. It knows nothing of how the object is seen. */
export class Judge implements ObjectSubject {
  readonly kind = 'object';
  readonly id = nextId();
  target: object;
  name: string;
  rules: Rule[] = [];
  mode: Mode | undefined = undefined;
  /** The share of the time that the rules may take, if not the configured one. */
  share: number | undefined = undefined;
  /** Whether a rule's own error is thrown as it is, as object-diagnostics does. */
  throwsOwnErrors = false;
  investigator: Investigator | undefined = undefined;
  graph?: ObjectSubject['graph'];
  references?: ObjectSubject['references'];
  otherRules?: ObjectSubject['otherRules'];
  writerOf?: ObjectSubject['writerOf'];
  state = (): unknown => this.target;
  /** Above 0 during a call or a check, when the state may be half-done. */
  depth = 0;
  /** Async calls that have not settled. */
  inFlight = 0;
  operations = 0;
  /** The latest thing that may have changed the state, if its check was put off. */
  private postponed: Occasion | undefined = undefined;
  /** The latest thing whose check the budget skipped. */
  private owed: Occasion | undefined = undefined;
  private budget: Budget | undefined = undefined;
  private scheduled = false;
  /** The request that the calls in flight serve, or null if they serve several. */
  private flownFor: ServerRequest | null | undefined = undefined;
  /** How many more calls `pass` may judge, before one is timed. */
  private quickRuns = 0;
  private lastPassed: Route | undefined = undefined;
  /** The judges of objects that were handed to this one, whose methods then use them unseen. */
  private guests: Set<WeakRef<Judge>> | undefined = undefined;
  private reference: WeakRef<Judge> | undefined = undefined;
  private readonly createdAt: Trace;

  constructor(target: object, name: string, createdAt: Trace) {
    this.target = target;
    this.name = name;
    this.createdAt = createdAt;
  }

  get origin(): SourceLocation[] {
    return whereabouts(framesOf(this.createdAt)).stack;
  }

  /** Adds a rule, or replaces the one of that name. */
  addRule(name: string, test: (target: never) => unknown, declaredAt: Trace): void {
    if (typeof test !== 'function') throw new TypeError(`Invariant "${name}" must be a function`);
    const index = this.rules.findIndex((rule) => rule.name === name);
    const rule = new Rule(name, test, declaredAt);
    this.stir();
    if (index < 0) this.rules.push(rule);
    else if (this.rules[index]!.test !== test) this.rules.splice(index, 1, rule)[0]!.recover();
  }

  adopt(guests: readonly Judge[]): void {
    if (guests.length) this.stir();
    for (const guest of guests)
      if (guest !== this) (this.guests ??= new Set()).add((guest.reference ??= new WeakRef(guest)));
  }

  /** Whether `pass` is all that a call needs: nobody listens, and nothing is broken, waiting or half-done. */
  isAtRest(): boolean {
    const settings = hub;
    return (
      this.quickRuns > 0 &&
      this.depth + context.ruleDepth + settings.listeners.length === 0 &&
      settings.budget === undefined &&
      settings.untracked === undefined
    );
  }

  /**
   * Counts a call that began at rest, if every rule holds, and leaves a failure to `check`. It is the hot path, and
   * is kept small enough for the engine to inline, rules and all.
   */
  pass(operation: Route): boolean {
    const { rules, target } = this;
    const running = context;
    let holds = this.quickRuns-- > 0;
    running.ruleDepth = this.depth = 1;
    try {
      for (let index = 0; holds && index < rules.length; index++) {
        const rule = rules[index]!;
        const { test } = rule;
        rule.runs++;
        holds = test(target as never) !== false;
      }
    } catch {
      holds = false;
    }
    running.ruleDepth = this.depth = 0;
    if (!holds) return false;
    this.operations++;
    if (this.lastPassed !== operation) this.lastPassed = operation;
    return true;
  }

  /** Has the next call checked in full. */
  stir(): void {
    this.quickRuns = 0;
  }

  /** Counts an async call as in flight, and says whether another already was. */
  takeOff(): boolean {
    const request = hub.request?.();
    this.flownFor = this.inFlight && this.flownFor !== request ? null : request;
    this.stir();
    return this.inFlight++ > 0;
  }

  /** Whether the budget has time for a check. */
  admits(): boolean {
    const share = this.share ?? hub.budget ?? 1;
    return share === 1 || (this.budget ??= new Budget(() => this.makeUp())).allows(share);
  }

  /** What each of these rules finds. Nobody is told. */
  preview(rules: readonly Rule[]): Map<Rule, Fault | undefined> {
    return this.spend(() => new Map(rules.map((rule) => [rule, rule.probe(this.target)])));
  }

  /** Checks at the next operation or at the end of the microtask, whichever is first. */
  checkSoon(occasion: Occasion): void {
    if (this.depth) return;
    this.stir();
    this.postponed = occasion;
    this.schedule(occasion);
  }

  /** Judges what was put off, before an operation changes the evidence. `ownCode` is that operation's. */
  settle(ownCode?: Occasion['ownCode']): void {
    if (this.postponed) this.judge(this.postponed, 'recheck', undefined, ownCode);
  }

  /** Runs the rules, unless a call is under way. `entry` is our outermost function on the stack. */
  check(occasion: Occasion, response: Response, entry?: AnyFunction): Alarm | undefined {
    return this.judge(occasion, response, entry, occasion.ownCode?.bind(occasion));
  }

  checkFully(quiet = false): Violation[] {
    const others = (!this.depth && untracked(() => this.investigator?.refresh())) || [];
    if (!this.depth) {
      const occasion = this.postponed ?? this.owed ?? { operation: label('a full check') };
      const response = quiet ? 'recheck' : 'collect';
      this.spend(() => this.runRules(occasion, response, (rule) => rule.runFully(this.target, this)));
    }
    return [...this.rules.flatMap((rule) => rule.standing), ...others];
  }

  private judge(
    occasion: Occasion,
    response: Response,
    entry: AnyFunction | undefined,
    ownCode: Occasion['ownCode'],
  ): Alarm | undefined {
    if (this.depth) return undefined;
    if (!occasion.admitted && !this.admits()) {
      this.stir();
      [this.owed, this.postponed] = [occasion, undefined];
      return void this.budget!.skip();
    }
    const run = (rule: Rule): Fault | undefined =>
      isHeard() ? rule.measure(this.target, this) : rule.run(this.target, this);
    const alarm = this.spend(() => this.runRules(occasion, response, run, entry, ownCode));
    if (this.guests) this.schedule(occasion);
    return alarm;
  }

  /** Does work that runs rules: as no operation, unseen by reactive libraries, and on the budget's account. */
  private spend<T>(work: () => T): T {
    const start = this.budget && performance.now();
    const { examined } = context;
    context.examined = this.investigator;
    findMobx();
    this.depth++;
    try {
      return untracked(work);
    } finally {
      this.depth--;
      context.examined = examined;
      this.budget?.charge(performance.now() - start!);
    }
  }

  private runRules(
    occasion: Occasion,
    response: Response,
    run: (rule: Rule) => Fault | undefined,
    entry?: AnyFunction,
    ownCode?: Occasion['ownCode'],
  ): Alarm | undefined {
    const skippedChecks = this.budget?.skipped ?? 0;
    if (this.budget) this.budget.skipped = 0;
    for (const rule of this.rules) rule.lastHeld = this.lastPassed ?? rule.lastHeld;
    this.postponed = this.owed = this.lastPassed = undefined;
    let alarm: Alarm | undefined;
    let own: OwnCode | undefined;
    for (const rule of this.rules) {
      const fault = run(rule);
      if (!fault) rule.held(occasion.operation);
      else if (isRevoked(this.target)) return this.retire();
      else if ((own ??= ownCode?.())) rule.undecided = true;
      else {
        for (const [place, one] of rule.sift(fault).entries()) {
          const mayThrow = response === 'throw' && !alarm && !rule.reportOnly;
          const throwing = mayThrow && (this.mode ?? hub.mode) === 'throw';
          const finding = { rule, fault: one, occasion, entry, skippedChecks, needsProof: this.inFlight > 0 };
          const heard = throwing || response === 'collect';
          const violation = this.report(finding, heard, response !== 'recheck', place < MAX_OPEN_FAILURES);
          rule.undecided = !violation;
          if (violation && throwing) alarm = this.alarmFor(violation, one);
        }
      }
    }
    // Own code that does not await has finished by the end of the microtask.
    if (own === 'sync' && !this.inFlight) this.schedule((this.postponed = occasion));
    const undecided = this.rules.some((rule) => rule.undecided);
    if (!undecided) this.investigator?.closeCase();
    if (!undecided && !this.inFlight) this.flownFor = undefined;
    const isBusy =
      this.inFlight || this.guests || this.share || mayBeTracked() || this.investigator?.wantsEveryCall();
    // A call that is checked in full is many times slower, so they grow rarer as the object is used.
    const quickRuns = Math.max(TIMING_INTERVAL, Math.min(this.operations >> 4, MAX_QUICK_RUNS));
    this.quickRuns = isBusy || undecided || this.rules.some((rule) => rule.violation) ? 0 : quickRuns;
    return alarm;
  }

  /** `heard` says that the caller passes the failure on; `counts`, that a known failure is counted again. */
  private report(
    finding: Finding,
    heard: boolean,
    counts: boolean,
    investigates: boolean,
  ): Violation | undefined {
    const { rule, fault } = finding;
    const message = fault.message!;
    const index = rule.placeOf(fault);
    if (index >= 0 || (!fault.identity && rule.open.length >= MAX_OPEN_FAILURES)) {
      if (finding.needsProof) return undefined;
      const known = rule.open.splice(index, 1)[0]!;
      const violation = { ...(counts ? repeat(known) : known), message };
      rule.open.push(violation);
      return violation;
    }
    const account = investigates ? this.investigator?.account(finding) : undefined;
    if (finding.needsProof && !account) return undefined;
    const ruleLocation = fault.ruleLocation ?? account?.ruleLocation ?? locate(rule.declaredAt);
    const isAnyones = hub.request && (account?.changedBetween ?? (this.flownFor === null && !account?.blame));
    const violation = createViolation({
      ...(isAnyones && { request: undefined }),
      kind: 'invariant',
      message,
      subject: this.name,
      subjectId: this.id,
      sequence: this.operations,
      rule: rule.name,
      location: ruleLocation,
      note: fault.note,
      ...(fault.identity && { path: fault.path, records: fault.records }),
      ...account,
      ruleLocation,
    });
    rule.add(fault, violation);
    announce(violation, heard, true);
    return violation;
  }

  /** An object that can no longer be read, such as a finished Immer draft, has no rules to keep. */
  private retire(): undefined {
    for (const rule of this.rules.splice(0)) rule.recover();
    return void removeSubject(this.id);
  }

  private makeUp(): void {
    const { operation } = this.owed ?? {};
    if (operation) this.check({ operation, admitted: true }, 'recheck');
  }

  private schedule(cause: Occasion): void {
    if (this.scheduled) return;
    this.scheduled = true;
    soon(() => {
      this.settle();
      for (const reference of this.guests ?? []) {
        const guest = reference.deref();
        if (!guest) this.guests?.delete(reference);
        else if (!guest.scheduled) guest.checkAsGuest(cause.operation);
      }
      this.scheduled = false;
    });
  }

  private checkAsGuest(operation: Route): void {
    // Two objects may hold each other, and must not wake each other for ever.
    this.scheduled = true;
    this.check({ operation }, 'recheck');
    this.scheduled = false;
  }

  private alarmFor(violation: Violation, { error }: Fault): Alarm {
    return {
      raise: (entry) => {
        const isOwn = this.throwsOwnErrors && error instanceof Error && !(error instanceof ViolationError);
        const thrown = isOwn ? error : errorFor(violation, entry, error);
        attachViolation(thrown, violation);
        addFacts(thrown, violation);
        throw thrown;
      },
    };
  }
}
