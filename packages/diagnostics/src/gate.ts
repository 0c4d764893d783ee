import { standInForProcess } from '../../core/src/index.ts';
import { engine as realEngine } from './engine.ts';
import type { ContractSpec, ItemCheck, PiniaStore, Store, StoreOptions, WatchOptions } from './types.ts';

const removeStandIn = standInForProcess();
// A bundler decides this, and in production drops the engine.
let engine = process.env.NODE_ENV === 'production' ? undefined : realEngine;
removeStandIn();

export function setEngine(given: typeof realEngine): void {
  engine = given;
}

/**
 * Throws a `ViolationError` unless `condition` is truthy. A `message` function is called only on failure.
 * Does nothing in production.
 */
export function assert(condition: unknown, message?: string | (() => string)): asserts condition {
  if (!condition) engine?.failAssertion(message, assert);
  else engine?.passAssertion();
}

/** Watches the instances of a class, which the options describe. In production it returns `target`. */
export function watch<C extends abstract new (...args: never[]) => object, State = unknown>(
  target: C,
  options: WatchOptions<InstanceType<C>, State>,
): C;
/**
 * Returns a stand-in that checks the object's invariants after each call and each write from outside. With
 * `inPlace`, and in production, it returns `target`.
 */
export function watch<T extends object, State = unknown>(target: T, options?: WatchOptions<T, State>): T;
export function watch<T extends object>(target: T, options?: WatchOptions<T>): T {
  return engine ? engine.watch(target, options, watch) : target;
}

/** The drop-in for the object-diagnostics package. */
export class ObjectDiagnostics {
  /** Returns a proxy that calls `target.diagnostics()` after each operation. In production it returns `target`. */
  addTo<T extends object>(target: T): T {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- marks a stack frame and is not called
    return engine ? engine.addDiagnostics(target, ObjectDiagnostics.prototype.addTo) : target;
  }
}

/** Wraps a function in its preconditions and postconditions. In production it returns `fn`. */
export function contract<F extends (...args: never[]) => unknown, Old = undefined>(
  spec: ContractSpec<ThisParameterType<F>, Parameters<F>, ReturnType<F>, Old>,
  fn: F,
): F;
/** The same as a standard method decorator: `@contract({ … })`. */
export function contract<This, Args extends unknown[], Result, Old = undefined>(
  spec: ContractSpec<This, Args, Result, Old>,
): <F extends (this: This, ...args: never[]) => unknown>(
  method: F,
  context: ClassMethodDecoratorContext,
) => F;
export function contract(spec: object, ...rest: [unknown?]): unknown {
  if (engine) return engine.contract(spec, rest, contract);
  return rest.length ? rest[0] : (method: unknown) => method;
}

/**
 * Returns a deeply tracked version of a Map, Set, array or object, for use with `each`. Make every change through
 * it. In production it returns `state`.
 */
export function track<T extends object>(state: T): T {
  return engine ? engine.track(state) : state;
}

/** Returns an invariant that checks every item of tracked state, and reruns only the items whose reads changed. */
export function each<C extends object>(tracked: C, check: ItemCheck<C>): () => void {
  return engine ? engine.each(tracked, check as (item: unknown, key: unknown) => unknown) : () => {};
}

/**
 * Checks a store's state after each change. `subscribe` must call its listener synchronously, so that the
 * violation can name the line that made the change. Returns the function that stops watching.
 */
export function watchStore<S, State = unknown>(store: Store<S>, options?: StoreOptions<S, State>): () => void;
/** The same for a Pinia store, which is checked after each action. The rules get the store, with its getters. */
export function watchStore<S extends PiniaStore, State = unknown>(
  store: S,
  options?: Omit<StoreOptions<S, State>, 'immutable'>,
): () => void;
export function watchStore(
  store: Store<unknown> | PiniaStore,
  options: StoreOptions<never> = {},
): () => void {
  return engine ? engine.watchStore(store, options, watchStore) : () => {};
}

/** What a store's middleware checks its updates with. Undefined in production. */
export function storeChecker(): typeof realEngine.StoreChecker | undefined {
  return engine?.StoreChecker;
}
