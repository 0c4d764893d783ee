import type { AnyFunction } from '../../core/src/index.ts';

/** Gives a wrapper the name, length and properties of the function that it wraps. */
export function imitate<F extends AnyFunction>(wrapper: F, fn: AnyFunction): F {
  Object.defineProperties(wrapper, { name: { value: fn.name }, length: { value: fn.length } });
  wrapper.prototype = fn.prototype as unknown;
  return Object.setPrototypeOf(wrapper, fn) as F;
}

/** As `promise.then`, keeping extras such as a `cancel` method. */
export function chain(
  promise: Promise<unknown>,
  onValue: (value: unknown) => unknown,
  onError?: (error: unknown) => unknown,
): Promise<unknown> {
  // String keys only: Node keeps its async context under symbols.
  return Object.assign(promise.then(onValue, onError), Object.fromEntries(Object.entries(promise)));
}
