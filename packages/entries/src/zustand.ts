import type { StateCreator, StoreMutatorIdentifier } from 'zustand';
import { storeChecker, zustandMiddleware, type StoreOptions } from '../../diagnostics/src/index.ts';

type Mutators = [StoreMutatorIdentifier, unknown][];

/**
 * A zustand middleware that runs invariants on the state after each update, in any order with other middleware. A
 * violation names the action and the line of its `set` call. In production it returns `creator`.
 */
export function watched<T, Outer extends Mutators = [], Inner extends Mutators = [], Shown = unknown>(
  creator: StateCreator<T, Outer, Inner>,
  options: StoreOptions<NoInfer<T>, Shown>,
): StateCreator<T, Outer, Inner> {
  const Checker = storeChecker();
  return Checker ? (zustandMiddleware(Checker, creator as never, options, watched) as never) : creator;
}
