import { keepingFrame, raw, type AnyFunction } from '../../../../core/src/index.ts';
import { imitate } from '../imitate.ts';
import { behaviours, sizeOf } from './collection-methods.ts';
import { knownStandIn } from './stand-in.ts';

export const NODE_INSPECT = Symbol.for('nodejs.util.inspect.custom');
export const SHOW_ORIGINAL = {
  value(this: object): object {
    return raw(this);
  },
};

const replacements = new Map<AnyFunction, AnyFunction>();

/** What a watched Map or Set gives in place of a built-in method. */
export const collectionMethods: ReadonlyMap<AnyFunction, AnyFunction> = replacements;

/** Makes the class whose instances stand in for a plain Map or Set. */
function proxyClass(Base: new () => object): new () => object {
  class CollectionProxy extends Base {}
  const natives = Base.prototype as object;
  for (const key of Reflect.ownKeys(natives)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(natives, key)!;
    const native = descriptor.value as (this: unknown, ...args: unknown[]) => unknown;
    if (key === 'size') {
      descriptor.get = function size(this: unknown) {
        return sizeOf(knownStandIn(this)!);
      };
    } else if (typeof native === 'function' && key !== 'constructor') {
      const { name } = native;
      const behaviour = behaviours[name];
      const method = function (this: unknown, a: unknown, b: unknown): unknown {
        const standIn = knownStandIn(this);
        return standIn && behaviour
          ? keepingFrame(behaviour(standIn, a, b, method, name))
          : native.call(raw(this), a, b);
      };
      if (!replacements.has(native)) replacements.set(native, imitate(method, native));
      descriptor.value = replacements.get(native);
    }
    Reflect.defineProperty(CollectionProxy.prototype, key, descriptor);
  }
  Object.defineProperty(CollectionProxy.prototype, NODE_INSPECT, SHOW_ORIGINAL);
  return CollectionProxy;
}

export const MapProxy = proxyClass(Map);
export const SetProxy = proxyClass(Set);
