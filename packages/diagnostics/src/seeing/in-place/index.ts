// Watches an object through its own methods, so that the program goes on using the very same object.
import {
  isObject,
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
import { findOwnCode, receiverInConstructor } from '../own-code.ts';
import { beginQuickCall, passQuickCall } from '../quick-call.ts';
import type { WayOfSeeing } from '../way.ts';
import { wrapMethods, type Method } from './methods.ts';

/** An object that is watched in place. */
interface Member {
  readonly watcher: Watcher;
  /** Methods to leave alone, which another instance of its class may have had wrapped. */
  except: readonly PropertyKey[] | undefined;
  /** For an instance of a subclass, whose methods get their wrappers only when it is first seen. */
  wrappedInTurn: number | undefined;
}

const members = new WeakMap<object, Member>();
const plans = new ClassPlans();
/** The last look-up, since calls on one object come in runs. It is let go at the end of the microtask. */
const recent = { self: undefined as unknown, member: undefined as Member | undefined };
const forgetRecent = (): void => (recent.self = recent.member = undefined);

function addMember(watcher: Watcher, except: readonly PropertyKey[]): Member {
  const { target } = watcher;
  const original = originalOf(target) ?? target;
  const member = members.get(original) ?? { watcher, except: undefined, wrappedInTurn: undefined };
  const allExcept = [...(member.except ?? []), ...except];
  wrapMethods(original, allExcept, (method) => wrap(method, method.isOwn ? member : undefined));
  if (allExcept.length) member.except = allExcept;
  members.set(original, member).set(target, member);
  return member;
}

const needsWatching = (instance: object): boolean =>
  !context.ruleDepth &&
  !members.has(instance) &&
  plans.of(instance).length > 0 &&
  !Object.hasOwn(instance, 'constructor');

function addInstance(instance: object): Member {
  const itsPlans = plans.of(instance);
  const except = itsPlans.flatMap((plan) => plan.except);
  const member = keepingRegExpState(() => addMember(register(itsPlans, instance), except));
  if (!plans.hasClassOf(instance)) member.wrappedInTurn = currentTurn();
  return member;
}

/** Starts to watch an instance whose constructor has returned, if its class is watched in place. */
export function watchConstructed(instance: object, at: () => Trace): void {
  if (!needsWatching(instance)) return;
  const { watcher } = addInstance(instance);
  watcher.mayHaveChanged({ ...label(`new ${watcher.name}`), trace: at() });
}

function addUnlessUnderConstruction(
  instance: object,
  key: string,
  entry: AnyFunction,
): Member | 'under construction' {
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

function findMember(
  self: unknown,
  key: string,
  entry: AnyFunction,
): Member | 'under construction' | undefined {
  const member = members.get(self as object);
  if (!member) return findNewMember(self, key, entry);
  if (!recent.member) soon(forgetRecent);
  recent.self = self;
  return (recent.member = member);
}

/** Finds the member behind a `this` that is none itself. Untraced, an instance is first seen at its first call. */
function findNewMember(
  self: unknown,
  key: string,
  entry: AnyFunction,
): Member | 'under construction' | undefined {
  if (!isObject(self) || self === context.constructing) return undefined;
  const instance = behindVueProxy(self) ?? self;
  if (!needsWatching(instance)) return members.get(instance);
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

function wrap({ fn, key, form }: Method, owner: Member | undefined): AnyFunction {
  const isAsync = isAsyncFunction(fn);

  const operation = extend(ROOT, form, key);
  const withoutArguments = { ...operation, args: [] };

  function leave(watcher: Watcher, early: Call | undefined, ...args: unknown[]): Call {
    if (!early) watcher.judge.leaveCall();
    const call = early ?? new Call(watcher, { ...operation }, args, callee, 'late');
    call.leave();
    return call;
  }

  const { holdfast$wrapper: method }: Record<'holdfast$wrapper', AnyFunction> = {
    holdfast$wrapper: function (this: unknown, ...args: unknown[]): unknown {
      if (new.target !== undefined) return constructAs(fn, new.target, method, ...args);
      const member = owner ?? (this === recent.self ? recent.member : findMember(this, key, method));
      if (member === 'under construction') return callWhileConstructing(fn, this as object, ...args);
      // An async call is waited for even if it is not an outermost one.
      if (
        !member ||
        (member.watcher.judge.isBusy && !isAsync) ||
        context.ruleDepth ||
        member.except?.includes(key)
      )
        return Reflect.apply(fn, this, args);

      const { watcher } = member;
      const early = beginQuickCall(watcher) ? undefined : new Call(watcher, { ...operation }, args, callee);
      let result: unknown;
      try {
        // With the list written out, the engine can inline the method.
        result = args.length === 1 ? Reflect.apply(fn, this, [args[0]]) : Reflect.apply(fn, this, args);
      } catch (error) {
        leave(watcher, early, ...args).conclude(method, 'report', messageOf(error));
        throw error;
      }
      const promise = result !== this && isRunningPromise(result) ? result : undefined;
      if (!early && !promise && passQuickCall(watcher, args.length ? operation : withoutArguments))
        return result;
      const call = leave(watcher, early, ...args);
      if (promise) return follow(call, fn, promise);
      call.handOut(result);
      call.conclude(method, 'throw')?.raise(method);
      return result;
    },
  };

  const callee: Callee = {
    entry: method,
    fn,
    ownCode({ watcher }, earlier) {
      const justWrapped = members.get(watcher.target)?.wrappedInTurn === currentTurn();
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
    addMember(watcher, except);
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
