import { invoke } from '../../../../core/src/index.ts';
import { nativesOf } from '../../evidence/kind.ts';
import { createProxy } from './object-handler.ts';
import { MapProxy, NODE_INSPECT, SetProxy, SHOW_ORIGINAL } from './collection-classes.ts';
import type { StandIn } from './stand-in.ts';

const CONTENTS = Symbol('Holdfast follows this collection; raw() gives the original');

/** Sends what the collection is asked for to a Proxy, for a subclass or a collection with properties of its own. */
function forward(collection: object, original: object, proxy: object): void {
  Object.setPrototypeOf(collection, Object.create(proxy, { [NODE_INSPECT]: SHOW_ORIGINAL }) as object);
  for (const key of Reflect.ownKeys(original)) {
    const own = Reflect.getOwnPropertyDescriptor(original, key)!;
    Reflect.defineProperty(collection, key, {
      enumerable: own.enumerable,
      configurable: true,
      get: (): unknown => invoke(Reflect.get, undefined, proxy, key, collection),
      set:
        own.writable || own.set
          ? (value) => void invoke(Reflect.set, undefined, proxy, key, value, collection)
          : undefined,
    });
  }
}

/**
 * A real Map or Set whose methods all work on the original. A Proxy would fail Node's `util.types.isMap`, and
 * lodash would then clone it as empty.
 */
export function createCollectionProxy(standIn: StandIn): object {
  const { raw: original, kind } = standIn;
  // The symbol makes structuredClone throw instead of making an empty copy; the original is there for consoles.
  const collection: object =
    kind === 'map'
      ? Map.prototype.set.call(new MapProxy(), CONTENTS, original)
      : Set.prototype.add.call(Set.prototype.add.call(new SetProxy(), CONTENTS), original);
  const plain = Object.getPrototypeOf(original) === nativesOf(kind) && !Reflect.ownKeys(original).length;
  if (!plain) forward(collection, original, createProxy(standIn));
  return Object.isFrozen(original) ? Object.freeze(collection) : collection;
}
