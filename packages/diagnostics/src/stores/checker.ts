import {
  framesOf,
  hub,
  isHeard,
  locate,
  trace,
  type AnyFunction,
  type FullCheckReason,
  type ObjectSubject,
  type SourceLocation,
  type Trace,
  type Violation,
  type Write,
} from '../../../core/src/index.ts';
import { changesBetween, MAX_CHANGES } from '../evidence/changes.ts';
import { codeOf } from '../evidence/timeline.ts';
import { Watcher } from '../evidence/watcher.ts';
import { checkWatchOptions, setUp } from '../options.ts';
import { context } from '../rules/context.ts';
import { isFreeOf } from '../rules/fault.ts';
import { extend, label, ROOT } from '../rules/route.ts';
import type { PendingError, Trigger } from '../rules/trigger.ts';
import { untracked } from '../rules/untracked.ts';
import type { StoreOptions } from '../types.ts';
import { Immutability } from './immutability.ts';

/** One replacement of a store's state. */
export interface Update {
  /** The function of ours that the stack is cut at. */
  entry: AnyFunction;
  /** The store's method, and its arguments if they are known. Absent for the first state. */
  call?: [method: string, args?: readonly unknown[]];
  describe?: Trigger['describe'];
  ownCode?: Trigger['ownCode'];
  /** `storage` is for a state that was loaded: what it breaks is never thrown, then or later. */
  response: 'throw' | 'report' | 'storage';
  /** Set when it is the sum of several updates. */
  merged?: boolean;
}

const MAX_REMEMBERED_PATHS = 2000;
const isWithin = (path: string, outer: string): boolean =>
  path.startsWith(outer) && /^($|[.[])/.test(path.slice(outer.length));

function actionOf({ describe }: Update, at: Trace | undefined): { action?: string } {
  const action = describe?.(framesOf(at ?? {})).action;
  return action === undefined ? {} : { action };
}

/** Checks the states of a store that replaces its state instead of changing it. */
export class StoreChecker extends Watcher {
  override readonly replacesState = true;
  /** While a rule runs, the state that it is given. The store itself may have no state yet, or a later one. */
  stateInQuestion: unknown = undefined;
  private readonly options: StoreOptions<never>;
  private readonly declaredAt: Trace;
  private readonly getState: () => unknown;
  private immutability: Immutability | undefined;
  /** Which update last changed each path, the latest last. */
  private readonly updaters = new Map<string, Trace | undefined>();
  private started = false;

  constructor(options: StoreOptions<never>, getState: () => unknown, declaredAt: Trace) {
    checkWatchOptions('watchStore', options, ['immutable']);
    super({}, options.name ?? 'store', declaredAt);
    this.options = options;
    this.declaredAt = declaredAt;
    this.getState = getState;
    this.immutability = options.immutable ? new Immutability(this) : undefined;
  }

  get otherRules(): ObjectSubject['otherRules'] {
    return this.immutability && [this.immutability];
  }

  /** Runs the invariants on the store's new state. */
  check(state: unknown, update: Update): PendingError | undefined {
    context.tracer?.flush();
    const previous = this.started ? this.target : undefined;
    this.setState(state as object);
    const [method] = update.call ?? [];
    const operation = method ? extend(ROOT, 'call', method) : label('creation');
    if ((isHeard() || context.tracer) && this.wantsStack()) operation.trace = trace(update.entry);
    const changes = (): Write[] | undefined => previous && untracked(() => changesBetween(previous, state));
    if (method) this.list(update, operation.trace, changes);

    const trigger: Trigger = {
      operation,
      isBudgeted: !previous,
      describe: update.describe,
      ownCode: update.ownCode,
      changes: update.merged ? undefined : changes,
      responsibility: update.merged ? () => 'shared' : undefined,
      // The old state is still there to try, unless it was changed in place or the rule reads it from elsewhere.
      heldBefore: (rule, fault) =>
        previous && previous !== state && rule.test.length && update.response !== 'storage'
          ? isFreeOf(
              this.asking(previous, () => rule.runSilently(previous)),
              fault,
            )
          : undefined,
    };
    const response = update.response === 'throw' ? 'throw' : 'report';
    const error = this.asking(state, () => this.judge.check(trigger, response, update.entry));
    if (update.response === 'storage') for (const rule of this.rules) rule.reportOnly = !!rule.violation;
    return error;
  }

  stop(): void {
    this.immutability = undefined;
    this.judge.stop();
  }

  override checkFully(reason?: FullCheckReason): Violation[] {
    const { immutability } = this;
    const state = this.started && !this.judge.isBusy ? this.getState() : undefined;
    // A middleware may have replaced the state without telling the store's listeners.
    if (state !== undefined && state !== this.target) this.setState(state as object);
    else if (state !== undefined) untracked(() => immutability?.checkInFull());
    return [...super.checkFully(reason), ...(immutability?.standing ?? [])];
  }

  override judged(trigger: Trigger): void {
    this.immutability?.judgeWrites();
    super.judged(trigger);
  }

  override writerOf(owner: object, key: unknown, path: string): SourceLocation | undefined {
    const update = [...this.updaters].findLast(([changed]) => isWithin(path, changed));
    return super.writerOf(owner, key, path) ?? locate(update?.[1]);
  }

  private asking<T>(state: unknown, runRules: () => T): T {
    const outer = this.stateInQuestion;
    this.stateInQuestion = state;
    try {
      return runRules();
    } finally {
      this.stateInQuestion = outer;
    }
  }

  /** Counts an update, and puts it on the timeline. Without a stack there is no time for its changes either. */
  private list(update: Update, at: Trace | undefined, changes: () => Write[] | undefined): void {
    const sequence = this.countOperation();
    if (!hub.recorders) return;
    const [method, args] = update.call!;
    const writes = at && changes();
    const { code, exact } = codeOf(
      { owner: ROOT, verb: { method }, args: args ?? [] },
      at ? 'printed' : 'elided',
    );
    this.timeline.add(
      () => ({ kind: 'call', sequence, code, exact: exact && !!args, writes, ...actionOf(update, at) }),
      at,
    );
    if (!writes || writes.length === MAX_CHANGES || this.updaters.size > MAX_REMEMBERED_PATHS)
      this.updaters.clear();
    for (const { path } of writes ?? []) {
      this.updaters.delete(path);
      this.updaters.set(path, at);
    }
  }

  private setState(state: object): void {
    untracked(() => {
      this.immutability?.leaveState();
      this.target = state;
      this.immutability?.learn();
      if (this.started) context.tracer?.subscribe(this, state);
      else this.asking(state, () => setUp(this, this.options, this.declaredAt));
      this.started = true;
    });
  }
}
