import { removeSubject, trace, type AnyFunction } from '../../core/src/index.ts';
import { extend, label, ROOT } from './route.ts';
import { codeOf, publishActivity, takeTurn } from './timeline.ts';
import type { WatchOptions } from './types.ts';
import { checkWatchOptions, setUp } from './watch.ts';
import { Watcher } from './watcher.ts';

/** Checks the states of a store that replaces its state instead of changing it. */
export interface StoreChecker {
  /** Runs the invariants on `state`. `entry` is the function of ours that was called; the first state has no `update`. */
  check(state: unknown, entry: AnyFunction, update?: unknown[]): void;
  stop(): void;
}

export function createStoreChecker<S>(options: WatchOptions<S>, entry: AnyFunction): StoreChecker {
  checkWatchOptions('watchStore', options);
  const watcher = new Watcher({}, options.name ?? 'store', trace(entry));
  return {
    check(state, from, update) {
      watcher.target = state as object;
      if (!update) setUp(watcher, options);
      const operation = update ? extend(ROOT, 'call', 'setState') : label('creation');
      const sequence = update && takeTurn(watcher);
      if (sequence) {
        operation.trace = trace(from);
        const { text, exact } = codeOf(update, undefined);
        const facts = { kind: 'call' as const, code: `.setState(${text})`, exact: exact && !!text };
        publishActivity(watcher, sequence, operation.trace, facts);
      }
      watcher.check(operation, from, true)?.raise(from);
    },
    stop: () => removeSubject(watcher.id),
  };
}

export function watchStore<S>(
  store: { getState(): S; subscribe(listener: () => void): () => void },
  options: WatchOptions<S>,
  entry: AnyFunction,
): () => void {
  // Throwing from a listener would keep the store's other listeners from hearing of the change.
  const checker = createStoreChecker({ ...options, mode: options.mode ?? 'report' }, entry);
  checker.check(store.getState(), entry);
  const unsubscribe = store.subscribe(function changed() {
    checker.check(store.getState(), changed, []);
  });
  return () => {
    unsubscribe();
    checker.stop();
  };
}
