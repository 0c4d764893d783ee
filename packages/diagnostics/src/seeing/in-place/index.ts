// Watches an object through its own methods, so that the program goes on using the very same object.
import {
  isObject,
  isPromise,
  messageOf,
  setKnown,
  trace,
  type AnyFunction,
} from '../../../../core/src/index.ts';
import { Call } from '../../evidence/call.ts';
import { originalOf } from '../../evidence/contents.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { context, currentTurn, soon } from '../../rules/context.ts';
import type { Judge } from '../../rules/judge.ts';
import { extend, ROOT } from '../../rules/route.ts';
import { ClassPlans, enrol } from '../class-plans.ts';
import { chain, constructAs, imitate, isAsyncFunction } from '../imitate.ts';
import { findOwnCode, isUnderConstruction } from '../own-code.ts';
import type { WayOfSeeing } from '../way.ts';
import { wrapMethods, type Wrap } from './methods.ts';

/** An object that is watched in place. */
interface Member {
  readonly watcher: Watcher;
  readonly judge: Judge;
  /** Methods to leave alone, which another instance of its class may have had wrapped. */
  except: readonly PropertyKey[] | undefined;
  /** For an instance of a subclass, whose methods get their wrappers only when it is met. */
  wrappedInTurn: number | undefined;
}

const members = new WeakMap<object, Member>();
const plans = new ClassPlans();
/** The instance whose constructor made the running call. */
let building: object | undefined;

/** The last look-up, for a loop of calls on one object. It is let go when the running code gives way. */
const recent = { self: undefined as unknown, member: undefined as Member | undefined };

function lookUp(self: unknown): Member | undefined {
  const member = members.get(self as object);
  if (!member) return undefined;
  if (!recent.member) soon(() => (recent.self = recent.member = undefined));
  recent.self = self;
  return (recent.member = member);
}

/** The object behind `this`, which may be a proxy that Vue has put around it. */
function behind(self: object): object {
  try {
    const original = (self as { __v_raw?: unknown }).__v_raw;
    return isObject(original) ? behind(original) : self;
  } catch {
    return self;
  }
}

function join(watcher: Watcher, except: readonly PropertyKey[]): Member {
  const { target, judge } = watcher;
  const original = originalOf(target) ?? target;
  const member = members.get(original) ?? { watcher, judge, except: undefined, wrappedInTurn: undefined };
  const allExcept = [...(member.except ?? []), ...except];
  wrapMethods(original, allExcept, (fn, key, form, own) => wrap(fn, key, form, own ? member : undefined));
  if (allExcept.length) member.except = allExcept;
  members.set(original, member).set(target, member);
  return member;
}

/** An instance of a watched class is met at its first call. `null` says that its constructor is still running. */
function meet(self: unknown, entry: AnyFunction): Member | undefined | null {
  if (!isObject(self) || self === building) return undefined;
  const instance = behind(self);
  const known = instance === self ? undefined : members.get(instance);
  const itsPlans = known || context.ruleDepth ? [] : plans.of(instance, false);
  if (!itsPlans.length || Object.hasOwn(instance, 'constructor')) return known;
  if (isUnderConstruction(instance, trace(entry))) return null;
  const member = join(
    enrol(itsPlans, instance),
    itsPlans.flatMap((plan) => plan.except),
  );
  if (!plans.of(instance, true).length) member.wrappedInTurn = currentTurn();
  return member;
}

function land(call: Call, fn: AnyFunction, promise: Promise<unknown>): Promise<unknown> {
  // Nobody else has an async function's promise, so one that follows it is no different, and can reject.
  const isFresh = isAsyncFunction(fn);
  function onValue(value: unknown): unknown {
    call.handOut(value);
    call.conclude(onValue, isFresh)?.raise(onValue);
    return value;
  }
  function onError(error: unknown): void {
    call.conclude(onError, false, messageOf(error));
    if (isFresh) throw error;
  }
  call.suspend();
  const followed = chain(promise, onValue, onError);
  return isFresh ? followed : promise;
}

function wrap(
  fn: AnyFunction,
  key: string,
  form: Parameters<Wrap>[2],
  owner: Member | undefined,
): AnyFunction {
  const operation = extend(ROOT, form, key);
  const bare = { ...operation, args: [] };
  const isAsync = isAsyncFunction(fn);

  // The helpers keep `method` small enough for the engine to inline. They get `...args`, since a list that is
  // passed on in any branch is allocated in every call.
  function begin({ watcher, judge, wrappedInTurn }: Member, args: unknown[]): Call {
    return new Call(watcher, { ...operation }, args, {
      entry: method,
      ownCode: (earlier) =>
        findOwnCode({
          target: originalOf(judge.target) ?? judge.target,
          key,
          entry: method,
          earlier,
          inFlight: judge.inFlight > 0,
          justWrapped: wrappedInTurn === currentTurn(),
        }),
    });
  }

  /** For a call that began at rest, and whose outcome needs more. */
  function beginLate(member: Member, ...args: unknown[]): Call {
    member.judge.depth = 0;
    return begin(member, args);
  }

  function finish(call: Call, result: unknown): unknown {
    call.leave();
    if (isPromise(result)) return land(call, fn, result);
    call.handOut(result);
    call.conclude(method, true)?.raise(method);
    return result;
  }

  function fail(call: Call, error: unknown): unknown {
    call.leave();
    call.conclude(method, false, messageOf(error));
    return error;
  }

  const { holdfast$wrapper: callInFull } = {
    holdfast$wrapper(this: void, known: Member | undefined, self: unknown, ...args: unknown[]): unknown {
      const member = known ?? meet(self, method);
      // An async call is waited for even if it is not an outermost one.
      const isInner = !!member && member.judge.depth > 0 && !isAsync;
      const isChecked = member && !isInner && !context.ruleDepth && !member.except?.includes(key);
      const call = isChecked ? begin(member, args) : undefined;
      const outer = building;
      if (member === null) building = self as object;
      let result: unknown;
      try {
        result = Reflect.apply(fn, self, args);
      } catch (error) {
        throw call ? fail(call, error) : error;
      } finally {
        building = outer;
      }
      return call ? finish(call, result) : result;
    },
  };

  const { holdfast$wrapper: method }: Record<'holdfast$wrapper', AnyFunction> = {
    holdfast$wrapper: function (this: unknown, ...args: unknown[]): unknown {
      if (new.target !== undefined) return constructAs(fn, new.target, method, ...args);
      const member = owner ?? (this === recent.self ? recent.member : lookUp(this));
      if (member === undefined || member.except !== undefined || !member.judge.isAtRest())
        return callInFull(member, this, ...args);
      const { judge } = member;
      let result: unknown;
      judge.depth = 1;
      try {
        // With the list written out, the engine inlines the method too.
        result = args.length === 1 ? Reflect.apply(fn, this, [args[0]]) : Reflect.apply(fn, this, args);
      } catch (error) {
        throw fail(beginLate(member, ...args), error);
      }
      judge.depth = 0;
      const isPlain = typeof result !== 'object' || !isPromise(result);
      return isPlain && judge.pass(args.length ? operation : bare)
        ? result
        : finish(beginLate(member, ...args), result);
    },
  };

  setKnown(method, { raw: fn, inPlace: true });
  // Some libraries read a method's source: three.js makes a cache key of it.
  Object.defineProperty(method, 'toString', { value: () => String(fn), writable: true, configurable: true });
  return imitate(method, fn);
}

export const inPlace: WayOfSeeing = {
  see(watcher, except) {
    join(watcher, except);
    return watcher.target;
  },
  seeClass({ target }, plan) {
    wrapMethods(
      plans.add(target, plan),
      plan.except,
      (fn, key, form) => wrap(fn, key, form, undefined),
      true,
    );
    return target;
  },
};
