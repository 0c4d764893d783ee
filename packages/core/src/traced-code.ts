// What the tracing transform and the engine must agree on.

/** The global through which traced code reports. It is an object only while something is watched. */
export const TRACE_HOOKS = '__hf';

/** The built-in methods that change an object, for each kind of object. */
export const CHANGING_METHODS: Record<string, RegExp | undefined> = {
  array: /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/,
  map: /^(set|delete|clear|getOrInsert(Computed)?)$/,
  set: /^(add|delete|clear)$/,
  date: /^set((UTC)?(FullYear|Month|Date|Hours|Minutes|Seconds|Milliseconds)|Time|Year)$/,
};

/** Marks text that the tracing transform adds to the user's code, in place of `replaced`, so that it can be taken out. */
export const markInsertion = (text: string, replaced = ''): string => `/*<~*/${text}/*${replaced}~>*/`;

/** Code, or a function's source, with nothing that tracing added. */
export function sourceAsWritten(code: string | object): string {
  // An arrow function's source may end inside the last insertion.
  return (typeof code === 'string' ? code : Function.prototype.toString.call(code)).replace(
    /\/\*<~\*\/.*?(?:\/\*([^*]*)~>\*\/|$)/g,
    '$1',
  );
}
