import {
  hub,
  isObject,
  isPromise,
  messageOf,
  trace,
  type AnyFunction,
  type Trace,
} from '../../core/src/index.ts';
import { context } from './context.ts';
import { chain } from './imitate.ts';
import { isPlain } from './kind.ts';
import { extend, isRunnable, ROOT, routeCode, type Form, type Route } from './route.ts';
import { codeOf, publishActivity, takeTurn } from './timeline.ts';
import { markOpaque, tracking } from './tracking.ts';
import { unwrap } from './unwrap.ts';
import { link, ownersOf, viewOf, type View } from './view.ts';
import type { Alarm, Watcher } from './watcher.ts';

/** One watcher's part in a call. */
interface Part {
  watcher: Watcher;
  operation: Route;
  /** Whether the watcher's object was only an argument. */
  guest: boolean;
  entry?: { sequence: number; code: string; exact: boolean };
}

/** So that an object that returns the same promise twice still does. Another object must wait for it too. */
const followedPromises = new WeakMap<Promise<unknown>, WeakMap<View, Promise<unknown>>>();

/** A method call, getter or setter on an object that we follow, from before it starts until it has settled. */
export class Call {
  /** The `this` for the call. */
  readonly self: object;
  private readonly view: View;
  private readonly parts: Part[] = [];
  private readonly entry: AnyFunction;

  /** Unwraps `args` in place. `entry` is the function that will call `invoke`. */
  constructor(view: View, form: Form, key: PropertyKey, args: unknown[], entry: AnyFunction) {
    this.view = view;
    this.entry = entry;
    // A plain object has no private fields, so its methods can run on the proxy, where their writes are tracked.
    this.self = view.tracked && view.kind === 'object' && isPlain(view.raw) ? view.proxy : view.raw;
    markOpaque();
    const guests: Watcher[] = [];
    const primitives = !args.some(isObject);
    if (!primitives) args.forEach((arg, index) => (args[index] = unwrap(arg, !this.isBlind(), guests)));

    let calledAt: Trace | undefined;
    for (const [watcher, route] of ownersOf(view)) {
      const operation = extend(route, form, key);
      const part: Part = { watcher, operation, guest: false };
      if (primitives) operation.args = args;
      if (!route.leak) watcher.settle();
      const sequence =
        !watcher.depth && view.kind !== 'iterator' && (form === 'call' || args.length) && takeTurn(watcher);
      if (sequence) {
        operation.trace = calledAt ??= trace(entry, 6);
        const { text, exact } = codeOf(args, key);
        const target = routeCode(extend(route, 'property', key));
        part.entry = {
          sequence,
          exact: exact && isRunnable(target),
          code: form === 'call' ? `${target}(${text})` : `${target} = ${text}`,
        };
      }
      if (guests.length) watcher.adopt(guests);
      this.parts.push(part);
    }
    for (const watcher of guests) {
      if (this.parts.some((part) => part.watcher === watcher)) continue;
      watcher.settle();
      this.parts.push({ watcher, operation: extend(ROOT, form, key), guest: true });
    }
    for (const { watcher } of this.parts) watcher.depth++;
  }

  /** The `this` for a method that was called on `given`, which need not be the object that it was read from. */
  thisFor(given: unknown): unknown {
    return given === this.view.proxy ? this.self : given;
  }

  /** The call threw. Its own error wins, so broken invariants are only reported. */
  threw(error: unknown): void {
    for (const { watcher } of this.parts) watcher.depth--;
    this.conclude(this.entry, false, messageOf(error));
  }

  /** The call returned. Gives the value for the caller, or throws for a broken invariant. */
  returned(result: unknown): unknown {
    for (const { watcher } of this.parts) watcher.depth--;
    if (isPromise(result) && (this.parts.length || this.view.tracked)) return this.await(result);
    this.conclude(this.entry, false);
    return this.follow(result, this.entry);
  }

  /** Whether the call can change tracked state without passing through its proxies. */
  private isBlind(): boolean {
    return this.view.tracked && this.self === this.view.raw;
  }

  private await(promise: Promise<unknown>): Promise<unknown> {
    const { view } = this;
    const byView = followedPromises.get(promise) ?? new WeakMap<View, Promise<unknown>>();
    followedPromises.set(promise, byView);
    const known = byView.get(view);
    if (known) {
      this.conclude(this.entry, false);
      return known;
    }
    if (this.isBlind()) tracking.epoch++;
    // The caller's line is off the stack by the time the promise settles.
    const calledAt = hub.listeners.length ? trace(this.entry, 6) : undefined;
    for (const { watcher, operation } of this.parts) {
      watcher.inFlight++;
      operation.trace ??= calledAt;
    }
    const land = (error?: string): void => {
      for (const { watcher } of this.parts) watcher.inFlight--;
      this.conclude(error === undefined ? onValue : onError, true, error);
    };
    const onValue = (value: unknown): unknown => {
      // If a rule fails here, only this call rejects: a later one, after a repair, starts afresh.
      byView.delete(view);
      land();
      byView.set(view, followed);
      return this.follow(value);
    };
    const onError = (error: unknown): never => {
      land(messageOf(error));
      throw error;
    };

    const followed = chain(promise, onValue, onError);
    byView.set(view, followed);
    return followed;
  }

  private conclude(entry: AnyFunction, async: boolean, error?: string): void {
    if (this.isBlind() && !context.ruleDepth) tracking.epoch++;
    let alarm: Alarm | undefined;
    for (const { watcher, operation, entry: recorded } of this.parts) {
      if (recorded) {
        const { sequence, ...code } = recorded;
        publishActivity(watcher, sequence, operation.trace, { kind: 'call', ...code, error, async });
      }
      if (operation.leak) {
        if (hub.listeners.length && this.view.kind !== 'iterator') operation.trace ??= trace(entry, 6);
        watcher.checkSoon(operation);
      } else {
        const raised = watcher.check(
          operation,
          async && operation.trace ? undefined : entry,
          error === undefined && !alarm,
        );
        alarm ??= raised;
      }
    }
    alarm?.raise(entry);
  }

  private follow(result: unknown, entry?: AnyFunction): unknown {
    const { view } = this;
    if (!isObject(result)) return result;
    if (result === view.raw || result === view.proxy) return view.proxy;
    const followers = this.parts.filter(({ watcher, guest }) => watcher.followLeaks && !guest);
    if (!followers.length && !view.tracked) return result;

    const child = viewOf(result);
    if (child && view.tracked) child.tracked = true;
    for (const { watcher, operation } of followers) {
      if (!operation.leak && entry && hub.listeners.length) operation.trace ??= trace(entry, 6);
      const route: Route = { ...operation, trace: undefined };
      route.leak ??= route;
      if (operation.trace && route.leak === route) watcher.keepLeakTrace(route, operation.trace);
      if (child) link(child, watcher, route);
      else if (typeof result === 'object') watcher.checkSoon(operation);
    }
    return child?.proxy ?? result;
  }
}
