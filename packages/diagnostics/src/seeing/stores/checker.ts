import {
  framesOf,
  hub,
  locate,
  removeSubject,
  trace,
  type AnyFunction,
  type SourceLocation,
  type Trace,
  type Violation,
  type Write,
} from '../../../../core/src/index.ts';
import type { Testimony } from '../../evidence/blame.ts';
import { changesBetween, MAX_CHANGES } from '../../evidence/changes.ts';
import { spell } from '../../evidence/timeline.ts';
import { tracing, Watcher } from '../../evidence/watcher.ts';
import type { Alarm } from '../../rules/occasion.ts';
import { extend, label, ROOT } from '../../rules/route.ts';
import { untracked } from '../../rules/untracked.ts';
import { messageAbout } from '../../rules/verdict.ts';
import type { StoreOptions } from '../../types.ts';
import { checkWatchOptions, setUp } from '../options.ts';
import { Immutability } from './immutability.ts';

/** One replacement of a store's state. */
export interface Update {
  /** The function of ours that the stack is cut at. */
  entry: AnyFunction;
  /** The store's method, and its arguments if they are known. Absent for the first state. */
  call?: [method: string, args?: readonly unknown[]];
  describe?: Testimony['describe'];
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

  /** Runs the invariants on the store's new state. */
  check(state: unknown, update: Update): Alarm | undefined {
    const { judge } = this;
    tracing.tracer?.flush();
    const previous = this.started ? judge.target : undefined;
    this.adopt(state as object);
    const [method, args] = update.call ?? [];
    const operation = method ? extend(ROOT, 'call', method) : label('creation');
    const detailed = this.wantsStack();
    if (detailed) operation.trace = trace(update.entry);
    const changes = (): Write[] | undefined => previous && untracked(() => changesBetween(previous, state));

    const sequence = method ? ++judge.operations : 0;
    if (method && hub.recorders) {
      const writes = detailed ? changes() : undefined;
      const { code, exact } = spell(ROOT, undefined, { method }, args ?? [], detailed);
      this.timeline.add(
        () => ({
          kind: 'call',
          sequence,
          code,
          exact: exact && !!args,
          writes,
          ...actionOf(update, operation.trace),
        }),
        operation.trace,
      );
      if (!writes || writes.length === MAX_CHANGES || this.updaters.size > MAX_REMEMBERED_PATHS)
        this.updaters.clear();
      for (const { path } of writes ?? []) {
        this.updaters.delete(path);
        this.updaters.set(path, operation.trace);
      }
    }

    const occasion: Testimony = {
      operation,
      admitted: !previous,
      interrupted: update.merged,
      describe: update.describe,
      changes,
      // The old state is still there to try, unless it was changed in place or the rule reads it from elsewhere.
      heldBefore: (rule, fault) =>
        previous && previous !== state && rule.test.length && update.response !== 'storage'
          ? messageAbout(rule.probe(previous), fault) === undefined
          : undefined,
    };
    const alarm = judge.check(occasion, update.response === 'throw' ? 'throw' : 'report', update.entry);
    if (update.response === 'storage') for (const rule of judge.rules) rule.reportOnly = !!rule.violation;
    return alarm;
  }

  stop(): void {
    this.judge.rules = [];
    this.immutability = undefined;
    removeSubject(this.judge.id);
  }

  /** A middleware may have replaced the state without telling the store's listeners. */
  override refresh(): Violation[] {
    const state = this.started ? this.getState() : undefined;
    if (state !== undefined && state !== this.target) this.adopt(state as object);
    else if (this.started) {
      this.immutability?.judgeWrites();
      this.immutability?.compare();
      this.immutability?.learn();
    }
    super.refresh();
    return this.immutability?.standing ?? [];
  }

  override closeCase(): void {
    this.immutability?.judgeWrites();
    super.closeCase();
  }

  protected override writerOf(owner: object, key: unknown, path: string): SourceLocation | undefined {
    const update = [...this.updaters].findLast(([changed]) => isWithin(path, changed));
    return super.writerOf(owner, key, path) ?? locate(update?.[1]);
  }

  private adopt(state: object): void {
    const { judge, immutability, started } = this;
    untracked(() => {
      immutability?.judgeWrites();
      if (started && !tracing.tracer) immutability?.compare();
      if (immutability) immutability.standing = [];
      judge.target = state;
      immutability?.learn();
      if (started) tracing.tracer?.attend(this, state);
      else setUp(this, this.options, this.declaredAt, true);
      this.started = true;
    });
  }
}
