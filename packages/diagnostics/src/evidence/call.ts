import {
  hub,
  isHeard,
  isObject,
  trace,
  type AnyFunction,
  type Trace,
  type Write,
} from '../../../core/src/index.ts';
import { looking } from '../rules/context.ts';
import type { Alarm, OwnCode } from '../rules/occasion.ts';
import type { Route } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import { messageAbout, type Fault } from '../rules/verdict.ts';
import { untracked } from '../rules/untracked.ts';
import type { Testimony } from './blame.ts';
import { changesBetween } from './changes.ts';
import type { Snapshot } from './snapshot.ts';
import { spell, type Code } from './timeline.ts';
import { tracing, type Watcher } from './watcher.ts';

const CALL_FRAMES = 10;

export interface CallOptions {
  /** Our function that the caller called. */
  entry: AnyFunction;
  /** Set when it does not belong on the timeline, as a getter does not. */
  unlisted?: boolean;
  /** Says whether the object's own code made the call. `earlier` is its stack, once it has returned. */
  ownCode?: (earlier?: Trace) => OwnCode | undefined;
  describe?: Testimony['describe'];
}

/** One call of one watched object, from before it starts until it has settled. */
export class Call implements Testimony {
  readonly watcher: Watcher;
  readonly operation: Route;
  readonly describe: Testimony['describe'];
  firstWrite: number | undefined;
  interrupted = false;
  admitted = false;
  private readonly options: CallOptions;
  private before: Map<Rule, Fault | undefined> | undefined;
  private snapshot: Snapshot | undefined;
  private listing: { sequence: number; code: () => Code } | undefined;
  private own: { code: OwnCode | undefined } | undefined;
  /** Set for an async call. `crowded` says that another was in flight as it began. */
  private flight: { interruptions: number; crowded: boolean } | undefined;

  constructor(watcher: Watcher, operation: Route, args: readonly unknown[], options: CallOptions) {
    this.watcher = watcher;
    this.operation = operation;
    this.options = options;
    this.describe = options.describe;
    tracing.tracer?.flush();
    if (!watcher.judge.depth) this.prepare(args);
    watcher.judge.depth++;
    tracing.running.push(watcher);
  }

  heldBefore(rule: Rule, fault: Fault): boolean | undefined {
    return this.before?.has(rule) ? messageAbout(this.before.get(rule), fault) === undefined : undefined;
  }

  ownCode(): OwnCode | undefined {
    return (this.own ??= { code: this.options.ownCode?.(this.flight && this.operation.trace) }).code;
  }

  changes(): Write[] | undefined {
    const { snapshot, watcher } = this;
    return snapshot && untracked(() => changesBetween(snapshot.root, watcher.state(), snapshot.copies));
  }

  /** The function has returned or thrown. One of `conclude` and `suspend` must follow. */
  leave(): void {
    tracing.tracer?.flush();
    this.watcher.judge.depth--;
    tracing.running.pop();
  }

  /** The function returned a promise. `conclude` follows when that settles. */
  suspend(): void {
    const { watcher, operation, before } = this;
    const { judge } = watcher;
    // The caller's line is off the stack by the time the promise settles.
    operation.trace ??= trace(this.options.entry, CALL_FRAMES);
    if (judge.inFlight) this.ownCode();
    this.flight = { interruptions: ++watcher.interruptions, crowded: judge.takeOff() };
    if (!this.flight.crowded) return;
    // Beside another async call, it can be blamed only for what it broke before it first gave way.
    this.firstWrite = this.snapshot = undefined;
    if (before) for (const [rule, fault] of judge.preview(judge.rules)) if (!fault) before.delete(rule);
  }

  /** Lists the call and judges it. `error` is the message of what it threw, which wins over a broken rule. */
  conclude(entry: AnyFunction, mayThrow: boolean, error?: string): Alarm | undefined {
    const { watcher, operation, listing, flight } = this;
    const { judge } = watcher;
    const async = !!flight;
    if (flight) {
      judge.inFlight--;
      this.interrupted = !flight.crowded && watcher.interruptions !== flight.interruptions;
    }
    if (listing) {
      const { sequence, code } = listing;
      const writes = this.interrupted ? undefined : this.changes();
      watcher.timeline.add(
        () => ({ kind: 'call', sequence, ...code(), error, async, writes }),
        operation.trace,
      );
    }
    if (operation.leak) return void judge.checkSoon(this);
    const response = mayThrow && error === undefined ? 'throw' : 'report';
    return judge.check(this, response, async ? undefined : entry);
  }

  /** Has the tracer attend to what the call returned. */
  handOut(result: unknown): void {
    if (isObject(result)) tracing.tracer?.attend(this.watcher, result, this.watcher.leakOf(this.operation));
  }

  private prepare(args: readonly unknown[]): void {
    const { watcher, operation, options } = this;
    const { judge } = watcher;
    const listening = isHeard();
    if (!operation.leak) judge.settle(() => this.ownCode());
    const detailed = watcher.wantsStack();
    if (detailed) operation.trace = trace(options.entry, CALL_FRAMES);
    if (!args.some(isObject)) operation.args = args;
    else if (tracing.tracer) {
      const leak = watcher.leakOf(operation, true);
      for (const arg of args) tracing.tracer.attend(watcher, arg, leak);
    }
    if (!options.unlisted) this.list(args, detailed);
    this.firstWrite = watcher.log.mark();
    if (operation.leak || !(this.admitted = judge.admits())) return;

    // With a call in flight, only this run can tell a new failure from that call's half-done work.
    const previewed = judge.inFlight ? judge.rules : judge.rules.filter((rule) => !rule.isSlow);
    if (judge.inFlight || (listening && !watcher.compatible)) this.before = judge.preview(previewed);
    if (listening && detailed && (judge.rules.length || this.listing)) this.snapshot = watcher.takeSnapshot();
  }

  private list(args: readonly unknown[], detailed: boolean): void {
    const sequence = ++this.watcher.judge.operations;
    if (!hub.recorders) return;
    const { parent, form, key } = this.operation;
    const spellIt = (): Code =>
      spell(parent!, key, form === 'call' ? { method: key as string } : '=', args, detailed);
    const early = detailed && untracked(() => looking(spellIt));
    this.listing = { sequence, code: () => early || spellIt() };
  }
}
