import { invoke, raw, type AnyFunction } from '../../core/src/index.ts';
import { behaviours, sizeOf } from './collection-methods.ts';
import { imitate } from './imitate.ts';
import { nativesOf } from './kind.ts';
import { createProxy } from './object-handler.ts';
import { knownView, type View } from './view.ts';

const NODE_INSPECT = Symbol.for('nodejs.util.inspect.custom');
const SHOW_ORIGINAL = {
  value(this: object): object {
    return raw(this);
  },
};

const replacements = new Map<AnyFunction, AnyFunction>();

/** What a watched Map or Set gives in place of a built-in method. */
export const collectionMethods: ReadonlyMap<AnyFunction, AnyFunction> = replacements;

/** Makes the class whose instances stand in for a plain Map or Set. */
function twinClass(Base: new () => object): new () => object {
  class Twin extends Base {}
  const natives = Base.prototype as object;
  for (const key of Reflect.ownKeys(natives)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(natives, key)!;
    const native = descriptor.value as (this: unknown, ...args: unknown[]) => unknown;
    if (key === 'size') {
      descriptor.get = function size(this: unknown) {
        return sizeOf(knownView(this)!);
      };
    } else if (typeof native === 'function' && key !== 'constructor') {
      const { name } = native;
      const behaviour = behaviours[name];
      const method = function (this: unknown, a: unknown, b: unknown): unknown {
        const view = knownView(this);
        return view && behaviour ? behaviour(view, a, b, method, name) : native.call(raw(this), a, b);
      };
      if (!replacements.has(native)) replacements.set(native, imitate(method, native));
      descriptor.value = replacements.get(native);
    }
    Reflect.defineProperty(Twin.prototype, key, descriptor);
  }
  Object.defineProperty(Twin.prototype, NODE_INSPECT, SHOW_ORIGINAL);
  return Twin;
}

const MapTwin = twinClass(Map);
const SetTwin = twinClass(Set);
const CONTENTS = Symbol('Holdfast follows this collection; raw() gives the original');

/** Sends what a twin is asked for to a Proxy, for a subclass or a collection with properties of its own. */
function forward(twin: object, original: object, proxy: object): void {
  Object.setPrototypeOf(twin, Object.create(proxy, { [NODE_INSPECT]: SHOW_ORIGINAL }) as object);
  for (const key of Reflect.ownKeys(original)) {
    const own = Reflect.getOwnPropertyDescriptor(original, key)!;
    Reflect.defineProperty(twin, key, {
      enumerable: own.enumerable,
      configurable: true,
      get: (): unknown => invoke(Reflect.get, undefined, [proxy, key, twin]),
      set:
        own.writable || own.set
          ? (value) => void invoke(Reflect.set, undefined, [proxy, key, value, twin])
          : undefined,
    });
  }
}

/**
 * A real Map or Set whose methods all work on the original. A Proxy would fail Node's `util.types.isMap`, and
 * lodash would then clone it as empty.
 */
export function createTwin(view: View): object {
  const { raw: original, kind } = view;
  // The symbol makes structuredClone throw instead of making an empty copy; the original is there for consoles.
  const twin: object =
    kind === 'map'
      ? Map.prototype.set.call(new MapTwin(), CONTENTS, original)
      : Set.prototype.add.call(Set.prototype.add.call(new SetTwin(), CONTENTS), original);
  const plain = Object.getPrototypeOf(original) === nativesOf(kind) && !Reflect.ownKeys(original).length;
  if (!plain) forward(twin, original, createProxy(view));
  return Object.isFrozen(original) ? Object.freeze(twin) : twin;
}
