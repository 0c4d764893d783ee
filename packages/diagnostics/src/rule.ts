import { hub, publish, type RuleStatus, type Violation } from '../../core/src/index.ts';
import { context } from './context.ts';
import type { Route } from './route.ts';
import { tracking } from './tracking.ts';
import { faultOf, refuseAsync, type Fault } from './verdict.ts';

/** With no panel, one run in this many is timed: reading the clock costs more than a simple rule. */
const TIMING_INTERVAL = 256;
const SLOW_RUN_MS = 0.1;
const SLOW_TOTAL_MS = 250;

/** One invariant of one object. */
export class Rule implements RuleStatus {
  readonly name: string;
  readonly test: (target: never) => unknown;
  runs = 0;
  timedMs = 0;
  timedRuns = 0;
  /** The failures seen since the rule last held, one for each message, the latest last. */
  open: Violation[] = [];
  lastHeld: Route | undefined = undefined;
  /** Whether the rule uses `each`. Known once it has been measured. */
  incremental = false;
  private warned = false;
  private readonly refusal: Fault;

  constructor(name: string, test: (target: never) => unknown) {
    this.name = name;
    this.test = test;
    this.refusal = { message: `Invariant "${name}" does not hold` };
  }

  get violation(): Violation | undefined {
    return this.open.at(-1);
  }

  /** Runs the rule without counting the run. */
  probe(target: unknown): Fault | undefined {
    const { test } = this;
    const { reader } = tracking;
    tracking.reader = undefined;
    context.ruleDepth++;
    try {
      const result = test(target as never);
      if (typeof result === 'object') refuseAsync(result);
      return result === false ? this.refusal : undefined;
    } catch (error) {
      return faultOf(error);
    } finally {
      context.ruleDepth--;
      tracking.reader = reader;
    }
  }

  run(target: unknown, owner: { id: string; name: string }): Fault | undefined {
    if (this.runs % TIMING_INTERVAL === TIMING_INTERVAL - 1 || hub.recorders !== 0)
      return this.measure(target, owner);
    this.runs++;
    return this.probe(target);
  }

  /** Runs the rule, and learns what it costs and whether it is incremental. */
  measure(target: unknown, owner: { id: string; name: string }): Fault | undefined {
    this.runs++;
    context.sawEach = false;
    const start = performance.now();
    const fault = this.probe(target);
    this.incremental ||= context.sawEach;
    this.timedMs += performance.now() - start;
    const average = this.timedMs / ++this.timedRuns;
    const slow = this.timedRuns > 3 && average > SLOW_RUN_MS && average * this.runs > SLOW_TOTAL_MS;
    if (slow && !this.warned && !this.incremental && !fault) {
      this.warned = true;
      const message = `Invariant "${this.name}" of ${owner.name} takes ${average.toFixed(1)} ms a run. With track() and each(), only what changed is checked again.`;
      if (!hub.recorders) console.warn(`[holdfast] ${message}`);
      publish({ type: 'notice', message, subjectId: owner.id });
    }
    return fault;
  }

  /** Runs the rule with `each` checking every item. */
  rescan(target: unknown): Fault | undefined {
    context.rescan = true;
    try {
      return this.probe(target);
    } finally {
      context.rescan = false;
    }
  }

  recover(): void {
    for (const violation of this.open.splice(0)) publish({ type: 'recovered', violation });
  }
}
