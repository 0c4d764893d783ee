import { tagOf } from '../../../core/src/index.ts';

export type Kind = 'object' | 'array' | 'map' | 'set' | 'date' | 'iterator';

/** Throws for what only looks like a built-in, such as Vue's or MobX's Map, which the built-in methods refuse. */
function builtInKind(value: object, tag: string): Kind | undefined {
  if (tag === 'Set' || value instanceof Set) return (Set.prototype.has.call(value, 0), 'set');
  if (tag === 'Map' || value instanceof Map) return (Map.prototype.has.call(value, 0), 'map');
  if (tag === 'Date')
    return (Date.prototype.getTime.call(value), Object.isExtensible(value) ? 'date' : undefined);
  return /Iterator|Generator$/.test(tag) ? 'iterator' : undefined;
}

export const isNative = (fn: unknown): boolean =>
  typeof fn === 'function' && /\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn));

/** An object and its prototypes, short of the one that all objects share. */
export function chainOf(object: object): object[] {
  const chain = [object];
  let link = Reflect.getPrototypeOf(object);
  for (; link && Reflect.getPrototypeOf(link); link = Reflect.getPrototypeOf(link)) chain.push(link);
  return chain;
}

export function findDescriptor(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  for (let owner = object; owner; owner = Reflect.getPrototypeOf(owner)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** A property's value, with no getter fired. */
export const dataAt = (owner: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(owner, key)?.value;

/** Whether an object's `Symbol.toStringTag` comes from an ordinary class, and not from the platform. */
function isUserTagged(value: object, tag: string): boolean {
  const { writable, configurable } = findDescriptor(value, Symbol.toStringTag) ?? {};
  const prototypes = chainOf(value).slice(1);
  const global = findDescriptor(globalThis, tag) && (Reflect.get(globalThis, tag) as unknown);
  const isPlatform = (type: unknown): boolean => isNative(type) || (!!type && type === global);
  // The standards give every built-in a tag with these attributes.
  if (!prototypes.length || (writable === false && configurable) || 'then' in value) return false;
  return !prototypes.some((prototype) => isPlatform(dataAt(prototype, 'constructor')));
}

/** How to follow an object, or undefined for one that a stand-in would break, or that will not be looked at. */
export function kindOf(value: object): Kind | undefined {
  try {
    if (Array.isArray(value)) return 'array';
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return 'object';
    const tag = prototype === Set.prototype ? 'Set' : tagOf(value);
    // The weak collections are followed through their methods, so that they find a key in either form.
    if (tag === 'Object' || tag === 'WeakMap' || tag === 'WeakSet') return 'object';
    return builtInKind(value, tag) ?? (isUserTagged(value, tag) ? 'object' : undefined);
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
