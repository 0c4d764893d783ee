import { notice, publish, type RuleStatus, type Trace, type Violation } from '../../../core/src/index.ts';
import { context } from './context.ts';
import type { Route } from './route.ts';
import { faultOf, refuseAsync, type Fault } from './verdict.ts';

/** With nobody listening, one run in this many is timed: reading the clock costs more than a simple rule. */
export const TIMING_INTERVAL = 256;
const WARM_UP_RUNS = 3;
const SLOW_RUN_MS = 1;
/** A rule that passes both of these gets a warning. */
const COSTLY_RUN_MS = 0.1;
const COSTLY_TOTAL_MS = 250;
const MISSED = 'Only the full check found this: the check given to each() reads state that is not tracked.';
const MISSED_IN_STATE =
  'Only the full check found this: the state was changed in place, or where it is not tracked.';

/** One invariant of one object. */
export class Rule implements RuleStatus {
  readonly name: string;
  readonly test: (target: never) => unknown;
  /** The stack of the call that declared it. */
  readonly declaredAt: Trace;
  runs = 0;
  timedMs = 0;
  timedRuns = 0;
  /** The failures seen since the rule last held, one for each message, the latest last. */
  open: Violation[] = [];
  lastHeld: Route | undefined = undefined;
  /** Whether the rule uses `each`. Known once it has been measured. */
  incremental = false;
  undecided = false;
  /** Set while it is broken by something that is not the program's doing, such as saved state. */
  reportOnly = false;
  private identities: Map<string | undefined, Violation> | undefined = undefined;
  private warned = false;
  /** The number of the last run that was timed. */
  private timedAt = 0;
  private lastMs = 0;
  private recentMs = 0;
  private readonly refusal: Fault;

  constructor(name: string, test: (target: never) => unknown, declaredAt: Trace) {
    this.name = name;
    this.declaredAt = declaredAt;
    this.test = test;
    this.refusal = { message: `Invariant "${name}" does not hold` };
  }

  get violation(): Violation | undefined {
    return this.open.at(-1);
  }

  /** The failures that stand now. */
  get standing(): Violation[] {
    return this.open.slice(this.identities ? 0 : -1);
  }

  /** Whether a second run for each call would be felt. The first runs, which warm up, do not count. */
  get isSlow(): boolean {
    return this.warned || (this.timedRuns > WARM_UP_RUNS && this.recentMs > SLOW_RUN_MS);
  }

  /** Runs the rule without counting the run. */
  probe(target: unknown): Fault | undefined {
    const { test } = this;
    const { reader } = context;
    context.reader = undefined;
    context.ruleDepth++;
    try {
      const result = test(target as never);
      if (typeof result === 'object') refuseAsync(result);
      return result === false ? this.refusal : undefined;
    } catch (error) {
      return faultOf(error);
    } finally {
      context.ruleDepth--;
      context.reader = reader;
    }
  }

  run(target: unknown, owner: { id: string; name: string }): Fault | undefined {
    if (this.runs - this.timedAt >= TIMING_INTERVAL) return this.measure(target, owner);
    this.runs++;
    return this.probe(target);
  }

  /** Runs the rule, and learns what it costs and whether it is incremental. */
  measure(target: unknown, owner: { id: string; name: string }): Fault | undefined {
    this.timedAt = ++this.runs;
    context.sawEach = false;
    const start = performance.now();
    const fault = this.probe(target);
    this.incremental ||= context.sawEach;
    const elapsed = performance.now() - start;
    this.timedMs += elapsed;
    // The less of two runs, so that one pause of the garbage collector makes no rule slow.
    this.recentMs = Math.min(elapsed, this.lastMs);
    this.lastMs = elapsed;
    const average = this.timedMs / ++this.timedRuns;
    const slow =
      this.timedRuns > WARM_UP_RUNS && this.recentMs > COSTLY_RUN_MS && average * this.runs > COSTLY_TOTAL_MS;
    if (slow && !this.warned && !this.incremental && !fault) {
      this.warned = true;
      const message = `Invariant "${this.name}" of ${owner.name} takes ${average.toFixed(1)} ms a run. With track() and each(), only what changed is checked again.`;
      notice(message, owner.id);
    }
    return fault;
  }

  /** As `measure`, and then with `each` checking every item. */
  runFully(target: unknown, owner: { id: string; name: string }): Fault | undefined {
    const seen = this.measure(target, owner);
    if (seen || !this.incremental) return seen;
    context.rescan = true;
    const missed = this.probe(target);
    context.rescan = false;
    if (!missed?.all) return missed && { ...missed, note: MISSED };
    return { ...missed, all: missed.all.map((fault) => ({ ...fault, note: MISSED_IN_STATE })) };
  }

  /** Where in `open` a failure is, or -1. */
  placeOf({ identity, message }: Fault): number {
    if (identity === undefined) return this.open.findIndex((open) => open.message === message);
    const id = this.identities?.get(identity)?.id;
    return id ? this.open.findIndex((open) => open.id === id) : -1;
  }

  add({ identity }: Fault, violation: Violation): void {
    this.open.push(violation);
    if (identity !== undefined) (this.identities ??= new Map()).set(identity, violation);
  }

  /** The failures of one run that are worth reporting. Of several, those are the new ones; the absent ones recover. */
  sift(fault: Fault): readonly Fault[] {
    const { identities } = this;
    if (!fault.all || !identities) return fault.all ?? [fault];
    const current = new Set(fault.all.map(({ identity }) => identity));
    for (const [identity, violation] of identities) {
      if (current.has(identity)) continue;
      this.open.splice(this.placeOf({ identity }), 1);
      identities.delete(identity);
      publish({ type: 'recovered', violation });
    }
    const fresh = fault.all.filter(({ identity }) => !identities.has(identity));
    return fresh.length ? fresh : fault.all.slice(0, 1);
  }

  /** Notes that it holds after `operation`. */
  held(operation: Route): void {
    this.lastHeld = operation;
    if (this.open.length !== 0 || this.undecided) this.recover();
  }

  recover(): void {
    this.undecided = this.reportOnly = false;
    this.identities = undefined;
    for (const violation of this.open.splice(0)) publish({ type: 'recovered', violation });
  }
}
