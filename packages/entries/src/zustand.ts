import type { StateCreator, StoreMutatorIdentifier } from 'zustand';
import { storeChecker, type WatchOptions } from '../../diagnostics/src/index.ts';

type Mutators = [StoreMutatorIdentifier, unknown][];
type Setter = (...args: unknown[]) => unknown;

/**
 * A zustand middleware that runs invariants on the state after each update. A violation names the line of the
 * `set` call. In production it returns `creator`.
 */
export function watched<T, Outer extends Mutators = [], Inner extends Mutators = []>(
  creator: StateCreator<T, Outer, Inner>,
  options: Omit<WatchOptions<NoInfer<T>>, 'followLeaks'>,
): StateCreator<T, Outer, Inner> {
  const createChecker = storeChecker();
  if (!createChecker) return creator;
  const inner = creator as unknown as (set: Setter, get: () => T, store: { setState: Setter }) => T;

  function create(set: Setter, get: () => T, store: { setState: Setter }): T {
    const checker = createChecker!(options, create);
    let ready = false;
    const checked = (update: Setter): Setter =>
      function checkedSet(...args) {
        const result = update(...args);
        if (ready) checker.check(get(), checkedSet, args);
        return result;
      };
    store.setState = checked(store.setState);
    const state = inner(checked(set), get, store);
    ready = true;
    checker.check(state, create);
    return state;
  }
  return create as unknown as StateCreator<T, Outer, Inner>;
}
