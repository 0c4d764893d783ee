import { isObject, setKnown, type AnyFunction } from '../../../../core/src/index.ts';
import { context } from '../../rules/context.ts';
import { extend, ROOT } from '../../rules/route.ts';
import { constructAs, imitate } from '../imitate.ts';
import { Invocation } from './invocation.ts';
import { knownView, type View } from './view.ts';

/**
 * Whether nothing needs doing before this call: no other watcher, no write to judge and nobody listening. That is
 * the usual case, and with no argument to unwrap it gets an `Invocation` only if its outcome needs one.
 */
function isPlainCall({ watcher, routes, tracked }: View): boolean {
  if (watcher === undefined || routes !== undefined || tracked) return false;
  return watcher.judge.isAtRest() || (watcher.judge.depth > 0 && context.reader === undefined);
}

/** Wraps a method so that it runs on the raw object, with the invariants checked after it. */
export function wrapMethod(view: View, key: PropertyKey, fn: AnyFunction): AnyFunction {
  const { raw, proxy } = view;
  const withArguments = extend(ROOT, 'call', key);
  const bare = { ...withArguments, args: [] };

  // The helpers keep `method` small enough for the engine to inline. They get `...args`, since a list that is passed
  // on in any branch is allocated in every call.
  const begin = (self: unknown, args: unknown[]): Invocation =>
    new Invocation(knownView(self) ?? view, 'call', key, args, method);
  const beginLate = (...args: unknown[]): Invocation => begin(proxy, args);

  const { holdfast$wrapper: callInFull } = {
    holdfast$wrapper(this: void, self: unknown, ...args: unknown[]): unknown {
      const call = begin(self, args);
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

  const { holdfast$wrapper: method }: Record<'holdfast$wrapper', AnyFunction> = {
    holdfast$wrapper: function (this: unknown, ...args: unknown[]): unknown {
      if (new.target !== undefined) return constructAs(fn, new.target, method, ...args);
      let isPlain = this === proxy && isPlainCall(view);
      for (let index = 0; isPlain && index < args.length; index++) isPlain = !isObject(args[index]);
      if (!isPlain) return callInFull(this, ...args);
      const { judge } = view.watcher!;
      let result: unknown;
      judge.depth++;
      try {
        result = Reflect.apply(fn, raw, args);
      } catch (error) {
        judge.depth--;
        beginLate(...args).threw(error);
        throw error;
      }
      const isInner = --judge.depth > 0;
      const needsNothing = !isObject(result) || result === raw || result === proxy;
      if (needsNothing && (isInner || judge.pass(args.length ? withArguments : bare)))
        return result === raw ? proxy : result;
      return beginLate(...args).returned(result);
    },
  };

  setKnown(method, { raw: fn });
  return imitate(method, fn);
}
