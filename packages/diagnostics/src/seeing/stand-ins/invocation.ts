import {
  entryOf,
  isObject,
  keepingFrame,
  messageOf,
  setKnown,
  type AnyFunction,
} from '../../../../core/src/index.ts';
import { Call, type Callee } from '../../evidence/call.ts';
import { isPlain } from '../../evidence/kind.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import { extend, ROOT, type Form } from '../../rules/route.ts';
import type { PendingError } from '../../rules/trigger.ts';
import { chain, constructAs, imitate, isRunningPromise } from '../imitate.ts';
import { findOwnCode } from '../own-code.ts';
import { beginQuickCall, passQuickCall } from '../quick-call.ts';
import { watchInstance } from './instances.ts';
import { knownStandIn, markOpaque, standInOf, type StandIn } from './stand-in.ts';
import { unwrap } from './unwrap.ts';

/** A method, getter or setter of an object behind a stand-in. */
interface CalledMember extends Callee {
  form: Form;
  key: PropertyKey;
}

/** So that an object that returns the same promise twice still does. Another object must wait for it too. */
const followedPromises = new WeakMap<Promise<unknown>, WeakMap<StandIn, Promise<unknown>>>();

// An object's own code has the original, unless it keeps the stand-in in a closure and uses that after an `await`.
const ownCode: Callee['ownCode'] = ({ watcher, operation, callee }, earlier) =>
  watcher.judge.hasPendingCalls
    ? findOwnCode(watcher, { key: operation.key, entry: callee.entry, earlier })
    : undefined;

/** `entry` is our function that will call `fn`. */
export function memberOf(
  role: 'method' | 'getter' | 'setter' | 'iterator',
  key: PropertyKey,
  fn: AnyFunction,
  entry: AnyFunction,
): CalledMember {
  const form = role === 'getter' || role === 'setter' ? 'property' : 'call';
  return { form, key, fn, entry, ownCode, unlisted: role === 'getter' || role === 'iterator' };
}

/** One use of a member through a stand-in. It is a `Call` for each watched object that it concerns. */
export class Invocation {
  /** The `this` for the call. */
  readonly self: object;
  private readonly standIn: StandIn;
  private readonly member: CalledMember;
  /** First those of the objects that the stand-in belongs to, then those of watched objects among the arguments. */
  private readonly calls: Call[];
  private readonly owners: number;

  /** Unwraps `args` in place. */
  constructor(standIn: StandIn, member: CalledMember, args: unknown[], made?: 'late') {
    const { form, key } = member;
    this.standIn = standIn;
    this.member = member;
    // A plain object has no private fields, so its methods can run on the proxy, where their writes are tracked.
    this.self =
      standIn.tracked && standIn.kind === 'object' && isPlain(standIn.raw) ? standIn.proxy : standIn.raw;
    markOpaque();
    const watchedArguments = args.some(isObject) ? this.unwrapAll(args) : undefined;
    this.calls = standIn.owners
      .toReportTo()
      .map((owner) => new Call(owner[0], extend(owner[1], form, key), args, member, made));
    this.owners = this.calls.length;
    if (watchedArguments?.length) this.include(watchedArguments, args);
  }

  /** The `this` for a method that was called on `given`, which need not be a stand-in. */
  thisFor(given: unknown): unknown {
    return given === this.standIn.proxy ? this.self : given;
  }

  /** The call threw. Its own error wins, so broken invariants are only reported. */
  threw(error: unknown): void {
    for (const call of this.calls) call.leave();
    this.conclude(this.member.entry, messageOf(error));
  }

  /** The call returned. Gives the value for the caller, or throws for a broken invariant. */
  returned(result: unknown): unknown {
    for (const call of this.calls) call.leave();
    if (isRunningPromise(result) && (this.calls.length || this.standIn.tracked)) return this.await(result);
    this.conclude(this.member.entry);
    return isObject(result) ? this.follow(result, this.member.entry) : result;
  }

  /** Whether the call can change tracked state without passing through its proxies. */
  private get bypassesTracking(): boolean {
    return this.standIn.tracked && this.self === this.standIn.raw;
  }

  private unwrapAll(args: unknown[]): Watcher[] {
    const destination = { receiver: this.standIn, keepsTracked: !this.bypassesTracking, unwrapped: [] };
    args.forEach((arg, index) => (args[index] = unwrap(arg, destination)));
    return destination.unwrapped;
  }

  /** The method gets these objects without their stand-ins, so the call is one of theirs too. */
  private include(watchers: Watcher[], args: unknown[]): void {
    const { member, calls } = this;
    for (const call of calls) call.watcher.link(watchers);
    for (const watcher of watchers) {
      if (calls.some((call) => call.watcher === watcher)) continue;
      calls.push(
        new Call(watcher, extend(ROOT, member.form, member.key), args, {
          ...member,
          ownCode: undefined,
          unlisted: true,
        }),
      );
    }
  }

  private await(promise: Promise<unknown>): Promise<unknown> {
    const { standIn } = this;
    const byStandIn = entryOf(followedPromises, promise, () => new WeakMap());
    const known = byStandIn.get(standIn);
    if (known) {
      this.conclude(this.member.entry);
      return known;
    }
    if (this.bypassesTracking) context.unseenChanges++;
    for (const call of this.calls) call.suspend();
    const onValue = (value: unknown): unknown => {
      // If a rule fails here, only this call rejects: a later one, after a repair, starts afresh.
      byStandIn.delete(standIn);
      this.conclude(onValue);
      byStandIn.set(standIn, followed);
      return isObject(value) ? this.follow(value, onValue) : value;
    };
    const onError = (error: unknown): never => {
      this.conclude(onError, messageOf(error));
      throw error;
    };

    const followed = chain(promise, onValue, onError);
    byStandIn.set(standIn, followed);
    return followed;
  }

  private conclude(entry: AnyFunction, error?: string): void {
    if (this.bypassesTracking && !context.ruleDepth) context.unseenChanges++;
    let first: PendingError | undefined;
    for (const call of this.calls) {
      const pending = call.conclude(entry, first || error !== undefined ? 'report' : 'throw', error);
      first ??= pending;
    }
    first?.raise(entry);
  }

  private follow(result: object, entry: AnyFunction): unknown {
    const { standIn } = this;
    if (result === standIn.raw || result === standIn.proxy) return standIn.proxy;
    const owners = this.calls.slice(0, this.owners);
    for (const call of owners) call.handOut(result);
    const instance = context.ruleDepth ? undefined : watchInstance(standIn, result, entry);
    const followers = owners.filter(({ watcher }) => watcher.settings.followLeaks);
    // Of a widely shared object, no owner may have been told of this call.
    const isUnreported = !owners.length && standIn.owners.isWidelyShared;
    if (!followers.length && !standIn.tracked && !isUnreported) return instance?.proxy ?? result;

    const child = standInOf(result, standIn.create);
    if (child && standIn.tracked) child.tracked = true;
    if (isUnreported)
      child?.owners.inherit(standIn.owners, {
        form: this.member.form,
        key: this.member.key,
        turn: undefined,
      });
    for (const { watcher, operation } of followers) {
      if (child) child.owners.add(watcher, watcher.leakOf(operation, 'out'));
      else if (typeof result === 'object') watcher.mayHaveChanged(operation);
    }
    return child?.proxy ?? result;
  }
}

/** Wraps a method so that it runs on the raw object, with the invariants checked after it. */
export function wrapMethod(standIn: StandIn, key: PropertyKey, fn: AnyFunction): AnyFunction {
  const { raw, proxy, owners } = standIn;
  const operation = extend(ROOT, 'call', key);
  const withoutArguments = { ...operation, args: [] };

  const { holdfast$wrapper: callInFull } = {
    holdfast$wrapper(this: void, self: unknown, ...args: unknown[]): unknown {
      // The method may be called on another object than it was read from.
      const call = new Invocation(knownStandIn(self) ?? standIn, member, args);
      let result: unknown;
      try {
        result = Reflect.apply(fn, call.thisFor(self), args);
      } catch (error) {
        call.threw(error);
        throw error;
      }
      return call.returned(result);
    },
  };

  function beginLate(watcher: Watcher, ...args: unknown[]): Invocation {
    watcher.judge.leaveCall();
    return new Invocation(standIn, member, args, 'late');
  }

  // This is kept small enough for the engine to inline. A list that is only ever spread is then never allocated.
  const { holdfast$wrapper: method }: Record<'holdfast$wrapper', AnyFunction> = {
    holdfast$wrapper: function (this: unknown, ...args: unknown[]): unknown {
      if (new.target !== undefined) return constructAs(fn, new.target, method, ...args);
      // A call can be quick if it concerns one watched object, and has no argument to unwrap.
      let watcher = this === proxy && !standIn.tracked ? owners.only : undefined;
      for (let index = 0; watcher && index < args.length; index++)
        if (isObject(args[index])) watcher = undefined;
      if (!watcher || !beginQuickCall(watcher)) return keepingFrame(callInFull(this, ...args));
      let result: unknown;
      try {
        result = Reflect.apply(fn, raw, args);
      } catch (error) {
        beginLate(watcher, ...args).threw(error);
        throw error;
      }
      if (
        (result === raw || !isObject(result)) &&
        passQuickCall(watcher, args.length ? operation : withoutArguments)
      )
        return result === raw ? proxy : result;
      return keepingFrame(beginLate(watcher, ...args).returned(result));
    },
  };
  const member = memberOf(standIn.kind === 'iterator' ? 'iterator' : 'method', key, fn, method);

  setKnown(method, { raw: fn });
  return imitate(method, fn);
}
