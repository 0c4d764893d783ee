import { messageOf, removeSubject, trace, type AnyFunction } from '../../../../core/src/index.ts';
import type { Testimony } from '../../evidence/blame.ts';
import { Call } from '../../evidence/call.ts';
import { Watcher } from '../../evidence/watcher.ts';
import { extend, label, ROOT } from '../../rules/route.ts';
import { findReactivity } from '../../rules/untracked.ts';
import type { PiniaAction, PiniaStore, StoreOptions } from '../../types.ts';
import { checkWatchOptions, setUp } from '../options.ts';
import { usersFrames } from './frames.ts';

/** Pinia changes its state in place, so an action is a call like any other, and the rest are writes from outside. */
export function watchPinia(store: PiniaStore, options: StoreOptions<never>, entry: AnyFunction): () => void {
  checkWatchOptions('watchStore, for Pinia', options, []);
  const at = trace(entry);
  const watcher = new Watcher(store, store.$id, at);
  const { judge } = watcher;
  findReactivity(store);
  setUp(watcher, { state: () => store.$state, ...options }, at);
  judge.check({ operation: label('creation'), admitted: true }, 'throw', entry)?.raise(entry);

  function onAction({ name, args, after, onError }: PiniaAction): void {
    // Pinia does not say when an action gives way, so those that overlap count as one.
    if (judge.inFlight) {
      judge.takeOff();
      const end = (): void => void (--judge.inFlight || watcher.mayHaveChanged(extend(ROOT, 'call', name)));
      after(end);
      return onError(end);
    }
    const call = new Call(watcher, extend(ROOT, 'call', name), args, {
      entry: onAction,
      describe: (frames) => ({ frames: usersFrames(frames), action: name }),
    });
    call.leave();
    call.suspend();
    after(function done() {
      call.conclude(done, true)?.raise(done);
    });
    onError(function failed(error) {
      call.conclude(failed, false, messageOf(error));
    });
  }

  /** The change after which a rule stopped holding, until it is judged. */
  let suspect: Testimony | undefined;
  function onChange(): void {
    if (judge.inFlight || judge.depth) return;
    const operation = label('a change outside an action');
    const unbroken = judge.admits() ? judge.rules.filter((rule) => !rule.violation) : [];
    if ([...judge.preview(unbroken).values()].every((fault) => !fault)) suspect = undefined;
    else
      suspect ??= {
        operation: { ...operation, trace: trace(onChange) },
        describe: (frames) => ({ frames: usersFrames(frames) }),
      };
    // One statement can be several changes, as `splice` is, so the verdict waits for the end of the microtask.
    judge.checkSoon(suspect ?? { operation });
  }

  const stops = [
    store.$onAction(onAction, true),
    store.$subscribe(onChange, { detached: true, flush: 'sync' }),
  ];
  return () => {
    for (const stop of stops) stop();
    judge.rules = [];
    removeSubject(judge.id);
  };
}
