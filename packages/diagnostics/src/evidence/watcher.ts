import {
  hub,
  isHeard,
  locate,
  preview,
  type AnyFunction,
  type Preview,
  type SourceLocation,
  type Trace,
  type Violation,
  type ViolationFacts,
} from '../../../core/src/index.ts';
import { looking } from '../rules/context.ts';
import { Judge } from '../rules/judge.ts';
import type { Alarm, Finding, Investigator } from '../rules/occasion.ts';
import { ROOT, routeText, type Route } from '../rules/route.ts';
import { findReactivity, untracked } from '../rules/untracked.ts';
import { accountFor, routeToSlot, type Records, type Testimony } from './blame.ts';
import { originalOf } from './contents.ts';
import { rerunForReads } from './reads.ts';
import type { Held } from './slots.ts';
import { MAX_SNAPSHOT_VALUES, Snapshot } from './snapshot.ts';
import { Allowance, spell, Timeline, type Code, type Entry } from './timeline.ts';
import { WriteLog, type SeenWrite, type Verb } from './write-log.ts';

/** A stack costs microseconds, so past this rate an object's operations have no line. */
const STACKS_PER_SECOND = 2000;
const SNAPSHOT_VALUES_PER_SECOND = 100_000;

/** Sees the writes that no proxy can. It is loaded only with traced code. */
export interface Tracer {
  /** Reports writes to `value`, and to all that it leads to. `leak` is the call that handed it in or out. */
  attend(watcher: Watcher, value: unknown, leak?: Route): void;
  /** The same for the watcher's whole state, looking again into what it has seen before. */
  survey(watcher: Watcher): void;
  /** Has a write to `standIn` count as one to `original`. */
  alias(standIn: object, original: object): void;
  /** Finishes the record of a write that has happened by now. */
  flush(): void;
  /** The state that only the object's own code can reach, by the names that it has there. */
  rootsOf(watcher: Watcher): [Route, unknown][];
  /** The call that last handed this object in or out. */
  handoverOf(watcher: Watcher, object: object): Route | undefined;
}

export const tracing = {
  /** Set once traced code has loaded. */
  tracer: undefined as Tracer | undefined,
  /** The objects whose calls are under way, outermost first. */
  running: [] as Watcher[],
};

/** A write that is about to happen. */
export interface Intent extends Omit<SeenWrite, 'after' | 'before' | 'serial'> {
  verb: Verb;
  /** What was written or passed. Absent for an assignment whose value shows only in the slot. */
  args?: readonly unknown[];
  /** `now` may throw; `soon` waits for the next operation or the end of the microtask. A write from inside is left to its call. */
  judged: 'now' | 'soon';
}

/** Takes what a slot held before and after its write. */
export type Finish = (before: Held, after: Held, mayThrow?: boolean) => Alarm | undefined;

/**
 * The evidence on one watched object. Every way of seeing reports here, and does nothing else: a call through
 * `Call`, a write through `beginWrite`, and anything vaguer through `mayHaveChanged`.
 */
export class Watcher implements Investigator, Records {
  readonly judge: Judge;
  readonly reference: WeakRef<Watcher> = new WeakRef(this);
  readonly log = new WriteLog();
  readonly timeline: Timeline;
  /** Whether what methods return is followed. */
  followLeaks = true;
  /** Behave as object-diagnostics does: check after reads, and run no rule before a call. */
  compatible = false;
  /** Counts what else happened to the object while an async call was in flight. */
  interruptions = 0;
  private readonly stacks = new Allowance(STACKS_PER_SECOND);
  private readonly snapshots = new Allowance(SNAPSHOT_VALUES_PER_SECOND);
  /** Kept here and not on the routes and objects: a stack holds its callers' closures, and those may outlive us. */
  private leakTraces: WeakMap<Route, Trace> | undefined = undefined;
  private writers: WeakMap<object, Map<unknown, Trace | undefined>> | undefined = undefined;

  constructor(target: object, name: string, createdAt: Trace) {
    this.judge = new Judge(target, name, createdAt);
    this.judge.investigator = this;
    this.judge.writerOf = (owner, key, path) => this.writerOf(owner, key, path);
    this.timeline = new Timeline(this.judge.id);
  }

  get target(): object {
    return this.judge.target;
  }

  /** What the `state` option gives, or the target. The option may need what is not set up yet. */
  state(): unknown {
    try {
      return this.judge.state();
    } catch {
      return undefined;
    }
  }

  roots(): [Route, unknown][] {
    return [[ROOT, this.state()], [ROOT, this.target], ...(tracing.tracer?.rootsOf(this) ?? [])];
  }

  /** Looks the state over for what is new in it. */
  refresh(): Violation[] {
    findReactivity(this.target, this.state());
    this.judge.stir();
    tracing.tracer?.survey(this);
    return [];
  }

  /** Whether to take the stack of an operation that may well be innocent. */
  wantsStack(): boolean {
    return (isHeard() || (!!tracing.tracer && !hub.trial?.())) && this.stacks.spend();
  }

  takeSnapshot(root = (): unknown => this.state()): Snapshot | undefined {
    if (!this.snapshots.spend()) return undefined;
    const snapshot = untracked(() => looking(() => new Snapshot(root())));
    const whole = snapshot.values <= MAX_SNAPSHOT_VALUES;
    this.snapshots.spend(whole ? snapshot.values : SNAPSHOT_VALUES_PER_SECOND);
    return whole ? snapshot : undefined;
  }

  /** A route for what `operation` hands out or takes in, which remembers the call but not its stack. */
  leakOf(operation: Route, handedIn?: boolean): Route {
    const route: Route = { ...operation, trace: undefined, handedIn };
    route.leak ??= route;
    if (operation.trace && route.leak === route)
      (this.leakTraces ??= new WeakMap()).set(route, operation.trace);
    return route;
  }

  handoverOf(object: object): Route | undefined {
    return tracing.tracer?.handoverOf(this, object);
  }

  traceOf(leak: Route): Trace | undefined {
    return this.leakTraces?.get(leak);
  }

  mayHaveChanged(operation: Route): void {
    this.judge.checkSoon({ operation });
  }

  /** Call just before a write, and call the result after it. */
  beginWrite(intent: Intent, entry: AnyFunction): Finish {
    const { judge, log } = this;
    const { slot, via, inside, judged } = intent;
    if (judged === 'soon' && !inside && !log.writes.length)
      log.snapshot = this.takeSnapshot(() => this.roots().map(([, root]) => root));
    const operation = inside ? via : slot.form ? routeToSlot(intent, via) : { ...via };
    if (!inside) operation.trace = intent.trace;
    const describe = hub.recorders && !inside ? this.describeWrite(intent, operation) : undefined;

    return (before, after, mayThrow) => {
      const { trace: at, traced, throughThis } = intent;
      const write = {
        slot,
        via,
        traced,
        throughThis,
        trace: at,
        inside,
        before,
        after,
      };
      log.add(write);
      if (hub.recorders) this.noteWriter(intent);
      if (inside) return undefined;
      this.interruptions++;
      const sequence = ++judge.operations;
      if (describe) this.timeline.add(describe(sequence), at);
      const occasion: Testimony = { operation, needsUndo: true, write };
      if (judged === 'soon') return void judge.checkSoon(occasion);
      return judge.check(occasion, mayThrow ? 'throw' : 'report', entry);
    };
  }

  account(finding: Finding): Partial<ViolationFacts> | undefined {
    const account = accountFor(this, finding);
    if (!account) return undefined;
    this.timeline.flush();
    // A reference's own message says what was read.
    if (finding.fault.identity) return account;
    return { ...account, ...rerunForReads(finding.rule, this.target, finding.fault.message) };
  }

  wantsEveryCall(): boolean {
    return !!tracing.tracer;
  }

  closeCase(): void {
    this.log.clear();
  }

  protected writerOf(owner: object, key: unknown, _path: string): SourceLocation | undefined {
    const byKey = this.writers?.get(originalOf(owner) ?? owner);
    return locate(byKey?.has(key) ? byKey.get(key) : byKey?.get(this));
  }

  /** A write to all of an object is filed under `this`, which is no key of the user's. */
  private noteWriter({ slot, trace: at, verb }: Intent): void {
    const writers = (this.writers ??= new WeakMap());
    const byKey = writers.get(slot.owner) ?? new Map<unknown, Trace | undefined>();
    const key = slot.form === 'property' ? String(slot.key) : slot.key;
    const removes =
      verb === 'delete' || (typeof verb === 'object' && /^(delete|pop)$/.test(String(verb.method)));
    if (!slot.form) byKey.clear();
    if (removes) byKey.delete(key);
    else byKey.set(slot.form ? key : this, at);
    writers.set(slot.owner, byKey);
  }

  private describeWrite(
    { slot, via, verb, args, traced }: Intent,
    route: Route,
  ): (sequence: number) => () => Entry {
    const detailed = this.stacks.spend();
    const show = (): Preview => untracked(() => preview(slot.read(), routeText(route)));
    const before = detailed ? show() : undefined;
    return (sequence) => {
      const values = args ?? [slot.read()];
      const spellIt = (): Code => untracked(() => spell(via, slot.key, verb, values, detailed));
      const early = detailed && spellIt();
      const writes = detailed ? [{ path: routeText(route), before, after: show() }] : undefined;
      return () => {
        const { code, exact } = early || spellIt();
        // A traced write names the writer's variable, which a generated test does not have.
        return { kind: 'write', sequence, code, exact: exact && !traced, writes };
      };
    };
  }
}
