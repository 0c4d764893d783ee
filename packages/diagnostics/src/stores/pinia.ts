import { messageOf, trace, type AnyFunction, type Trace } from '../../../core/src/index.ts';
import { Call } from '../evidence/call.ts';
import { Watcher } from '../evidence/watcher.ts';
import { checkWatchOptions, setUp } from '../options.ts';
import { context } from '../rules/context.ts';
import { keepingRegExpState } from '../rules/regexp-state.ts';
import { extend, label, ROOT } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import { currentTurn } from '../rules/scheduling.ts';
import type { Involvement, OwnCode, Trigger } from '../rules/trigger.ts';
import { pendingCallOn } from '../seeing/own-code.ts';
import type { PiniaAction, PiniaStore, StoreOptions } from '../types.ts';
import { usersFrames } from './frames.ts';
import { followChanges } from './pinia-changes.ts';

/** Pinia says when an action begins and ends, but not when it gives way, so each counts as pending in between. */
class Action extends Call {
  /** Whether a change has had this action on its stack. */
  hasWritten = false;
  private readonly turn = currentTurn();
  private hasEnded = false;

  /** An action that began and ended in one turn ran alone. */
  private get wasSynchronous(): boolean {
    return this.hasEnded && this.turn === currentTurn();
  }

  override involvement(rule: Rule): Involvement {
    const seen = super.involvement(rule);
    return seen === 'unknown' && this.hasWritten ? 'likely' : seen;
  }

  override responsibility(rule: Rule): 'sole' | 'shared' | 'none' {
    return this.wasSynchronous ? 'sole' : super.responsibility(rule);
  }

  /** Pinia calls `onError` too if `after` throws, so only the first call counts. */
  end(entry: AnyFunction, error?: string): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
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
  judge.check({ operation: label('creation'), admitted: true }, 'throw', entry)?.raise(entry);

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
  /** The turn in which a change was last made that no preview followed, so that the next may not be the first to fail. */
  let unprobedTurn = -1;

  function onChange(from: AnyFunction): void {
    if (judge.isBusy) return;
    const action = judge.hasPendingCalls ? pendingCallOn(watcher, trace(from)) : undefined;
    if (action instanceof Action) {
      action.hasWritten = true;
      unprobedTurn = currentTurn();
      return judge.checkSoon({ operation: action.operation, needsProof: true });
    }
    const operation = label('a change outside an action');
    const isFirstKnown = !judge.hasPendingCalls || unprobedTurn !== currentTurn();
    const unbroken =
      isFirstKnown && judge.hasTime() ? judge.rules.filter((rule) => !rule.violation && !rule.waiting) : [];
    if (judge.preview(unbroken).allHeld) suspect = undefined;
    else
      suspect ??= {
        operation: { ...operation, trace: trace(from) },
        describe: (frames) => ({ frames: usersFrames(frames) }),
        mayHaveBroken: true,
      };
    // One statement can be several changes, as `splice` is, so the verdict waits for the end of the microtask.
    judge.checkSoon(suspect ?? { operation, needsProof: true });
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
