import {
  hub,
  isHeard,
  isObject,
  trace,
  type AnyFunction,
  type Trace,
  type Write,
} from '../../../core/src/index.ts';
import { context, withoutChecks } from '../rules/context.ts';
import type { Fault } from '../rules/fault.ts';
import { keepingRegExpState } from '../rules/regexp-state.ts';
import type { Route } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import type {
  Involvement,
  OwnCode,
  PendingError,
  Response,
  Responsibility,
  Trigger,
} from '../rules/trigger.ts';
import { untracked } from '../rules/untracked.ts';
import { Verdicts } from '../rules/verdicts.ts';
import { changesBetween } from './changes.ts';
import { involvementOf } from './involvement.ts';
import type { Snapshot } from './snapshot.ts';
import { codeOf, type Code } from './timeline.ts';
import type { PendingCall, Watcher } from './watcher.ts';

const CALL_FRAMES = 10;

const isAffordable = (rule: Rule): boolean => !rule.isSlow;

/** What is called. A wrapper makes this once, for all its calls. */
export interface Callee {
  /** Our function that the caller called. */
  entry: AnyFunction;
  /** The user's function, if it is known. */
  fn?: AnyFunction;
  /** Set when its calls do not belong on the timeline, as a getter's do not. */
  unlisted?: boolean;
  /** Says whether the object's own code made the call. `earlier` is its stack, once it has returned. */
  ownCode?(call: Call, earlier: Trace | undefined): OwnCode | undefined;
  describe?: Trigger['describe'];
}

/** One call of one watched object, from before it starts until it has settled. */
export class Call implements Trigger, PendingCall {
  readonly watcher: Watcher;
  readonly operation: Route;
  readonly callee: Callee;
  firstWrite: number | undefined = undefined;
  isBudgeted = false;
  /** What the rules said just before it. */
  private before: Verdicts | undefined = undefined;
  private snapshot: Snapshot | undefined = undefined;
  private listing: { sequence: number; code: () => Code } | undefined = undefined;
  private own: { code: OwnCode | undefined } | undefined = undefined;
  /** Set for an async call: how things stood as it first gave way. */
  private suspended: { operations: number; generation: number; verdicts: Verdicts | undefined } | undefined =
    undefined;

  /** It is made `late` for a quick call that has already run, and before which the rules held. */
  constructor(watcher: Watcher, operation: Route, args: readonly unknown[], callee: Callee, made?: 'late') {
    this.watcher = watcher;
    this.operation = operation;
    this.callee = callee;
    context.tracer?.flush();
    if (made) this.catchUp(args);
    else if (!watcher.judge.isBusy) this.prepare(args);
    watcher.judge.enterCall();
    context.running.push(watcher);
  }

  get describe(): Trigger['describe'] {
    return this.callee.describe;
  }

  heldBefore(rule: Rule, fault: Fault): boolean | undefined {
    return this.before?.held(rule, fault) ?? (rule.violation && !fault.identity ? false : undefined);
  }

  involvement(rule: Rule): Involvement {
    const { suspended, before, watcher } = this;
    const brokeItAtOnce = suspended?.verdicts?.failed(rule) && !before?.failed(rule);
    const hasStayedBroken = suspended?.generation === watcher.log.generation;
    return brokeItAtOnce && hasStayedBroken ? 'wrote' : involvementOf(watcher, this, this.callee.fn, rule);
  }

  responsibility({ rule, waited }: { rule: Rule; waited?: boolean }): Responsibility {
    if (!this.suspended) return 'sole';
    const own = this.involvement(rule);
    if (own === 'none') return 'none';
    if (own === 'unknown' || waited) return 'shared';
    for (const call of this.watcher.judge.pendingCalls)
      if (call.involvement(rule) !== 'none') return 'shared';
    return own === 'wrote' ? 'sole' : 'probable';
  }

  ownCode(): OwnCode | undefined {
    return (this.own ??= { code: this.callee.ownCode?.(this, this.suspended && this.operation.trace) }).code;
  }

  changes(overlay?: ReadonlyMap<object, object>): Write[] | undefined {
    const { snapshot, watcher, suspended } = this;
    // Other operations have run since the snapshot, and their changes cannot be told from its own.
    if (!snapshot || (suspended && suspended.operations !== watcher.operations)) return undefined;
    return untracked(() => changesBetween(snapshot.root, watcher.stateIfAny(), snapshot.copies, overlay));
  }

  /** The function has returned or thrown. `conclude` must follow, at once or after `suspend`. */
  leave(): void {
    context.tracer?.flush();
    this.watcher.judge.leaveCall();
    context.running.pop();
  }

  /** The function has returned a promise. */
  suspend(): void {
    const { watcher, operation, before } = this;
    const { judge } = watcher;
    // The caller's line is off the stack by the time the promise settles.
    operation.trace ??= trace(this.callee.entry, CALL_FRAMES);
    if (judge.hasPendingCalls) {
      keepingRegExpState(() => this.ownCode());
      this.snapshot = undefined;
    }
    for (const write of watcher.log.writesOf(this)) write.method = operation.key;
    this.suspended = {
      operations: watcher.operations,
      generation: watcher.log.generation,
      verdicts: before && judge.runSilently(before.rules),
    };
    judge.beginAsyncCall(this);
  }

  /** Lists the call and judges it. `error` is the message of what it threw. */
  conclude(entry: AnyFunction, response: Response, error?: string): PendingError | undefined {
    const { watcher, operation, suspended } = this;
    const { judge } = watcher;
    if (suspended) judge.endAsyncCall(this);
    if (this.listing) this.addToTimeline(this.listing, error);
    if (operation.leak) return void judge.checkSoon(this);
    return judge.check(this, response, suspended ? undefined : entry);
  }

  /** Has the tracer follow what the call returned. */
  handOut(result: unknown): void {
    if (isObject(result) && this.watcher.isTracing) this.subscribe([result], 'out');
  }

  private subscribe(values: readonly unknown[], direction: 'in' | 'out'): void {
    const leak = this.watcher.leakOf(this.operation, direction);
    untracked(() => values.forEach((value) => context.tracer!.subscribe(this.watcher, value, leak)));
  }

  private catchUp(args: readonly unknown[]): void {
    const { watcher } = this;
    const sequence = watcher.countOperation();
    if (!args.some(isObject)) this.operation.args = args;
    if (hub.recorders) this.list(sequence, args, 'elided');
    if (context.recording.paused && (isHeard() || context.tracer))
      this.before = new Verdicts(watcher.rules, undefined);
  }

  private prepare(args: readonly unknown[]): void {
    const { watcher, operation, callee } = this;
    const { judge } = watcher;
    // An instance that has not been checked yet may be about to be set up by this call.
    if (!operation.leak && judge.rules[0]?.runs !== 0) judge.checkPostponed(this);
    const isListened = isHeard();
    const wantsEvidence = isListened || (!!context.tracer && !hub.trial?.());
    const detailed = wantsEvidence && watcher.wantsStack();
    if (detailed) operation.trace = trace(callee.entry, CALL_FRAMES);
    if (!args.some(isObject)) operation.args = args;
    else if (watcher.isTracing) this.subscribe(args, 'in');
    const sequence = callee.unlisted ? 0 : watcher.countOperation();
    if (sequence && hub.recorders) this.list(sequence, args, detailed ? 'printed' : 'elided');
    this.firstWrite = watcher.log.mark();
    if (operation.leak || !(this.isBudgeted = judge.hasTime())) return;

    // Beside a pending call, only this run can tell a new failure from that call's half-done work.
    if (judge.hasPendingCalls) {
      this.before = judge.runSilently(judge.rules);
      // What the pending calls have written so far broke nothing.
      if (this.before.allHeld) watcher.log.clear();
    } else if (wantsEvidence && (!watcher.settings.compatible || context.tracer))
      this.before = judge.runSilently(
        judge.rules.every(isAffordable) ? judge.rules : judge.rules.filter(isAffordable),
      );
    if (isListened && detailed && (judge.rules.length || this.listing))
      this.snapshot = watcher.takeSnapshot();
  }

  private list(sequence: number, args: readonly unknown[], objects: 'printed' | 'elided'): void {
    const { parent, form, key } = this.operation;
    const verb = form === 'call' ? { method: key as string } : '=';
    const code = (): Code => codeOf({ owner: parent!, key, verb, args }, objects);
    const early = objects === 'printed' && keepingRegExpState(() => untracked(() => withoutChecks(code)));
    this.listing = { sequence, code: early ? () => early : code };
  }

  private addToTimeline({ sequence, code }: NonNullable<Call['listing']>, error: string | undefined): void {
    const writes = this.snapshot && keepingRegExpState(() => this.changes());
    const async = !!this.suspended;
    this.watcher.timeline.add(
      () => ({ kind: 'call', sequence, ...code(), error, async, writes }),
      this.operation.trace,
    );
  }
}
