import { raw, tagOf, type AnyFunction } from '../../core/src/index.ts';
import { imitate } from './imitate.ts';
import { isObject } from './route.ts';
import { clearCollection, collectionSlot, entrySlot, nativesOf } from './slots.ts';
import { ANYTHING, dependOn, KEYS, notify } from './tracking.ts';
import { heldForm, toStored } from './unwrap.ts';
import { expose, knownView, type View } from './view.ts';
import { beginWrite, isWatched } from './writes.ts';

type Entry = [key: unknown, value: unknown];
type Behaviour = (view: View, a: unknown, b: unknown, entry: AnyFunction, name: string) => unknown;

const holds = (view: View, key: unknown): boolean => nativesOf(view).has.call(view.raw, key);
const keyIn = (view: View, key: unknown): unknown =>
  isObject(key) ? heldForm(key, (form) => holds(view, form)) : key;

export function sizeOf(view: View): number {
  dependOn(view, KEYS);
  return (view.raw as Set<unknown>).size;
}

function readValue(view: View, key: unknown, value: unknown): unknown {
  if (view.kind === 'set') return expose(view, key, 'item', key);
  dependOn(view, key);
  return expose(view, value, 'entry', key);
}

/** An iterator with the native one's prototype, so that the iterator helpers work on it. */
function iterate(view: View, pick: (key: unknown, value: unknown) => unknown): unknown {
  dependOn(view, KEYS);
  const entries = nativesOf(view).entries.call(view.raw);
  const iterator = Object.create(Object.getPrototypeOf(entries) as object) as Iterator<unknown>;
  iterator.next = () => {
    const step = entries.next();
    return step.done ? step : { value: pick(step.value[0], step.value[1]), done: false };
  };
  return iterator;
}

const get: Behaviour = (view, given) => {
  const key = keyIn(view, given);
  return readValue(view, key, Map.prototype.get.call(view.raw, key));
};

const put: Behaviour = (view, given, value, entry) => {
  const isMap = view.kind === 'map';
  const held = keyIn(view, given);
  const isNew = !holds(view, held);
  const key = isNew ? toStored(view, given) : held;
  const stored = toStored(view, value);
  const changes = isNew || (isMap && !Object.is(Map.prototype.get.call(view.raw, key), stored));
  const finish =
    isWatched(view) &&
    beginWrite(
      view,
      entrySlot(view, key),
      entry,
      { method: isMap ? 'set' : 'add' },
      isMap ? [key, stored] : [key],
    );
  if (isMap) Map.prototype.set.call(view.raw, key, stored);
  else Set.prototype.add.call(view.raw, key);
  if (changes) notify(view, raw(key), isNew);
  if (finish) finish();
  return view.proxy;
};

const getOrInsert: Behaviour = (view, key, value, entry, name) => {
  if (!holds(view, keyIn(view, key))) {
    put(view, key, name === 'getOrInsert' ? value : (value as (key: unknown) => unknown)(key), entry, name);
  }
  return get(view, key, undefined, entry, name);
};

/** `union`, `isSubsetOf` and the like, which compare members and so must see both sets in raw form. */
const compareSets: Behaviour = (view, other, _, _entry, name) => {
  dependOn(view, ANYTHING);
  const isCollection = tagOf(other) === 'Set' || tagOf(other) === 'Map';
  const forms = new Map(
    isCollection ? Array.from((other as Set<unknown>).keys(), (item) => [raw(item), item]) : [],
  );
  const native = Reflect.get(Set.prototype, name) as (other: unknown) => boolean | Set<unknown>;
  const result = native.call(view.raw, isCollection ? forms : other);
  if (typeof result === 'boolean') return result;
  const show = (item: unknown): unknown =>
    holds(view, item) ? expose(view, item, 'item', item) : (forms.get(item) ?? item);
  return new Set(Array.from(result, show));
};

const behaviours: Record<string, Behaviour> = {
  get,
  set: put,
  add: put,
  getOrInsert,
  getOrInsertComputed: getOrInsert,
  has(view, given) {
    const key = keyIn(view, given);
    dependOn(view, key);
    return holds(view, key);
  },
  delete(view, given, _, entry) {
    const key = keyIn(view, given);
    if (!holds(view, key)) return false;
    const finish =
      isWatched(view) && beginWrite(view, entrySlot(view, key), entry, { method: 'delete' }, [key]);
    nativesOf(view).delete.call(view.raw, key);
    notify(view, key, true);
    if (finish) finish();
    return true;
  },
  clear(view, _a, _b, entry) {
    const finish = isWatched(view) && beginWrite(view, collectionSlot(view), entry, { method: 'clear' }, []);
    clearCollection(view);
    if (finish) finish();
  },
  forEach(view, callback, self) {
    if (typeof callback !== 'function') throw new TypeError(`${String(callback)} is not a function`);
    dependOn(view, KEYS);
    nativesOf(view).forEach.call(view.raw, (value, key) => {
      callback.call(self, readValue(view, key, value), expose(view, key, 'item', key), view.proxy);
    });
  },
  keys: (view) => iterate(view, (key) => expose(view, key, 'item', key)),
  values: (view) => iterate(view, (key, value) => readValue(view, key, value)),
  entries: (view) =>
    iterate(view, (key, value): Entry => [expose(view, key, 'item', key), readValue(view, key, value)]),
  union: compareSets,
  intersection: compareSets,
  difference: compareSets,
  symmetricDifference: compareSets,
  isSubsetOf: compareSets,
  isSupersetOf: compareSets,
  isDisjointFrom: compareSets,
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
  return (
    Object.defineProperty(Twin.prototype, Symbol.for('nodejs.util.inspect.custom'), {
      value(this: object) {
        return raw(this);
      },
    }) && Twin
  );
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
