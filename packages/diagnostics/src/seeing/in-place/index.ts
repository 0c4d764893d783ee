// Watches an object through its own methods, so that the program goes on using the very same object.
import {
  invoke,
  isObject,
  isPromise,
  messageOf,
  setKnown,
  trace,
  type AnyFunction,
} from '../../../../core/src/index.ts';
import { Call } from '../../evidence/call.ts';
import { originalOf } from '../../evidence/contents.ts';
import { tracing, type Watcher } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import type { Judge } from '../../rules/judge.ts';
import { extend, ROOT } from '../../rules/route.ts';
import { ClassPlans, enrol } from '../class-plans.ts';
import { chain, imitate, isAsyncFunction } from '../imitate.ts';
import { findOwnCode, isUnderConstruction } from '../own-code.ts';
import type { WayOfSeeing } from '../way.ts';
import { wrapMethods, type Wrap } from './methods.ts';

/** An object that is watched in place. */
interface Member {
  readonly watcher: Watcher;
  readonly judge: Judge;
  /** Methods to leave alone, which another instance of its class may have had wrapped. */
  except: readonly PropertyKey[] | undefined;
}

const members = new WeakMap<object, Member>();
const plans = new ClassPlans();
/** The instance whose constructor made the running call. */
let building: object | undefined;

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
  const member = members.get(original) ?? { watcher, judge, except: undefined };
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
  return join(
    enrol(itsPlans, instance),
    itsPlans.flatMap((plan) => plan.except),
  );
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

  // The helpers keep `method` small enough for the engine to inline.
  function begin({ watcher, judge }: Member, args: unknown[]): Call {
    return new Call(watcher, { ...operation }, args, {
      entry: method,
      ownCode: (earlier) =>
        findOwnCode(originalOf(judge.target) ?? judge.target, judge.inFlight > 0, key, method, earlier),
    });
  }

  function threw(member: Member, begun: Call | undefined, args: unknown[], error: unknown): unknown {
    if (!begun) member.judge.depth--;
    const call = begun ?? begin(member, args);
    call.leave();
    call.conclude(method, false, messageOf(error));
    return error;
  }

  function returned(call: Call, result: unknown): unknown {
    call.leave();
    if (isPromise(result)) return land(call, fn, result);
    call.handOut(result);
    call.conclude(method, true)?.raise(method);
    return result;
  }

  /** A call that is not an outermost one of a watched object. An async one is still waited for. */
  const isLeftAlone = ({ judge, except }: Member): boolean =>
    (judge.depth > 0 && !isAsync) || context.ruleDepth > 0 || (except !== undefined && except.includes(key));

  function method(this: unknown, ...args: unknown[]): unknown {
    if (new.target !== undefined) return Reflect.construct(fn, args, new.target === method ? fn : new.target);
    let member: Member | undefined | null = owner ?? members.get(this as object);
    if (member === undefined) member = meet(this, method);
    if (member === null) {
      const outer = building;
      building = this as object;
      try {
        return invoke(fn, this, args);
      } finally {
        building = outer;
      }
    }
    if (member === undefined || isLeftAlone(member)) return invoke(fn, this, args);
    const { judge } = member;
    const call = tracing.tracer === undefined && judge.isAtRest() ? void judge.depth++ : begin(member, args);
    let result: unknown;
    try {
      result = invoke(fn, this, args);
    } catch (error) {
      throw threw(member, call, args, error);
    }
    if (call !== undefined) return returned(call, result);
    judge.depth--;
    const passed =
      (typeof result !== 'object' || !isPromise(result)) && judge.pass(args.length ? operation : bare);
    return passed ? result : returned(begin(member, args), result);
  }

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
