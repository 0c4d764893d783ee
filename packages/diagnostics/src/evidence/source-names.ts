// What can be told from the source of an object's functions. It is the weakest evidence, used where tracing has none.
import { dataAt, raw, sourceAsWritten, type AnyFunction } from '../../../core/src/index.ts';
import { chainOf, isNative } from './kind.ts';

export interface OwnFunction {
  name: string;
  /** As it runs, with whatever tracing added. */
  source: string;
  /** Whether it has a wrapper of ours, which knows when it is running. */
  wrapped: boolean;
}

const NAME = /#?[A-Za-z_$][\w$]*/g;
/** Words that any two functions may share and that name no state: keywords, and a bundler's names for modules. */
const COMMON =
  /^(__\w+__|async|await|break|catch|const|else|false|for|function|if|in|let|new|null|of|return|this|throw|true|try|typeof|undefined|var|void|while)$/;
/** A name with its members and calls, followed by an assignment or a changing method, or after `++` or `delete`. */
const TARGET = String.raw`#?[\w$]+(?:\??\.#?[\w$]+|\[[^[\]]*\]|\([^()]*\))*`;
const CHANGE = String.raw`\s*(?:(?:[-+*/%&|^]|\*\*|\?\?|&&|\|\|)?=(?![=>])|\+\+|--)|\.(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)\(`;
const ASSIGNED = new RegExp(
  String.raw`(?<![\w$.#]|(?:const|let|var)\s)(?:${TARGET}(?=${CHANGE})|(?:\+\+|--|delete\s+)${TARGET})`,
  'g',
);

/** A call of a function other than `assert`, a key that is computed, or a way to go through all keys. */
const READS_UNNAMED =
  /(?<![\w$.#])(?!(?:assert|if|for|while|switch|return|function|catch)\b)[\w$]+\((?![^()]*\)\s*\{)|[\w$)\]]\[(?!\d+\])|\b(?:Object|JSON|Reflect|in)\b|\{\s*\.\.\.|\((?:[a-z][\w$]*)\)(?!\s*(?:=>|\{))/;

/** A rule that Holdfast built stands for what it says that it reads. */
const sourceOf = (fn: unknown): string =>
  (dataAt(fn as object, 'reads') as string | undefined) ?? Function.prototype.toString.call(raw(fn));

export function ownFunctionsOf(target: object): OwnFunction[] {
  return chainOf(target).flatMap((holder) =>
    Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, descriptor]) =>
      Object.values(descriptor)
        .filter((fn: unknown) => typeof fn === 'function' && !isNative(raw(fn)))
        .map((fn: unknown) => ({ name, source: sourceOf(fn), wrapped: raw(fn) !== fn })),
    ),
  );
}

export const namesIn = (source: string): Set<string> =>
  new Set(
    sourceAsWritten(source)
      .match(NAME)
      ?.filter((name) => !COMMON.test(name)),
  );

/** For each assignment or changing call in some source, the names in its target, such as `items` and `qty`. */
export const assignmentTargetsIn = (source: string): string[][] =>
  (sourceAsWritten(source).match(ASSIGNED) ?? [])
    .map((target) => [...namesIn(target)])
    .filter((names) => names.length > 0);

/** Whether a function reads only properties and variables that its source names. */
export function namesAllItReads(source: string): boolean {
  // Vitest writes a call of an import as `(0, module.name)(…)`.
  return !READS_UNNAMED.test(sourceAsWritten(source).replace(/\(0,\s*[\w$]+\.([\w$]+)\)/g, '$1'));
}

/** The source of a function, and of the target's methods and accessors that it names, directly or through others. */
export function reachableSource(target: object, start: AnyFunction | string): string {
  const functions = ownFunctionsOf(target).filter(({ name }) => name !== 'constructor');
  const sources = new Set([typeof start === 'string' ? start : sourceOf(start)]);
  for (const source of sources) {
    const names = namesIn(source);
    for (const fn of functions) if (names.has(fn.name)) sources.add(fn.source);
  }
  return [...sources].join('\n');
}
