import { hub, invoke, isObject, setKnown, type AnyFunction } from '../../core/src/index.ts';
import { Call } from './call.ts';
import { imitate } from './imitate.ts';
import { extend, ROOT } from './route.ts';
import { tracking } from './tracking.ts';
import { knownView, type View } from './view.ts';

/**
 * Whether nothing needs doing before this call: no other watcher, no argument to unwrap, no write to judge and
 * nobody recording. That is the usual case, and it gets a `Call` only if its outcome needs one.
 */
function isPlainCall({ watcher, routes, tracked }: View, args: unknown[]): boolean {
  if (watcher === undefined || watcher.unchecked !== undefined || routes !== undefined || tracked)
    return false;
  for (let index = 0; index < args.length; index++) if (isObject(args[index])) return false;
  return hub.recorders === 0 && tracking.reader === undefined;
}

/** Wraps a method so that it runs on the raw object, with the invariants checked after it. */
export function wrapMethod(view: View, key: PropertyKey, fn: AnyFunction): AnyFunction {
  const { raw, proxy } = view;
  const withArguments = extend(ROOT, 'call', key);
  const bare = { ...withArguments, args: [] };

  // The helpers keep `method` small enough for the engine to inline.
  const startCall = (self: unknown, args: unknown[]): Call =>
    new Call(knownView(self) ?? view, 'call', key, args, method);

  function threw(call: Call | undefined, args: unknown[], error: unknown): unknown {
    if (!call) view.watcher!.depth--;
    (call ?? startCall(proxy, args)).threw(error);
    return error;
  }

  function method(this: unknown, ...args: unknown[]): unknown {
    if (new.target !== undefined) return Reflect.construct(fn, args, new.target === method ? fn : new.target);
    const call =
      this === proxy && isPlainCall(view, args) ? void view.watcher!.depth++ : startCall(this, args);
    let result: unknown;
    try {
      result = invoke(fn, call === undefined ? raw : call.thisFor(this), args);
    } catch (error) {
      throw threw(call, args, error);
    }
    if (call !== undefined) return call.returned(result);
    const watcher = view.watcher!;
    watcher.depth--;
    if (isObject(result) && result !== raw && result !== proxy)
      return startCall(proxy, args).returned(result);
    const rest = watcher.passCall(args.length ? withArguments : bare);
    if (rest !== undefined) watcher.checkFrom(rest, { ...bare, args }, method, true)?.raise(method);
    return result === raw ? proxy : result;
  }
  setKnown(method, { raw: fn });
  return imitate(method, fn);
}
