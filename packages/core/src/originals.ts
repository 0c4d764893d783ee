interface Known {
  raw: object;
  /** Set on a wrapper that has taken its original's place for good, and must not be swapped back. */
  inPlace?: boolean;
}

class Existing {
  constructor(object: object) {
    return object;
  }
}

/**
 * Puts a private field on an existing object, which no code but this class can see. It does a WeakMap's job, but
 * a WeakMap with an entry for each value of a large state makes every garbage collection slow.
 */
class Tag extends Existing {
  readonly #known: Known;

  constructor(object: object, known: Known) {
    super(object);
    this.#known = known;
  }

  static read(object: object): Known | undefined {
    return #known in object ? object.#known : untaggable?.get(object);
  }
}

let untaggable: WeakMap<object, Known> | undefined;

/** Records what is known of a proxy or wrapper of ours, or of an object behind one. */
export function setKnown(object: object, known: Known): void {
  try {
    new Tag(object, known);
  } catch {
    // Engines may refuse new private fields on a frozen object, and do on `window`.
    (untaggable ??= new WeakMap()).set(object, known);
  }
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' ? value !== null : typeof value === 'function';

export function getKnown(value: unknown): Known | undefined {
  return isObject(value) ? Tag.read(value) : undefined;
}

/** The original behind a watched, leaked or tracked value. Any other value comes back as it is. */
export function raw<T>(value: T): T {
  return (getKnown(value)?.raw as T | undefined) ?? value;
}
