import { raw, type AnyFunction } from '../../core/src/index.ts';
import { behaviours, sizeOf } from './collection-methods.ts';
import { imitate } from './imitate.ts';
import { knownView, type View } from './view.ts';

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
  Object.defineProperty(Twin.prototype, Symbol.for('nodejs.util.inspect.custom'), {
    value(this: object) {
      return raw(this);
    },
  });
  return Twin;
}

const MapTwin = twinClass(Map);
const SetTwin = twinClass(Set);
const CONTENTS = Symbol('Holdfast follows this collection; raw() gives the original');

/**
 * A real Map or Set whose methods all work on the original. A Proxy would fail Node's `util.types.isMap`, and
 * lodash would then clone it as empty. Subclasses and collections with properties of their own need a Proxy.
 */
export function createTwin({ raw: original, kind }: View): object | undefined {
  if (kind !== 'map' && kind !== 'set') return undefined;
  const plain = Object.getPrototypeOf(original) === (kind === 'map' ? Map : Set).prototype;
  if (!plain || Reflect.ownKeys(original).length) return undefined;
  // The symbol makes structuredClone throw instead of making an empty copy; the original is there for consoles.
  if (kind === 'map') return Map.prototype.set.call(new MapTwin(), CONTENTS, original);
  return Set.prototype.add.call(Set.prototype.add.call(new SetTwin(), CONTENTS), original);
}
