/** Marks text that the tracing transform adds to the user's code, in place of `replaced`, so that it can be taken out. */
export const markInsertion = (text: string, replaced = ''): string => `/*<~*/${text}/*${replaced}~>*/`;

/** A function's source with nothing that tracing added. */
export function sourceAsWritten(fn: object): string {
  return Function.prototype.toString.call(fn).replace(/\/\*<~\*\/.*?\/\*([^*]*)~>\*\//g, '$1');
}
