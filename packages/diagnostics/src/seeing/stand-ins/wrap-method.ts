import { invoke, isObject, setKnown, type AnyFunction } from '../../../../core/src/index.ts';
import { tracing } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import { extend, ROOT } from '../../rules/route.ts';
import { imitate } from '../imitate.ts';
import { Invocation } from './invocation.ts';
import { knownView, type View } from './view.ts';

/**
 * Whether nothing needs doing before this call: no other watcher, no argument to unwrap, no write to judge and
 * nobody listening. That is the usual case, and it gets an `Invocation` only if its outcome needs one.
 */
function isPlainCall({ watcher, routes, tracked }: View, args: unknown[]): boolean {
  if (watcher === undefined || routes !== undefined || tracked) return false;
  for (let index = 0; index < args.length; index++) if (isObject(args[index])) return false;
  if (context.reader !== undefined) return false;
  return watcher.judge.depth > 0 || (tracing.tracer === undefined && watcher.judge.isAtRest());
}

/** Wraps a method so that it runs on the raw object, with the invariants checked after it. */
export function wrapMethod(view: View, key: PropertyKey, fn: AnyFunction): AnyFunction {
  const { raw, proxy } = view;
  const withArguments = extend(ROOT, 'call', key);
  const bare = { ...withArguments, args: [] };

  // The helpers keep `method` small enough for the engine to inline.
  const begin = (self: unknown, args: unknown[]): Invocation =>
    new Invocation(knownView(self) ?? view, 'call', key, args, method);

  function threw(call: Invocation | undefined, args: unknown[], error: unknown): unknown {
    if (!call) view.watcher!.judge.depth--;
    (call ?? begin(proxy, args)).threw(error);
    return error;
  }

  function method(this: unknown, ...args: unknown[]): unknown {
    if (new.target !== undefined) return Reflect.construct(fn, args, new.target === method ? fn : new.target);
    const call =
      this === proxy && isPlainCall(view, args) ? void view.watcher!.judge.depth++ : begin(this, args);
    let result: unknown;
    try {
      result = invoke(fn, call === undefined ? raw : call.thisFor(this), args);
    } catch (error) {
      throw threw(call, args, error);
    }
    if (call !== undefined) return call.returned(result);
    const { judge } = view.watcher!;
    judge.depth--;
    const needsNothing = !isObject(result) || result === raw || result === proxy;
    if (needsNothing && (judge.depth > 0 || judge.pass(args.length ? withArguments : bare)))
      return result === raw ? proxy : result;
    return begin(proxy, args).returned(result);
  }
  setKnown(method, { raw: fn });
  return imitate(method, fn);
}
