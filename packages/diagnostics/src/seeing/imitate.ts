import { findDescriptor, isPromise, type AnyFunction } from '../../../core/src/index.ts';
import { isNative } from '../evidence/kind.ts';
import { isProxy } from '../rules/untracked.ts';

/** Gives a wrapper the name and length of the function that it wraps, and shares that function's properties. */
export function imitate<F extends AnyFunction>(wrapper: F, fn: AnyFunction): F {
  const share = (key: PropertyKey): boolean =>
    Reflect.defineProperty(wrapper, key, {
      enumerable: true,
      configurable: true,
      get: (): unknown => Reflect.get(fn, key),
      set: (value) => void Reflect.set(fn, key, value),
    });
  // By a getter, so that in a stack the wrapper keeps the name by which its frame is known.
  Object.defineProperties(wrapper, { name: { get: () => fn.name }, length: { value: fn.length } });
  wrapper.prototype = fn.prototype as unknown;
  Object.keys(fn).forEach(share);
  // An assignment to a property that the wrapper lacks goes to its prototype's trap.
  const original = new Proxy(fn, { set: (_, key, value) => Reflect.set(fn, key, value) && share(key) });
  return Object.setPrototypeOf(wrapper, original) as F;
}

/** What `new` on a wrapper of `fn` gives. */
export const constructAs = (
  fn: AnyFunction,
  newTarget: AnyFunction,
  wrapper: AnyFunction,
  ...args: unknown[]
): unknown => Reflect.construct(fn, args, newTarget === wrapper ? fn : newTarget);

/**
 * Whether a result is a promise that is already running. One with a `then` of its own may start its work only when
 * that is called, as a postgres.js query does, so it is treated as any other value.
 */
export function isRunningPromise(value: unknown): value is Promise<unknown> {
  try {
    if (typeof value !== 'object' || !value) return false;
    // A promise from another realm is no instance of this one's `Object`.
    if (!(value instanceof Promise) && (value instanceof Object || !isPromise(value))) return false;
    const then: unknown = findDescriptor(value, 'then')?.value;
    if (then !== Promise.prototype.then && !(isNative(then) && (then as AnyFunction).name === 'then'))
      return false;
    // This throws for a proxy, and for a subclass whose constructor takes no executor.
    if (isProxy?.(value) !== false || Reflect.getPrototypeOf(value) !== Promise.prototype)
      Reflect.apply(then as AnyFunction, value, [undefined, () => {}]);
    return true;
  } catch {
    return false;
  }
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

export const isAsyncFunction = (fn: AnyFunction): boolean =>
  (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';

export const isClass = (fn: AnyFunction): boolean =>
  Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable === false;
