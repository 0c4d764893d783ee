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
import { findOwnCode, isCalledOnThis, isUnderConstruction } from '../own-code.ts';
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

/** Finds the member behind a `this` that is none itself. Untraced, an instance is first seen at its first call. */
function findMember(
  self: unknown,
  key: string,
  entry: AnyFunction,
): Member | 'under construction' | undefined {
  if (!isObject(self) || self === context.constructing) return undefined;
  const instance = behindVueProxy(self) ?? self;
  if (!needsWatching(instance)) return members.get(instance);
  return keepingRegExpState(() => {
    const at = trace(entry);
    if (!isUnderConstruction(instance, at)) return addInstance(instance);
    // The constructor on the stack may be another instance's, so this one is checked once that has returned.
    const operation: Route = { ...extend(ROOT, 'call', key), trace: at };
    if (!isCalledOnThis(instance, key, at))
      soon(() => needsWatching(instance) && addInstance(instance).watcher.mayHaveChanged(operation));
    return 'under construction';
  });
}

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

  function begin({ watcher, except }: Member, args: unknown[]): Call | undefined {
    // An async call is waited for even if it is not an outermost one.
    if ((watcher.judge.isBusy && !isAsync) || context.ruleDepth || except?.includes(key)) return undefined;
    return new Call(watcher, extend(ROOT, form, key), args, callee);
  }

  const { holdfast$wrapper: method }: Record<'holdfast$wrapper', AnyFunction> = {
    holdfast$wrapper: function (this: unknown, ...args: unknown[]): unknown {
      if (new.target !== undefined) return constructAs(fn, new.target, method, ...args);
      const member = owner ?? members.get(this as object) ?? findMember(this, key, method);
      const call = typeof member === 'object' ? begin(member, args) : undefined;
      const { constructing } = context;
      if (member === 'under construction') context.constructing = this as object;
      let result: unknown;
      try {
        result = Reflect.apply(fn, this, args);
      } catch (error) {
        call?.leave();
        call?.conclude(method, 'report', messageOf(error));
        throw error;
      } finally {
        context.constructing = constructing;
      }
      if (!call) return result;
      call.leave();
      if (isRunningPromise(result)) return follow(call, fn, result);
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
