import { reduxEnhancer, storeChecker, type StoreOptions } from '../../diagnostics/src/index.ts';

/** A store enhancer that adds nothing to the store's type. */
export type Enhancer = <CreateStore>(createStore: CreateStore) => CreateStore;

/**
 * A Redux store enhancer that runs invariants on the state after each action. A violation names the action's type
 * and the line that dispatched it. In production it does nothing.
 */
export function watched<State, Shown = unknown>(options: StoreOptions<State, Shown>): Enhancer {
  const Checker = storeChecker();
  return Checker ? (reduxEnhancer(Checker, options, watched) as Enhancer) : (createStore) => createStore;
}
