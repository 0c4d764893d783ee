import { invoke } from '../../../../core/src/index.ts';
import { nativesOf } from '../../evidence/kind.ts';
import { createProxy } from './object-handler.ts';
import { MapTwin, NODE_INSPECT, SetTwin, SHOW_ORIGINAL } from './twin-classes.ts';
import type { View } from './view.ts';

const CONTENTS = Symbol('Holdfast follows this collection; raw() gives the original');

/** Sends what a twin is asked for to a Proxy, for a subclass or a collection with properties of its own. */
function forward(twin: object, original: object, proxy: object): void {
  Object.setPrototypeOf(twin, Object.create(proxy, { [NODE_INSPECT]: SHOW_ORIGINAL }) as object);
  for (const key of Reflect.ownKeys(original)) {
    const own = Reflect.getOwnPropertyDescriptor(original, key)!;
    Reflect.defineProperty(twin, key, {
      enumerable: own.enumerable,
      configurable: true,
      get: (): unknown => invoke(Reflect.get, undefined, proxy, key, twin),
      set:
        own.writable || own.set
          ? (value) => void invoke(Reflect.set, undefined, proxy, key, value, twin)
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
