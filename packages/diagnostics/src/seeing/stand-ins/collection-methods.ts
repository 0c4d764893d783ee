import { isObject, raw, tagOf, type AnyFunction } from '../../../../core/src/index.ts';
import { nativesOf, putEntry } from '../../evidence/kind.ts';
import { entrySlot, wholeSlot } from '../../evidence/slots.ts';
import { heldForm, toStored } from './unwrap.ts';
import { ANYTHING, dependOn, expose, KEYS, notify, type View } from './view.ts';
import { beginWrite, isWatched } from './writes.ts';

type Entry = [key: unknown, value: unknown];
type Behaviour = (view: View, a: unknown, b: unknown, entry: AnyFunction, name: string) => unknown;

const holds = (view: View, key: unknown): boolean =>
  view.kind === 'map' ? Map.prototype.has.call(view.raw, key) : Set.prototype.has.call(view.raw, key);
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

type Pick = (view: View, key: unknown, value: unknown) => unknown;

/** The class's prototype leads to the native iterator's, so that the iterator helpers work on it. */
function iteratorClass(native: object): new (view: View, pick: Pick) => Iterator<unknown> {
  class ViewIterator {
    readonly #view: View;
    readonly #pick: Pick;
    readonly #entries: Iterator<Entry>;

    constructor(view: View, pick: Pick) {
      this.#view = view;
      this.#pick = pick;
      this.#entries = nativesOf(view.kind).entries.call(view.raw);
    }

    next(): IteratorResult<unknown> {
      const step = this.#entries.next();
      return step.done ? step : { value: this.#pick(this.#view, step.value[0], step.value[1]), done: false };
    }
  }
  Object.setPrototypeOf(ViewIterator.prototype, Object.getPrototypeOf(native) as object);
  return ViewIterator;
}

const MapIterator = iteratorClass(new Map().keys());
const SetIterator = iteratorClass(new Set().keys());

const iterate =
  (pick: Pick): Behaviour =>
  (view) => {
    dependOn(view, KEYS);
    return view.kind === 'map' ? new MapIterator(view, pick) : new SetIterator(view, pick);
  };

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
      entrySlot(view.raw, view.kind, key),
      entry,
      { method: isMap ? 'set' : 'add' },
      isMap ? [key, stored] : [key],
    );
  putEntry(view.kind, view.raw, key, stored);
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

/** What each method of a followed Map or Set does. */
export const behaviours: Record<string, Behaviour> = {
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
      isWatched(view) &&
      beginWrite(view, entrySlot(view.raw, view.kind, key), entry, { method: 'delete' }, [key]);
    nativesOf(view.kind).delete.call(view.raw, key);
    notify(view, key, true);
    if (finish) finish();
    return true;
  },
  clear(view, _a, _b, entry) {
    const slot = wholeSlot(view.raw, view.kind);
    const finish = isWatched(view) && beginWrite(view, slot, entry, { method: 'clear' }, []);
    slot.restore([]);
    if (finish) finish();
  },
  forEach(view, callback, self) {
    if (typeof callback !== 'function') throw new TypeError(`${String(callback)} is not a function`);
    dependOn(view, KEYS);
    nativesOf(view.kind).forEach.call(view.raw, (value, key) => {
      callback.call(self, readValue(view, key, value), expose(view, key, 'item', key), view.proxy);
    });
  },
  keys: iterate((view, key) => expose(view, key, 'item', key)),
  values: iterate(readValue),
  entries: iterate((view, key, value): Entry => [
    expose(view, key, 'item', key),
    readValue(view, key, value),
  ]),
  union: compareSets,
  intersection: compareSets,
  difference: compareSets,
  symmetricDifference: compareSets,
  isSubsetOf: compareSets,
  isSupersetOf: compareSets,
  isDisjointFrom: compareSets,
};
