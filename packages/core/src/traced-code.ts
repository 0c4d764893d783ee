// What the tracing transform and the engine must agree on.

/**
 * The global through which traced code reports. It is an object while writes are recorded, a function with the same
 * hooks while recording is paused, and 0 or absent until something is watched.
 */
export const TRACE_HOOKS = '__hf';

/** The key, for `Symbol.for`, of a global Set to which traced files add the reactive libraries that they import. */
export const REACTIVE_LIBRARIES = 'holdfast.libraries.1';

/** The built-in methods that change an object, for each kind of object. */
export const CHANGING_METHODS: Record<string, readonly string[] | undefined> = {
  array: ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'],
  map: ['set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'],
  set: ['add', 'delete', 'clear'],
  date: /* @__PURE__ */ (() =>
    Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set')))(),
};

/** Marks text that the tracing transform adds to the user's code, in place of `replaced`, so that it can be taken out. */
export const markInsertion = (text: string, replaced = ''): string => `/*<~*/${text}/*${replaced}~>*/`;

export const isTraced = (code: string): boolean => code.includes('/*<~*/');

/** Code, or a function's source, with nothing that tracing added. */
export function sourceAsWritten(code: string | object): string {
  // An arrow function's source may end inside the last insertion.
  return (typeof code === 'string' ? code : Function.prototype.toString.call(code)).replace(
    /\/\*<~\*\/.*?(?:\/\*([^*]*)~>\*\/|$)/g,
    '$1',
  );
}
