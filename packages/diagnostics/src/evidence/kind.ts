import { dataAt, findDescriptor, tagOf } from '../../../core/src/index.ts';

export type Kind = 'object' | 'array' | 'map' | 'set' | 'date' | 'iterator';

/** The prototypes of classes that extend no built-in, so that the next instance is known at once. */
const ordinaryPrototypes = new WeakSet<object>([Object.prototype]);

/** Throws for what only looks like a built-in, such as Vue's or MobX's Map, which the built-in methods refuse. */
function builtInKind(value: object, tag: string): Kind | undefined {
  if (tag === 'Set' || value instanceof Set) return (Set.prototype.has.call(value, 0), 'set');
  if (tag === 'Map' || value instanceof Map) return (Map.prototype.has.call(value, 0), 'map');
  if (tag === 'Date')
    return (Date.prototype.getTime.call(value), Object.isExtensible(value) ? 'date' : undefined);
  return tag.includes('Iterator') || tag.endsWith('Generator') ? 'iterator' : undefined;
}

export const isNative = (fn: unknown): boolean =>
  typeof fn === 'function' && Function.prototype.toString.call(fn).slice(-20).includes('[native code]');

/** Whether a class is the engine's, or a global of the host, such as Node's `EventTarget`, which is JavaScript. */
export function isGlobalClass(type: unknown): boolean {
  if (typeof type !== 'function') return false;
  const name = dataAt(type, 'name') as string;
  // A proxy of a class prints as native code too, but with no name.
  if (isNative(type)) return !!name && Function.prototype.toString.call(type).includes(name);
  const global = Reflect.getOwnPropertyDescriptor(globalThis, name);
  // A script's own globals are enumerable values, and its classes' methods are not enumerable, unlike the web's.
  const isHidden = !!global && (!global.enumerable || !!global.get);
  return (
    isHidden &&
    Reflect.get(globalThis, name) === type &&
    Object.keys(Object(type.prototype) as object).length > 0
  );
}

/** An object and its prototypes, short of the one that all objects share. */
export function chainOf(object: object): object[] {
  const chain = [object];
  let link = Reflect.getPrototypeOf(object);
  for (; link && Reflect.getPrototypeOf(link); link = Reflect.getPrototypeOf(link)) chain.push(link);
  return chain;
}

/** Whether an object's `Symbol.toStringTag` comes from an ordinary class, and not from the platform. */
function isUserTagged(value: object, { writable, configurable }: PropertyDescriptor): boolean {
  const prototypes = chainOf(value).slice(1);
  // The standards give every built-in a tag with these attributes.
  if (!prototypes.length || (writable === false && configurable) || 'then' in value) return false;
  return !prototypes.some((prototype) => isGlobalClass(dataAt(prototype, 'constructor')));
}

/** How to follow an object, or undefined for one that a stand-in would break, or that will not be looked at. */
export function kindOf(value: object): Kind | undefined {
  try {
    if (Array.isArray(value)) return 'array';
    const prototype = Reflect.getPrototypeOf(value);
    if (ordinaryPrototypes.has(prototype!)) return 'object';
    const tag = prototype === Set.prototype ? 'Set' : prototype === Map.prototype ? 'Map' : tagOf(value);
    // The weak collections are followed through their methods, so that they find a key in either form.
    const kind = tag === 'WeakMap' || tag === 'WeakSet' ? 'object' : builtInKind(value, tag);
    if (kind) return kind;
    const ownTag = findDescriptor(value, Symbol.toStringTag);
    if (ownTag) return isUserTagged(value, ownTag) ? 'object' : undefined;
    if (tag === 'Object' && prototype) ordinaryPrototypes.add(prototype);
    return tag === 'Object' ? 'object' : undefined;
  } catch {
    return undefined;
  }
}

export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** The built-in methods of a Map or Set, since our own reads and writes must not run a subclass's. */
export const nativesOf = (kind: Kind): Map<unknown, unknown> =>
  (kind === 'map' ? Map.prototype : Set.prototype) as Map<unknown, unknown>;

/** Sets a Map's entry or adds a Set's member, by the built-in method. */
export function putEntry(kind: Kind, collection: object, key: unknown, value: unknown): void {
  if (kind === 'map') Map.prototype.set.call(collection, key, value);
  else Set.prototype.add.call(collection, key);
}
