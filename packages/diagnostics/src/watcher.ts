import {
  announce,
  createViolation,
  framesOf,
  hub,
  whereabouts,
  nextId,
  repeat,
  ViolationError,
  type AnyFunction,
  type Mode,
  type ObjectGraph,
  type ObjectSubject,
  type SourceLocation,
  type Trace,
  type Violation,
} from '../../core/src/index.ts';
import { errorFor } from './assertion.ts';
import { accountFor } from './blame.ts';
import { findCulprit } from './culprit.ts';
import { label, type Route } from './route.ts';
import type { Rule } from './rule.ts';
import type { Fault } from './verdict.ts';
import type { PendingWrite } from './writes.ts';

const MAX_PENDING_WRITES = 1000;
const MAX_OPEN_FAILURES = 20;
const MISSED = 'Only the full check found this: the check given to each() reads state that is not tracked.';

/** A failure that the current operation must throw. */
export interface Alarm {
  raise(entry: AnyFunction): never;
}

/** The rule at which a check goes on, with its fault if it has run already. */
interface Resumption {
  index: number;
  fault?: Fault;
}

const FIRST_RULE: Resumption = { index: 0 };

/** Decides when one object's invariants run, and reports what they find. */
export class Watcher implements ObjectSubject {
  readonly kind = 'object';
  readonly id = nextId();
  readonly reference: WeakRef<Watcher> = new WeakRef(this);
  target: object;
  name: string;
  rules: Rule[] = [];
  mode: Mode | undefined = undefined;
  followLeaks = true;
  /** Behave as object-diagnostics does: check after reads, and let a rule's own error through. */
  compatible = false;
  graph?: () => ObjectGraph;
  state = (): unknown => this.target;
  /** Above 0 during a call or a check, when the state may be half-done. */
  depth = 0;
  /** Async calls that have not settled. */
  inFlight = 0;
  operations = 0;
  recordingSecond = 0;
  recordingFrom = 0;
  private readonly createdAt: Trace;
  private pending: PendingWrite[] = [];
  /** The latest thing that may have changed the state since the last check. */
  unchecked: Route | undefined = undefined;
  private scheduled = false;
  private leakTraces: WeakMap<Route, Trace> | undefined = undefined;
  /** Watched objects that were handed to this one, whose methods then use them without their proxies. */
  private guests: Set<WeakRef<Watcher>> | undefined = undefined;

  constructor(target: object, name: string, createdAt: Trace) {
    this.target = target;
    this.name = name;
    this.createdAt = createdAt;
  }

  get origin(): SourceLocation[] {
    return whereabouts(framesOf(this.createdAt)).stack;
  }

  isBroken(): boolean {
    return this.rules.some((rule) => rule.open.length > 0);
  }

  adopt(guests: readonly Watcher[]): void {
    for (const guest of guests) if (guest !== this) (this.guests ??= new Set()).add(guest.reference);
  }

  /** Kept here and not on the route: a stack holds its callers' closures, and a leaked child may outlive us. */
  keepLeakTrace(leak: Route, at: Trace): void {
    (this.leakTraces ??= new WeakMap()).set(leak, at);
  }

  remember(write: PendingWrite): void {
    if (this.pending.push(write) > 2 * MAX_PENDING_WRITES) this.pending.splice(0, MAX_PENDING_WRITES);
  }

  /** Checks at the next operation or at the end of the microtask, whichever is first. */
  checkSoon(cause: Route): void {
    if (this.depth) return;
    this.unchecked = cause;
    this.schedule(cause);
  }

  /** Judges what happened since the last check, before an operation changes the evidence. */
  settle(): void {
    if (this.unchecked) this.check(this.unchecked, undefined, false, true);
  }

  /**
   * Runs the invariants, unless a call is under way. `entry` is our outermost function on the stack. With
   * `mayThrow`, in throw mode, it returns the first failure for the caller to raise. A `quiet` check does not
   * count a known failure again.
   */
  check(
    operation: Route,
    entry: AnyFunction | undefined,
    mayThrow: boolean,
    quiet = false,
  ): Alarm | undefined {
    return this.depth || this.inFlight
      ? undefined
      : this.checkFrom(FIRST_RULE, operation, entry, mayThrow, quiet);
  }

  checkFrom(
    { index: start, fault: known }: Resumption,
    operation: Route,
    entry: AnyFunction | undefined,
    mayThrow: boolean,
    quiet = false,
  ): Alarm | undefined {
    let alarm: Alarm | undefined;
    this.depth++;
    try {
      for (let index = start; index < this.rules.length; index++) {
        const rule = this.rules[index]!;
        const fault = (index === start && known) || rule.run(this.target, this);
        if (!fault) this.held(rule, operation);
        else {
          const throwing = mayThrow && !alarm && (this.mode ?? hub.mode) === 'throw';
          const violation = this.failed(rule, fault, operation, entry, throwing, quiet);
          if (throwing) alarm = this.alarmFor(violation, fault);
        }
      }
    } finally {
      this.finishCheck();
    }
    if (this.guests) this.schedule(operation);
    return alarm;
  }

  /**
   * Counts a plain call that returned, and runs the rules. It allocates nothing while they hold; otherwise it gives
   * the place from which `checkFrom` must go on.
   */
  passCall(operation: Route): Resumption | undefined {
    if (this.depth > 0) return undefined;
    this.operations++;
    if (this.inFlight > 0) return undefined;
    const { rules } = this;
    let fault: Fault | undefined;
    let index = 0;
    this.depth++;
    // No `finally`: `run` and `held` catch what the user's code throws.
    while (index < rules.length && (fault = rules[index]!.run(this.target, this)) === undefined)
      this.held(rules[index++]!, operation);
    this.depth--;
    return fault === undefined && this.guests === undefined ? undefined : { index, fault };
  }

  checkFully(quiet = false): Violation[] {
    if (!this.depth && !this.inFlight) {
      const operation = this.unchecked ?? label('a full check');
      this.depth++;
      try {
        for (const rule of this.rules) {
          const seen = rule.measure(this.target, this);
          const fault = seen ?? (rule.incremental ? rule.rescan(this.target) : undefined);
          if (!fault) this.held(rule, operation);
          else this.failed(rule, fault, operation, undefined, true, quiet, seen ? undefined : MISSED);
        }
      } finally {
        this.finishCheck();
      }
    }
    return this.rules.flatMap((rule) => rule.violation ?? []);
  }

  private finishCheck(): void {
    this.depth--;
    this.unchecked = undefined;
    if (this.pending.length) this.pending = [];
  }

  private schedule(cause: Route): void {
    if (this.scheduled) return;
    this.scheduled = true;
    // A promise, since fake timers replace queueMicrotask.
    void Promise.resolve().then(() => {
      this.settle();
      for (const reference of this.guests ?? []) {
        const guest = reference.deref();
        if (!guest) this.guests?.delete(reference);
        else if (!guest.scheduled) guest.checkAsGuest(cause);
      }
      this.scheduled = false;
    });
  }

  private checkAsGuest(cause: Route): void {
    // Two objects may hold each other, and must not wake each other for ever.
    this.scheduled = true;
    this.check(cause, undefined, false, true);
    this.scheduled = false;
  }

  private held(rule: Rule, operation: Route): void {
    if (rule.lastHeld !== operation) rule.lastHeld = operation;
    if (rule.open.length) rule.recover();
  }

  /** `heard` says that the caller passes the failure on; `quiet`, that a known failure is not counted again. */
  private failed(
    rule: Rule,
    fault: Fault,
    operation: Route,
    entry: AnyFunction | undefined,
    heard: boolean,
    quiet: boolean,
    note?: string,
  ): Violation {
    const message = fault.message!;
    const index = rule.open.findIndex((open) => open.message === message);
    if (index >= 0 || rule.open.length >= MAX_OPEN_FAILURES) {
      const known = rule.open.splice(index, 1)[0]!;
      const violation = { ...(quiet ? known : repeat(known)), message };
      rule.open.push(violation);
      return violation;
    }
    const culprit = note
      ? undefined
      : findCulprit(this.pending, () => rule.probe(this.target)?.message === message);
    const account = accountFor(culprit, operation, rule.lastHeld, entry, this.leakTraces);
    const violation = createViolation({
      kind: 'invariant',
      message,
      subject: this.name,
      subjectId: this.id,
      sequence: this.operations,
      rule: rule.name,
      ruleLocation: fault.ruleLocation,
      note,
      ...account,
      location: account.location ?? fault.ruleLocation ?? this.origin[0],
    });
    rule.open.push(violation);
    announce(violation, heard, true);
    return violation;
  }

  private alarmFor(violation: Violation, { error }: Fault): Alarm {
    return {
      raise: (entry) => {
        if (!this.compatible || !(error instanceof Error) || error instanceof ViolationError) {
          throw errorFor(violation, entry, error);
        }
        Reflect.set(error, 'violation', violation);
        throw error;
      },
    };
  }
}
