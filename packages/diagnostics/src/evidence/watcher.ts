import {
  framesOf,
  hub,
  nextId,
  trace,
  whereabouts,
  type AnyFunction,
  type FullCheckReason,
  type Mode,
  type ObjectSubject,
  type SourceLocation,
  type Trace,
  type Violation,
} from '../../../core/src/index.ts';
import { context, withoutChecks } from '../rules/context.ts';
import { Judge } from '../rules/judge.ts';
import { ROOT, type Route } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import type { AsyncCall, Cause, Failure, JudgedObject, PendingError, Trigger } from '../rules/trigger.ts';
import { findReactivity, untracked } from '../rules/untracked.ts';
import { findCause } from './blame.ts';
import { routeToSlot, type Evidence } from './describe-writes.ts';
import { LinkedObjects } from './linked-objects.ts';
import { Probes } from './probes.ts';
import { Allowance, charge, COST, hasRoomForDetail } from './recording.ts';
import type { Held } from './slots.ts';
import { MAX_SNAPSHOT_VALUES, Snapshot } from './snapshot.ts';
import { Timeline } from './timeline.ts';
import { beginEntry, LastWriters } from './write-history.ts';
import { WriteLog, type PlannedWrite, type RecordedWrite } from './write-log.ts';

/** Each is for one object. recording.ts has the limits for all together. */
const STACKS_PER_SECOND = 2000;
const SNAPSHOT_VALUES_PER_SECOND = 100_000;
const WRITES_PER_SECOND = 5000;

/** An async call that has not settled. */
export interface PendingCall extends AsyncCall {
  readonly operation: Route;
  readonly callee: { fn?: AnyFunction };
}

/** When a write from outside is judged: `soon` is at the next operation or the end of the microtask. */
export type WriteCheck = 'throw' | 'report' | 'soon';

/** Call it once the write has happened, with what its slot holds then. */
export type FinishWrite = (after: Held, check: WriteCheck) => PendingError | undefined;

/**
 * One watched object, with the evidence on it. Each way of seeing reports here: a call through `Call`, a write
 * through `beginWrite`, and anything vaguer through `mayHaveChanged`.
 */
export class Watcher implements ObjectSubject, JudgedObject, Evidence {
  readonly kind = 'object';
  readonly id = nextId();
  readonly judge: Judge<PendingCall> = new Judge(this);
  readonly reference: WeakRef<Watcher> = new WeakRef(this);
  readonly log = new WriteLog();
  readonly settings = {
    mode: undefined as Mode | undefined,
    budget: undefined as number | undefined,
    compatible: false,
    followLeaks: true,
    state: undefined as ((target: never) => unknown) | undefined,
  };
  target: object;
  name: string;
  operations = 0;
  graph: ObjectSubject['graph'] = undefined;
  references: ObjectSubject['references'] = undefined;
  /** Set for a store whose old objects do not change. */
  readonly replacesState: boolean = false;
  private tracedWrites = 0;
  private readonly createdAt: Trace;
  // The rest is made when it is first needed, since a class may have many instances.
  private allowances: Record<'stacks' | 'snapshots' | 'writes', Allowance> | undefined = undefined;
  private history: Timeline | undefined = undefined;
  /** For the writes since the last check. */
  private probes: Probes | undefined = undefined;
  private lastWriters: LastWriters | undefined = undefined;
  /** Kept here and not on the routes and objects: a stack holds its callers' closures, and those may outlive us. */
  private leakTraces: WeakMap<Route, Trace> | undefined = undefined;
  private linked: LinkedObjects | undefined = undefined;

  constructor(target: object, name: string, createdAt: Trace) {
    this.target = target;
    this.name = name;
    this.createdAt = createdAt;
  }

  get rules(): readonly Rule[] {
    return this.judge.rules;
  }

  get origin(): SourceLocation[] {
    return whereabouts(framesOf(this.createdAt)).stack;
  }

  get timeline(): Timeline {
    return (this.history ??= new Timeline(this.id));
  }

  /** How many of its operations a stand-in or a wrapper has reported. */
  get untracedOperations(): number {
    return this.operations - this.tracedWrites;
  }

  get hasLinkedObjects(): boolean {
    return this.linked !== undefined;
  }

  /** Whether traced writes are being recorded. */
  get isTracing(): boolean {
    return !!context.tracer && !context.recording.paused;
  }

  private get allowed(): NonNullable<Watcher['allowances']> {
    return (this.allowances ??= {
      stacks: new Allowance(STACKS_PER_SECOND),
      snapshots: new Allowance(SNAPSHOT_VALUES_PER_SECOND),
      writes: new Allowance(WRITES_PER_SECOND),
    });
  }

  /** What the `state` option gives, or the target. */
  state(): unknown {
    const { state } = this.settings;
    return state ? withoutChecks(() => state(this.target as never)) : this.target;
  }

  /** The same, or undefined while the option throws, since it may need what is not set up yet. */
  stateIfAny(): unknown {
    try {
      return this.state();
    } catch {
      return undefined;
    }
  }

  roots(): [Route, unknown][] {
    return [[ROOT, this.stateIfAny()], [ROOT, this.target], ...(context.tracer?.rootsOf(this) ?? [])];
  }

  /** Looks through the state for what is new in it. */
  rescan(): void {
    untracked(() => {
      findReactivity(this.target, this.stateIfAny());
      context.tracer?.rescan(this);
    });
  }

  checkFully(reason?: FullCheckReason): Violation[] {
    if (!this.judge.isBusy) this.rescan();
    return this.judge.checkFully(reason);
  }

  /** Counts a call or a write, and gives its number. */
  countOperation(): number {
    return ++this.operations;
  }

  /** Whether there is time to take the stack of an operation that may well be innocent. */
  wantsStack(): boolean {
    if (!hasRoomForDetail() || !this.allowed.stacks.spend()) return false;
    charge(COST.stack);
    return true;
  }

  takeSnapshot(root = (): unknown => this.stateIfAny()): Snapshot | undefined {
    const { snapshots } = this.allowed;
    if (!hasRoomForDetail() || !snapshots.spend()) return undefined;
    const snapshot = untracked(() => withoutChecks(() => new Snapshot(root())));
    const isWhole = snapshot.values <= MAX_SNAPSHOT_VALUES;
    snapshots.spend(isWhole ? snapshot.values : SNAPSHOT_VALUES_PER_SECOND);
    charge(Math.min(snapshot.values, MAX_SNAPSHOT_VALUES) * COST.valueCopied);
    return isWhole ? snapshot : undefined;
  }

  /** A route for what `operation` hands out or takes in, which remembers the call but not its stack. */
  leakOf(operation: Route, direction: 'in' | 'out'): Route {
    const route: Route = { ...operation, trace: undefined, handedIn: direction === 'in' };
    route.leak ??= route;
    if (operation.trace && route.leak === route)
      (this.leakTraces ??= new WeakMap()).set(route, operation.trace);
    return route;
  }

  handoverOf(object: object): Route | undefined {
    return context.tracer?.handoverOf(this, object);
  }

  traceOf(leak: Route): Trace | undefined {
    return this.leakTraces?.get(leak);
  }

  writerOf(owner: object, key: unknown, _path: string): SourceLocation | undefined {
    return this.lastWriters?.find(owner, key);
  }

  /** Has these objects checked after this one's operations, which may change them unseen. */
  link(watchers: readonly Watcher[]): void {
    for (const watcher of watchers)
      if (watcher !== this) (this.linked ??= new LinkedObjects()).add(watcher.reference);
  }

  /** Checks this object after an operation of one that it is linked to. */
  checkAsLinked(operation: Route): void {
    const check = (): unknown => this.judge.check({ operation }, 'recheck');
    if (this.linked) this.linked.withoutPassingOn(check);
    else check();
  }

  mayHaveChanged(operation: Route): void {
    this.judge.checkSoon({ operation });
  }

  /** Whether there is time to record one more write. If not, `skipWrite` must follow. */
  wantsWrite(): boolean {
    return !context.recording.paused && this.allowed.writes.spend();
  }

  /** Notes that a write goes unrecorded, and has it checked all the same. */
  skipWrite(via: Route): void {
    this.log.noteMissedWrite();
    this.judge.checkSoon({ operation: via, isBlamedOnlyOnProof: true });
  }

  /** Call just before a write. `entry` is our function that the writer called. */
  beginWrite(planned: PlannedWrite, entry: AnyFunction, timing: 'now' | 'soon'): FinishWrite {
    const { judge, log } = this;
    const write = planned as RecordedWrite;
    const { slot, via, inside } = write;
    const operation = inside ? via : { ...routeToSlot(slot, via), trace: write.trace };
    charge((inside ? COST.writeInCall : COST.writeFromOutside) + write.before.length * COST.valueCopied);
    const probes = inside ? undefined : this.prepareProof(write, timing);
    const finishEntry =
      hub.recorders && !inside && beginEntry(write, operation, this.wantsStack() ? 'printed' : 'elided');

    return (after, check) => {
      write.after = after;
      if (!probes && !inside) this.probes?.stop();
      write.verdictsAfter = probes ? probes.after(write) : log.takeVerdicts();
      log.add(write);
      if (hub.recorders) (this.lastWriters ??= new LastWriters()).note(write);
      if (inside) return undefined;
      if (write.traced) this.tracedWrites++;
      const sequence = this.countOperation();
      if (finishEntry) this.timeline.add(finishEntry(sequence, after), write.trace);
      if (check === 'soon')
        return void judge.checkSoon({ operation, isBlamedOnlyOnProof: true, writer: write.writer });
      return judge.check({ operation, isBlamedOnlyOnProof: true, write }, check, entry);
    };
  }

  findCause(failure: Failure): Cause {
    const { entry, trigger } = failure;
    // A write that is judged at once takes its stack only now.
    if (entry && trigger.write) trigger.write.trace = trace(entry);
    this.history?.flush();
    return findCause(this, failure);
  }

  judged({ operation }: Trigger): void {
    this.log.clear();
    this.probes = undefined;
    this.linked?.checkSoon(operation);
  }

  /** Gathers what can later prove that a write from outside broke a rule, and gives the probes for it, if any. */
  private prepareProof(write: RecordedWrite, timing: 'now' | 'soon'): Probes | undefined {
    const { log, judge } = this;
    // object-diagnostics runs a rule once for each write.
    if (!judge.rules.length || (timing === 'now' && this.settings.compatible)) return undefined;
    if (timing === 'soon' && !log.writes.length)
      log.snapshot ??= this.takeSnapshot(() => this.roots().map(([, root]) => root));
    const probes = write.traced ? undefined : (this.probes ??= new Probes(judge));
    write.verdictsBefore = probes ? probes.before(timing) : log.takeVerdicts();
    return timing === 'soon' ? probes : undefined;
  }
}
