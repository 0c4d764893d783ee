import { isObject, isPromise, messageOf, type AnyFunction, type Trace } from '../../../../core/src/index.ts';
import { Call } from '../../evidence/call.ts';
import { isPlain } from '../../evidence/kind.ts';
import { context } from '../../rules/context.ts';
import type { Judge } from '../../rules/judge.ts';
import type { Alarm, OwnCode } from '../../rules/occasion.ts';
import { extend, ROOT, type Form } from '../../rules/route.ts';
import { chain } from '../imitate.ts';
import { findOwnCode } from '../own-code.ts';
import { watchInstance } from './instances.ts';
import { unwrap } from './unwrap.ts';
import { knownView, link, markOpaque, ownersOf, unseenChanges, viewOf, type View } from './view.ts';

/** So that an object that returns the same promise twice still does. Another object must wait for it too. */
const followedPromises = new WeakMap<Promise<unknown>, WeakMap<View, Promise<unknown>>>();

/** A method call, getter or setter on a stand-in. It is a `Call` for each watched object that it concerns. */
export class Invocation {
  /** The `this` for the call. */
  readonly self: object;
  private readonly view: View;
  private readonly entry: AnyFunction;
  /** First those of the objects that `view` belongs to, then those of the guests among the arguments. */
  private readonly calls: Call[] = [];
  private readonly owners: number;

  /** Unwraps `args` in place. `entry` is the function that will call `invoke`. */
  constructor(view: View, form: Form, key: PropertyKey, args: unknown[], entry: AnyFunction) {
    this.view = view;
    this.entry = entry;
    // A plain object has no private fields, so its methods can run on the proxy, where their writes are tracked.
    this.self = view.tracked && view.kind === 'object' && isPlain(view.raw) ? view.proxy : view.raw;
    markOpaque();
    const guests: Judge[] = [];
    for (let index = 0; index < args.length; index++)
      args[index] = unwrap(args[index], view, !this.isBlind(), guests);

    const unlisted = view.kind === 'iterator' || (form !== 'call' && !args.length);
    for (const [watcher, route] of ownersOf(view)) {
      const { judge } = watcher;
      // Its own code has the original, unless it keeps the stand-in in a closure and uses that after an `await`.
      const ownCode = (earlier?: Trace): OwnCode | undefined =>
        judge.inFlight
          ? findOwnCode({ target: judge.target, key, entry, earlier, inFlight: true })
          : undefined;
      this.calls.push(new Call(watcher, extend(route, form, key), args, { entry, unlisted, ownCode }));
      if (guests.length) judge.adopt(guests);
    }
    this.owners = this.calls.length;
    for (const guest of guests) {
      const watcher = knownView(guest.target)!.watcher!;
      if (!this.calls.some((call) => call.watcher === watcher))
        this.calls.push(new Call(watcher, extend(ROOT, form, key), args, { entry, unlisted: true }));
    }
  }

  /** The `this` for a method that was called on `given`, which need not be the object that it was read from. */
  thisFor(given: unknown): unknown {
    return given === this.view.proxy ? this.self : given;
  }

  /** The call threw. Its own error wins, so broken invariants are only reported. */
  threw(error: unknown): void {
    for (const call of this.calls) call.leave();
    this.conclude(this.entry, messageOf(error));
  }

  /** The call returned. Gives the value for the caller, or throws for a broken invariant. */
  returned(result: unknown): unknown {
    for (const call of this.calls) call.leave();
    if (isPromise(result) && (this.calls.length || this.view.tracked)) return this.await(result);
    this.conclude(this.entry);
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
      this.conclude(this.entry);
      return known;
    }
    if (this.isBlind()) unseenChanges.count++;
    for (const call of this.calls) call.suspend();
    const onValue = (value: unknown): unknown => {
      // If a rule fails here, only this call rejects: a later one, after a repair, starts afresh.
      byView.delete(view);
      this.conclude(onValue);
      byView.set(view, followed);
      return this.follow(value, onValue);
    };
    const onError = (error: unknown): never => {
      this.conclude(onError, messageOf(error));
      throw error;
    };

    const followed = chain(promise, onValue, onError);
    byView.set(view, followed);
    return followed;
  }

  private conclude(entry: AnyFunction, error?: string): void {
    if (this.isBlind() && !context.ruleDepth) unseenChanges.count++;
    let alarm: Alarm | undefined;
    for (const call of this.calls) {
      const raised = call.conclude(entry, !alarm, error);
      alarm ??= raised;
    }
    alarm?.raise(entry);
  }

  private follow(result: unknown, entry: AnyFunction): unknown {
    const { view } = this;
    if (!isObject(result)) return result;
    if (result === view.raw || result === view.proxy) return view.proxy;
    const owners = this.calls.slice(0, this.owners);
    for (const call of owners) call.handOut(result);
    const instance = context.ruleDepth ? undefined : watchInstance(view, result, entry);
    const followers = owners.filter(({ watcher }) => watcher.followLeaks);
    if (!followers.length && !view.tracked) return instance?.proxy ?? result;

    const child = viewOf(result, view.create);
    if (child && view.tracked) child.tracked = true;
    for (const { watcher, operation } of followers) {
      if (child) link(child, watcher, watcher.leakOf(operation));
      else if (typeof result === 'object') watcher.mayHaveChanged(operation);
    }
    return child?.proxy ?? result;
  }
}
