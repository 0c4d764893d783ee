import {
  notice,
  print,
  publish,
  type RuleStatus,
  type Trace,
  type Violation,
} from '../../../core/src/index.ts';
import { context } from './context.ts';
import { faultOf, refuseAsync, type Fault } from './fault.ts';
import type { Route } from './route.ts';

/** Reading the clock costs more than a simple rule, so of a rule this fast only one run in the interval is timed. */
const FAST_RUN_MS = 0.02;
export const TIMING_INTERVAL = 256;
const WARM_UP_RUNS = 3;
const SLOW_RUN_MS = 1;
/** A rule that passes both of these gets a warning. */
const COSTLY_RUN_MS = 0.1;
const COSTLY_TOTAL_MS = 250;
const USE_EACH = 'With track() and each(), only what changed is checked again.';
const MISSED = 'Only the full check found this: the check given to each() reads state that is not tracked.';
const MISSED_IN_STATE =
  'Only the full check found this: the state was changed in place, or where it is not tracked.';

/** A rule's function. One that Holdfast builds says what its own source cannot. */
export interface RuleTest {
  (target: never): unknown;
  /** Text with the names that it reads. */
  reads?: string;
  /** What to do if it is slow. */
  advice?: string;
}

export interface RuleOwner {
  readonly id: string;
  readonly name: string;
  readonly target: object;
}

/** One stretch of time for which a failing rule is not judged. */
export interface Wait {
  /** These stop the checks that would end the wait. */
  cancelTimer?: () => void;
  cancelAtExit?: () => void;
  isAnnounced?: boolean;
}

/** The instances of a class share their rules' functions, and each function gets each warning once. */
const warnedOfResult = new WeakSet<RuleTest>();
const warnedOfCost = new WeakSet<RuleTest>();

/** One invariant of one object. */
export class Rule implements RuleStatus {
  readonly name: string;
  readonly test: RuleTest;
  /** The stack of the call that declared it. */
  readonly declaredAt: Trace;
  runs = 0;
  timedMs = 0;
  timedRuns = 0;
  /** What a run takes now: the shorter of the last two, so that one pause of the process makes no rule slow. */
  typicalMs = 0;
  /** The violations since the rule last held, one for each message, the latest last. */
  open: Violation[] = [];
  lastHeld: Route | undefined = undefined;
  /** Set while it fails and is not judged, because the object may be half-way through a change. */
  waiting: Wait | undefined = undefined;
  /** Set while it is broken by something that is not the program's doing, such as saved state. */
  reportOnly = false;
  /** Whether it uses `each`. Known once it has been timed. */
  private incremental = false;
  private identities: Map<string | undefined, Violation> | undefined = undefined;
  private lastMs = 0;
  /** The number of the last run that was timed. */
  private timedAt = -TIMING_INTERVAL;

  constructor(name: string, test: RuleTest, declaredAt: Trace) {
    this.name = name;
    this.test = test;
    this.declaredAt = declaredAt;
  }

  get violation(): Violation | undefined {
    return this.open.at(-1);
  }

  get undecided(): boolean {
    return !!this.waiting;
  }

  /** The violations that stand now. */
  get standing(): Violation[] {
    return this.open.slice(this.identities ? 0 : -1);
  }

  get isFast(): boolean {
    return this.lastMs <= FAST_RUN_MS;
  }

  /** Whether a second run for each call would be felt. The first runs, which warm up, do not count. */
  get isSlow(): boolean {
    return this.timedRuns > WARM_UP_RUNS && this.typicalMs > SLOW_RUN_MS;
  }

  /** Runs the rule without counting the run. With `owner`, a result that looks like a mistake gets a warning. */
  runSilently(target: unknown, owner?: RuleOwner): Fault | undefined {
    const { test } = this;
    const { reader } = context;
    context.reader = undefined;
    context.ruleDepth++;
    try {
      const result = test(target as never);
      if (result === true || result === undefined) return undefined;
      if (result === false) return { message: `Invariant "${this.name}" does not hold` };
      if (result) refuseAsync(result);
      else if (owner) this.warnOfResult(result, owner);
      return undefined;
    } catch (error) {
      return faultOf(error);
    } finally {
      context.ruleDepth--;
      context.reader = reader;
    }
  }

  run(owner: RuleOwner): Fault | undefined {
    const isTimed = ++this.runs - this.timedAt >= TIMING_INTERVAL || !this.isFast;
    return isTimed ? this.measure(owner) : this.runSilently(owner.target, owner);
  }

  /** Runs the rule, and then once more with `each` checking every item. */
  runFully(owner: RuleOwner): Fault | undefined {
    this.runs++;
    const seen = this.measure(owner);
    if (seen || !this.incremental) return seen;
    context.checksEveryItem = true;
    const missed = this.runSilently(owner.target);
    context.checksEveryItem = false;
    if (!missed?.all) return missed && { ...missed, note: MISSED };
    return { ...missed, all: missed.all.map((fault) => ({ ...fault, note: MISSED_IN_STATE })) };
  }

  /** The index in `open` of a fault's violation, or -1. */
  indexOf({ identity, message }: Fault): number {
    if (identity === undefined) return this.open.findIndex((open) => open.message === message);
    const id = this.identities?.get(identity)?.id;
    return id ? this.open.findIndex((open) => open.id === id) : -1;
  }

  add({ identity }: Fault, violation: Violation): void {
    this.open.push(violation);
    if (identity !== undefined) (this.identities ??= new Map()).set(identity, violation);
  }

  /** The faults of one run that are worth reporting. Of several, those are the new ones; the absent ones recover. */
  faultsToReport(fault: Fault): readonly Fault[] {
    const { identities } = this;
    if (!fault.all || !identities) return fault.all ?? [fault];
    const current = new Set(fault.all.map(({ identity }) => identity));
    for (const [identity, violation] of identities) {
      if (current.has(identity)) continue;
      this.open.splice(this.indexOf({ identity }), 1);
      identities.delete(identity);
      publish({ type: 'recovered', violation });
    }
    const fresh = fault.all.filter(({ identity }) => !identities.has(identity));
    return fresh.length ? fresh : fault.all.slice(0, 1);
  }

  /** A bare run, which may throw and which learns nothing of a failure. With `after`, it is counted. */
  passes(target: unknown, after: Route | undefined): boolean {
    const { test } = this;
    const result = test(target as never);
    if (result !== true && result !== undefined && !result) return false;
    if (after === undefined) return true;
    this.runs++;
    if (this.lastHeld !== after) this.lastHeld = after;
    return true;
  }

  /** Notes that it holds after `operation`. */
  held(operation: Route): void {
    this.lastHeld = operation;
    if (this.open.length !== 0 || this.waiting) this.recover();
  }

  stopWaiting(): void {
    this.waiting?.cancelTimer?.();
    this.waiting?.cancelAtExit?.();
    this.waiting = undefined;
  }

  recover(): void {
    this.stopWaiting();
    this.reportOnly = false;
    this.identities = undefined;
    for (const violation of this.open.splice(0)) publish({ type: 'recovered', violation });
  }

  private measure(owner: RuleOwner): Fault | undefined {
    const { test } = this;
    context.sawEach = false;
    const start = performance.now();
    const fault = this.runSilently(owner.target, owner);
    const elapsed = performance.now() - start;
    this.incremental ||= context.sawEach;
    this.timedAt = this.runs;
    this.timedMs += elapsed;
    this.typicalMs = Math.min(elapsed, this.lastMs);
    this.lastMs = elapsed;
    const isCostly = this.typicalMs > COSTLY_RUN_MS && this.typicalMs * this.runs > COSTLY_TOTAL_MS;
    if (
      ++this.timedRuns > WARM_UP_RUNS &&
      isCostly &&
      !this.incremental &&
      !fault &&
      !warnedOfCost.has(test)
    ) {
      warnedOfCost.add(test);
      const cost = `takes ${this.typicalMs.toFixed(1)} ms a run`;
      notice(`Invariant "${this.name}" of ${owner.name} ${cost}. ${test.advice ?? USE_EACH}`, owner.id);
    }
    return fault;
  }

  private warnOfResult(result: unknown, owner: RuleOwner): void {
    if (warnedOfResult.has(this.test)) return;
    warnedOfResult.add(this.test);
    notice(
      `Invariant "${this.name}" of ${owner.name} returned ${print(result).text}, which counts as passing. To fail, it must return false or throw.`,
      owner.id,
    );
  }
}
