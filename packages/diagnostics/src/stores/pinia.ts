import { locate, messageOf, trace, type AnyFunction, type Trace } from '../../../core/src/index.ts';
import { Call } from '../evidence/call.ts';
import { Watcher } from '../evidence/watcher.ts';
import { checkWatchOptions, setUp } from '../options.ts';
import { context } from '../rules/context.ts';
import { keepingRegExpState } from '../rules/regexp-state.ts';
import { extend, label, ROOT } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import { currentTurn, soon } from '../rules/scheduling.ts';
import type { Involvement, OwnCode, Responsibility, Trigger } from '../rules/trigger.ts';
import { pendingCallOn } from '../seeing/own-code.ts';
import type { PiniaAction, PiniaStore, StoreOptions } from '../types.ts';
import { usersFrames } from './frames.ts';
import { followChanges } from './pinia-changes.ts';

/** Pinia says when an action begins and ends, but not when it gives way, so each counts as pending in between. */
class Action extends Call {
  /** The log's generation when a change last had this action on its stack. */
  wroteIn: number | undefined = undefined;
  private readonly turn = currentTurn();
  private ending: 'synchronous' | 'asynchronous' | undefined = undefined;

  override involvement(rule: Rule): Involvement {
    const { watcher } = this;
    const seen = super.involvement(rule);
    const hasWritten = !watcher.isTracing && this.wroteIn === watcher.log.generation;
    return seen === 'unknown' && hasWritten ? 'wrote' : seen;
  }

  override responsibility(failure: { rule: Rule; waited?: boolean }): Responsibility {
    if (this.ending !== 'synchronous') return super.responsibility(failure);
    // A pending action may have called it from a callback, which no stack shows, and may yet repair the rule.
    return this.watcher.judge.hasPendingCalls && !failure.waited ? 'shared' : 'sole';
  }

  /** Pinia calls `onError` too if `after` throws, so only the first call counts. */
  end(entry: AnyFunction, error?: string): void {
    if (this.ending) return;
    this.ending = this.turn === currentTurn() ? 'synchronous' : 'asynchronous';
    this.conclude(entry, error === undefined ? 'throw' : 'report', error)?.raise(entry);
  }
}

/** Pinia changes its state in place, so an action is a call like any other, and the rest are writes from outside. */
export function watchPinia(store: PiniaStore, options: StoreOptions<never>, entry: AnyFunction): () => void {
  checkWatchOptions('watchStore, for Pinia', options, []);
  const at = trace(entry);
  const watcher = new Watcher(store, store.$id, at);
  const { judge } = watcher;
  setUp(watcher, { state: () => store.$state, ...options }, at);
  judge.check({ operation: label('creation'), isBudgeted: true }, 'throw', entry)?.raise(entry);

  // An action that another action calls may leave the state half-way.
  const ownCode = (_: Call, earlier: Trace | undefined): OwnCode | undefined =>
    judge.hasPendingCalls && pendingCallOn(watcher, earlier ?? trace(onAction)) ? 'async' : undefined;

  function onAction({ name, args, after, onError }: PiniaAction): void {
    const describe: Trigger['describe'] = (frames) => ({ frames: usersFrames(frames), action: name });
    const action = new Action(watcher, extend(ROOT, 'call', name), args, {
      entry: onAction,
      describe,
      ownCode,
    });
    action.leave();
    action.suspend();
    after(function done() {
      action.end(done);
    });
    onError(function failed(error) {
      action.end(failed, messageOf(error));
    });
  }

  /** The change after which a rule stopped holding, until it is judged. */
  let suspect: Trigger | undefined;
  /** The last suspect, and the line after which the rules held again, within this turn. */
  let cleared: { suspect: Trigger; line: string } | undefined;
  const describe: Trigger['describe'] = (frames) => ({ frames: usersFrames(frames) });
  /** The turn in which a change was last made that no preview followed, so that the next may not be the first to fail. */
  let unprobedTurn = -1;

  function onChange(from: AnyFunction): void {
    if (judge.isBusy) return;
    const action = judge.hasPendingCalls ? pendingCallOn(watcher, trace(from)) : undefined;
    if (action instanceof Action) {
      action.wroteIn = watcher.log.generation;
      unprobedTurn = currentTurn();
      return judge.checkSoon({ operation: action.operation, isBlamedOnlyOnProof: true });
    }
    const operation = label('a change outside an action');
    const isFirstKnown = !judge.hasPendingCalls || unprobedTurn !== currentTurn();
    const unbroken =
      isFirstKnown && judge.hasTime() ? judge.rules.filter((rule) => !rule.violation && !rule.waiting) : [];
    const verdicts = judge.runSilently(unbroken);
    const holds = verdicts.allHeld;
    watcher.log.noteVerdicts(verdicts);
    if (holds === !!suspect) {
      const at = trace(from);
      const line = JSON.stringify(locate(at));
      // In the middle of one statement, such as a `reverse()`, the rule may hold for a moment.
      const earlier = cleared?.line === line ? cleared.suspect : undefined;
      cleared = suspect && { suspect, line };
      soon(() => (cleared = undefined));
      suspect = holds
        ? undefined
        : (earlier ?? { operation: { ...operation, trace: at }, describe, isFirstToFail: true });
    }
    // One statement can be several changes, as `splice` is, so the verdict waits for the end of the microtask.
    judge.checkSoon(suspect ?? { operation, isBlamedOnlyOnProof: true });
  }

  const stopActions = store.$onAction(onAction, true);
  const stopChanges = followChanges(store, {
    changed: (from) => keepingRegExpState(() => onChange(from)),
    resumed() {
      suspect = undefined;
      // Tracing has seen the writes that the subscription missed.
      if (context.tracer) watcher.mayHaveChanged(label('a change outside an action'));
      else watcher.skipWrite(label('unrecorded changes'));
    },
  });
  return () => {
    stopActions();
    stopChanges();
    judge.stop();
  };
}
