// Watches an object through its own methods, so that the program goes on using the very same object.
import {
  isObject,
  keepingFrame,
  messageOf,
  setKnown,
  trace,
  type AnyFunction,
  type Trace,
} from '../../../../core/src/index.ts';
import { Call, type Callee } from '../../evidence/call.ts';
import { originalOf } from '../../evidence/contents.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import { keepingRegExpState } from '../../rules/regexp-state.ts';
import { extend, label, ROOT, type Route } from '../../rules/route.ts';
import { currentTurn, soon } from '../../rules/scheduling.ts';
import { behindVueProxy } from '../../rules/untracked.ts';
import { ClassPlans, register } from '../class-plans.ts';
import { chain, constructAs, imitate, isAsyncFunction, isRunningPromise } from '../imitate.ts';
import { findOwnCode, receiverInConstructor, startsAsyncWork } from '../own-code.ts';
import { beginQuickCall, passQuickCall } from '../quick-call.ts';
import type { WayOfSeeing } from '../way.ts';
import { wrapMethods, type Method } from './methods.ts';

/** An object that is watched in place. */
interface WrappedObject {
  readonly watcher: Watcher;
  /** Methods to leave alone, which another instance of its class may have had wrapped. */
  except: readonly PropertyKey[] | undefined;
  /** For an instance of a subclass, whose methods get their wrappers only when it is first seen. */
  wrappedInTurn: number | undefined;
}

const wrappedObjects = new WeakMap<object, WrappedObject>();
/** The instances that traced code has made. */
const constructed = new WeakMap<object, Watcher>();
const plans = new ClassPlans();
/** The last look-up, since calls on one object come in runs. It is let go at the end of the microtask. */
const recent = { self: undefined as unknown, wrapped: undefined as WrappedObject | undefined };
const forgetRecent = (): void => (recent.self = recent.wrapped = undefined);

function wrapObject(watcher: Watcher, except: readonly PropertyKey[]): WrappedObject {
  const { target } = watcher;
  const original = originalOf(target) ?? target;
  const wrapped = wrappedObjects.get(original) ?? { watcher, except: undefined, wrappedInTurn: undefined };
  const allExcept = [...(wrapped.except ?? []), ...except];
  wrapMethods(original, allExcept, (method) => wrap(method, method.isOwn ? wrapped : undefined));
  if (allExcept.length) wrapped.except = allExcept;
  wrappedObjects.set(original, wrapped).set(target, wrapped);
  return wrapped;
}

const needsWatching = (instance: object): boolean =>
  !context.ruleDepth &&
  plans.of(instance).length > 0 &&
  !wrappedObjects.has(instance) &&
  !Object.hasOwn(instance, 'constructor');

function addInstance(instance: object): WrappedObject {
  const itsPlans = plans.of(instance);
  const except = itsPlans.flatMap((plan) => plan.except);
  const watcher = constructed.get(instance) ?? register(itsPlans, instance);
  const wrapped = keepingRegExpState(() => wrapObject(watcher, except));
  if (!plans.hasClassOf(instance)) wrapped.wrappedInTurn = currentTurn();
  return wrapped;
}

/**
 * Starts to check an instance whose constructor has returned, if its class is watched in place. Its own functions get
 * their wrappers at its first call, as they do without tracing.
 */
export function watchConstructed(instance: object, at: () => Trace): void {
  if (
    !needsWatching(instance) ||
    constructed.has(instance) ||
    keepingRegExpState(() => startsAsyncWork(instance))
  )
    return;
  const watcher = keepingRegExpState(() => register(plans.of(instance), instance));
  constructed.set(instance, watcher);
  watcher.mayHaveChanged({ ...label(`new ${watcher.name}`), trace: at() });
}

function addUnlessUnderConstruction(
  instance: object,
  key: string,
  entry: AnyFunction,
): WrappedObject | 'under construction' {
  // A short stack is many times cheaper, and a constructor is usually the direct caller.
  let at = trace(entry, 1);
  const receiver =
    receiverInConstructor(instance, key, at) ?? receiverInConstructor(instance, key, (at = trace(entry)));
  if (!receiver) return addInstance(instance);
  // The constructor on the stack may be another instance's, so this one is checked once that has returned.
  const operation: Route = { ...extend(ROOT, 'call', key), trace: at };
  if (receiver === 'unknown')
    soon(() => needsWatching(instance) && addInstance(instance).watcher.mayHaveChanged(operation));
  return 'under construction';
}

function findWrapped(
  self: unknown,
  key: string,
  entry: AnyFunction,
): WrappedObject | 'under construction' | undefined {
  const wrapped = wrappedObjects.get(self as object);
  if (!wrapped) return findUnwrapped(self, key, entry);
  if (!recent.wrapped) soon(forgetRecent);
  recent.self = self;
  return (recent.wrapped = wrapped);
}

/** For a `this` that is a new instance, or a proxy that Vue has put around one. Untraced, an instance is first seen at its first call. */
function findUnwrapped(
  self: unknown,
  key: string,
  entry: AnyFunction,
): WrappedObject | 'under construction' | undefined {
  if (!isObject(self) || self === context.constructing) return undefined;
  const instance = behindVueProxy(self) ?? self;
  if (!needsWatching(instance)) return wrappedObjects.get(instance);
  if (constructed.has(instance)) return addInstance(instance);
  return keepingRegExpState(() => addUnlessUnderConstruction(instance, key, entry));
}

/** The calls that a constructor's call makes on the same instance need no look at the stack. */
const { holdfast$wrapper: callWhileConstructing } = {
  holdfast$wrapper(this: void, fn: AnyFunction, instance: object, ...args: unknown[]): unknown {
    const { constructing } = context;
    context.constructing = instance;
    try {
      return Reflect.apply(fn, instance, args);
    } finally {
      context.constructing = constructing;
    }
  },
};

function follow(call: Call, fn: AnyFunction, promise: Promise<unknown>): Promise<unknown> {
  // Nobody else has an async function's promise, so one that follows it is no different, and can reject.
  const isFresh = isAsyncFunction(fn);
  function onValue(value: unknown): unknown {
    call.handOut(value);
    call.conclude(onValue, isFresh ? 'throw' : 'report')?.raise(onValue);
    return value;
  }
  function onError(error: unknown): void {
    call.conclude(onError, 'report', messageOf(error));
    if (isFresh) throw error;
  }
  call.suspend();
  const followed = chain(promise, onValue, onError);
  return isFresh ? followed : promise;
}

function wrap({ fn, key, form }: Method, owner: WrappedObject | undefined): AnyFunction {
  const isAsync = isAsyncFunction(fn);

  const operation = extend(ROOT, form, key);
  const withoutArguments = { ...operation, args: [] };

  function finish(call: Call, result: unknown): unknown {
    call.leave();
    if (isRunningPromise(result)) return follow(call, fn, result);
    call.handOut(result);
    call.conclude(method, 'throw')?.raise(method);
    return result;
  }

  function fail(call: Call, error: unknown): unknown {
    call.leave();
    call.conclude(method, 'report', messageOf(error));
    return error;
  }

  function beginLate(watcher: Watcher, ...args: unknown[]): Call {
    watcher.judge.leaveCall();
    return new Call(watcher, { ...operation }, args, callee, 'late');
  }

  const { holdfast$wrapper: callInFull } = {
    holdfast$wrapper(
      this: void,
      wrapped: ReturnType<typeof findWrapped>,
      self: unknown,
      ...args: unknown[]
    ): unknown {
      if (wrapped === 'under construction') return callWhileConstructing(fn, self as object, ...args);
      // An async call is waited for even if it is not an outermost one.
      const isInner = !!wrapped?.watcher.judge.isBusy && !isAsync;
      if (!wrapped || isInner || context.ruleDepth || wrapped.except?.includes(key))
        return Reflect.apply(fn, self, args);
      const call = new Call(wrapped.watcher, { ...operation }, args, callee);
      let result: unknown;
      try {
        result = Reflect.apply(fn, self, args);
      } catch (error) {
        throw fail(call, error);
      }
      return finish(call, result);
    },
  };

  // This is kept small enough for the engine to inline. A list that is only ever spread is then never allocated.
  const { holdfast$wrapper: method }: Record<'holdfast$wrapper', AnyFunction> = {
    holdfast$wrapper: function (this: unknown, ...args: unknown[]): unknown {
      if (new.target !== undefined) return constructAs(fn, new.target, method, ...args);
      const wrapped = owner ?? (this === recent.self ? recent.wrapped : findWrapped(this, key, method));
      if (typeof wrapped !== 'object' || wrapped.except?.includes(key) || !beginQuickCall(wrapped.watcher))
        return keepingFrame(callInFull(wrapped, this, ...args));
      const { watcher } = wrapped;
      let result: unknown;
      try {
        // With the list written out, the engine can inline the method too.
        result = args.length === 1 ? Reflect.apply(fn, this, [args[0]]) : Reflect.apply(fn, this, args);
      } catch (error) {
        throw fail(beginLate(watcher, ...args), error);
      }
      const hasEnded = typeof result !== 'object' || result === this || !isRunningPromise(result);
      return hasEnded && passQuickCall(watcher, args.length ? operation : withoutArguments)
        ? result
        : keepingFrame(finish(beginLate(watcher, ...args), result));
    },
  };

  const callee: Callee = {
    entry: method,
    fn,
    ownCode({ watcher }, earlier) {
      const justWrapped = wrappedObjects.get(watcher.target)?.wrappedInTurn === currentTurn();
      return findOwnCode(watcher, { key, entry: method, earlier, justWrapped });
    },
  };

  setKnown(method, { raw: fn, inPlace: true });
  // Some libraries read a method's source: three.js makes a cache key of it.
  Object.defineProperty(method, 'toString', { value: () => String(fn), writable: true, configurable: true });
  return imitate(method, fn);
}

export const inPlace: WayOfSeeing = {
  see(watcher, except) {
    wrapObject(watcher, except);
    return watcher.target;
  },
  seeClass({ target }, plan) {
    // An empty instance has all of the class's methods, and none of its own.
    wrapMethods(Object.create(plans.add(target, plan)) as object, plan.except, (method) =>
      wrap(method, undefined),
    );
    return target;
  },
};
