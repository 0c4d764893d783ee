import { isOnStack, print, trace, type AnyFunction } from '../../../core/src/index.ts';
import type { PiniaStore, Store, StoreOptions } from '../types.ts';
import { StoreChecker } from './checker.ts';
import { describeSet, usersFrames } from './frames.ts';
import { watchPinia } from './pinia.ts';

type Given = Partial<
  Store<unknown> & PiniaStore & { dispatch: AnyFunction; persist: { hasHydrated(): boolean } }
>;

export function watchStore(store: Given, given: StoreOptions<never>, entry: AnyFunction): () => void {
  // Throwing from a listener would keep the store's other listeners from hearing of the change.
  const options = { ...given, mode: given.mode ?? 'report' };
  if (typeof store?.$onAction === 'function') return watchPinia(store as PiniaStore, options, entry);
  if (typeof store?.getState !== 'function' || typeof store.subscribe !== 'function')
    throw new TypeError(
      `watchStore needs a store with getState and subscribe, or Pinia's, got ${print(store).text}`,
    );

  const checker = new StoreChecker(options, () => store.getState!(), trace(entry));
  checker.check(store.getState(), { entry, response: store.persist ? 'storage' : 'throw' })?.raise(entry);
  const unsubscribe = store.subscribe(function changed() {
    const state = store.getState!();
    // Cut at Redux's own `dispatch`, the stack starts with its caller and not with a middleware.
    const dispatch = store.dispatch && isOnStack(store.dispatch) ? store.dispatch : undefined;
    const failure = checker.check(state, {
      entry: dispatch ?? changed,
      call: [store.dispatch ? 'dispatch' : 'setState'],
      response: store.persist?.hasHydrated() === false ? 'storage' : 'throw',
      describe: (frames) => (store.dispatch ? { frames: usersFrames(frames) } : describeSet(frames, state)),
    });
    failure?.raise(changed);
  });
  return () => {
    unsubscribe();
    checker.stop();
  };
}
