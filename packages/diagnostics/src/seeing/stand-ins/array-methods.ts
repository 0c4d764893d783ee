import type { AnyFunction } from '../../../../core/src/index.ts';
import { methodSlot, tailOf } from '../../evidence/slots.ts';
import { imitate } from '../imitate.ts';
import { heldForm, toStored } from './unwrap.ts';
import { ANYTHING, dependOn, expose, knownView, notifyArray, type View } from './view.ts';
import { beginWrite, isWatched } from './writes.ts';

type Method = (this: unknown, ...args: unknown[]) => unknown;

const nativeOf = (name: string): Method => Reflect.get(Array.prototype, name) as Method;

function exposeItem(view: View, item: unknown): unknown {
  return expose(view, item, 'item', undefined);
}

/** Runs on the raw array, so that the many writes inside count as one and no half-done state is checked. */
function mutator(name: string): Method {
  const native = nativeOf(name);
  return function mutate(...args) {
    const view = knownView(this);
    if (!view) return native.apply(this, args);
    const list = view.raw as unknown[];
    const compare = args[0];
    const stored =
      name === 'sort' && typeof compare === 'function'
        ? [(a: unknown, b: unknown) => (compare as Method)(exposeItem(view, a), exposeItem(view, b))]
        : args.map((arg) => toStored(view, arg));
    const start = name === 'push' ? list.length : name === 'pop' ? Math.max(list.length - 1, 0) : 0;
    const tail = view.tracked && tailOf(list, start);
    const finish =
      isWatched(view) &&
      beginWrite(view, methodSlot(list, 'array', name, stored), mutate, { method: name }, stored);
    let result: unknown;
    try {
      result = native.apply(list, stored);
    } finally {
      if (tail) notifyArray(view, start, tail);
    }
    if (finish) finish();
    if (name !== 'splice') return result === list ? view.proxy : exposeItem(view, result);
    const removed = result as unknown[];
    removed.forEach((item, index) => (removed[index] = exposeItem(view, item)));
    return removed;
  };
}

/** Finds an object whether the caller holds it raw or wrapped. */
function searcher(name: string): Method {
  const native = nativeOf(name);
  return function search(...args) {
    const view = knownView(this);
    if (!view) return native.apply(this, args);
    dependOn(view, ANYTHING);
    const item = heldForm(args[0], (form) => Array.prototype.includes.call(view.raw, form));
    return native.call(view.raw, item, ...args.slice(1));
  };
}

const replace = (names: string, make: (name: string) => Method): [AnyFunction, AnyFunction][] =>
  names.split(' ').map((name) => [nativeOf(name), imitate(make(name), nativeOf(name))]);

/** What a watched array gives in place of a built-in method. */
export const arrayMethods: ReadonlyMap<AnyFunction, AnyFunction> = new Map([
  ...replace('push pop shift unshift splice sort reverse fill copyWithin', mutator),
  ...replace('includes indexOf lastIndexOf', searcher),
]);
