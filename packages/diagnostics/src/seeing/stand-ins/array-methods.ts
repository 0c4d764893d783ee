import { CHANGING_METHODS, type AnyFunction } from '../../../../core/src/index.ts';
import { methodSlot } from '../../evidence/slots.ts';
import { imitate } from '../imitate.ts';
import { heldForm, toStored } from './unwrap.ts';
import { ANYTHING, dependOn, expose, knownStandIn, beginArrayChange, type StandIn } from './stand-in.ts';
import { beginWrite } from './writes.ts';

type Method = (this: unknown, ...args: unknown[]) => unknown;

const nativeOf = (name: string): Method => Reflect.get(Array.prototype, name) as Method;

function exposeItem(standIn: StandIn, item: unknown): unknown {
  return expose(standIn, item, 'item', undefined);
}

/** Runs on the raw array, so that the many writes inside count as one and no half-done state is checked. */
function mutator(name: string): Method {
  const native = nativeOf(name);
  return function mutate(...args) {
    const standIn = knownStandIn(this);
    if (!standIn) return native.apply(this, args);
    const list = standIn.raw as unknown[];
    const compare = args[0];
    const stored =
      name === 'sort' && typeof compare === 'function'
        ? [(a: unknown, b: unknown) => (compare as Method)(exposeItem(standIn, a), exposeItem(standIn, b))]
        : args.map((arg) => toStored(standIn, arg));
    const slot = methodSlot(list, 'array', name, stored);
    const notifyReaders = standIn.tracked && beginArrayChange(standIn, slot.key as number);
    const finish = beginWrite(standIn, { slot, verb: { method: name }, args: stored }, mutate);
    let result: unknown;
    try {
      result = native.apply(list, stored);
    } finally {
      if (notifyReaders) notifyReaders();
    }
    finish?.();
    if (name !== 'splice') return result === list ? standIn.proxy : exposeItem(standIn, result);
    const removed = result as unknown[];
    removed.forEach((item, index) => (removed[index] = exposeItem(standIn, item)));
    return removed;
  };
}

/** Finds an object whether the caller holds it raw or wrapped. */
function searcher(name: string): Method {
  const native = nativeOf(name);
  return function search(...args) {
    const standIn = knownStandIn(this);
    if (!standIn) return native.apply(this, args);
    dependOn(standIn, ANYTHING);
    const item = heldForm(args[0], (form) => Array.prototype.includes.call(standIn.raw, form));
    return native.call(standIn.raw, item, ...args.slice(1));
  };
}

const replace = (names: readonly string[], make: (name: string) => Method): [AnyFunction, AnyFunction][] =>
  names.map((name) => [nativeOf(name), imitate(make(name), nativeOf(name))]);

/** What a watched array gives in place of a built-in method. */
export const arrayMethods: ReadonlyMap<AnyFunction, AnyFunction> = new Map([
  ...replace(CHANGING_METHODS.array!, mutator),
  ...replace(['includes', 'indexOf', 'lastIndexOf'], searcher),
]);
