/** Maps each proxy or wrapper of ours, and each object behind one, to a record that holds the original. */
export const originals = /* @__PURE__ */ new WeakMap<object, { raw: object }>();

/** The original behind a watched, leaked or tracked value. Any other value comes back as it is. */
export function raw<T>(value: T): T {
  return (originals.get(value as object)?.raw as T | undefined) ?? value;
}
