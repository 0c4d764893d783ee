// Questions about a user's object that are answered without running any of its getters.

/** A property of the object or of its nearest prototype that has it. */
export function findDescriptor(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  for (let owner = object; owner; owner = Reflect.getPrototypeOf(owner)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** The value of an own property. For an accessor it is undefined. */
export const dataAt = (owner: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(owner, key)?.value;

/** The built-in classes whose tag comes from the engine, and not from `Symbol.toStringTag`. */
const IMPLICITLY_TAGGED: unknown[] = ['Date', 'Error', 'RegExp', 'String', 'Number', 'Boolean'];

const constructorName = (prototype: object): unknown =>
  dataAt((dataAt(prototype, 'constructor') as object | undefined) ?? {}, 'name');

/**
 * What `Object.prototype.toString` calls a value, such as `Map`. A tag that is a getter is read only on a collection,
 * since that is how MobX's Maps and Sets are known.
 */
export function tagOf(value: unknown): string {
  if (Array.isArray(value)) return 'Array';
  if (typeof value === 'object' && value && !ArrayBuffer.isView(value)) {
    const tag = findDescriptor(value, Symbol.toStringTag);
    if (typeof tag?.value === 'string') return tag.value;
    let link: object | null = value;
    while ((link = Reflect.getPrototypeOf(link)) && !IMPLICITLY_TAGGED.includes(constructorName(link)));
    if (!link && !(tag && findDescriptor(value, 'entries'))) return 'Object';
  }
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Also knows a promise from another realm, such as Node's own inside a test sandbox. */
export function isPromise(value: unknown): value is Promise<unknown> {
  try {
    return typeof value === 'object' && (value instanceof Promise || tagOf(value) === 'Promise');
  } catch {
    // A revoked proxy.
    return false;
  }
}

/** The name of an object's class, or `''` for a plain object. */
export function classNameOf(value: object): string {
  const prototype = Reflect.getPrototypeOf(value);
  if (!prototype || !Reflect.getPrototypeOf(prototype)) return '';
  const name: unknown = dataAt(Object(findDescriptor(prototype, 'constructor')?.value) as object, 'name');
  return (typeof name === 'string' && name) || 'Object';
}
