import { createIs, describeFailure, passes, type CheckLike } from '../../../is/src/index.ts';
import type { Source } from '../types.ts';

const MAX_ENTRIES = 10_000;
const MAX_CHECKING_MS = 50;

function parameters(): Record<keyof Source, CheckLike[]> {
  const { string, boolean, arrayOf, objectWithProps: object, maybe, numberBetween } = createIs();
  const names = maybe(arrayOf(string));
  const count = numberBetween(0, MAX_ENTRIES);
  const expanded = maybe(arrayOf(object({ node: string, direction: string, pages: count })));
  const query = { focus: names, hiddenGroups: names, hiddenLabels: names, expanded };
  return {
    subjects: [],
    passed: [],
    children: [string, arrayOf(string), count],
    schema: [string, boolean],
    graph: [string, object({ ...query, group: maybe(string), search: maybe(string), pages: maybe(count) })],
    checkSome: [numberBetween(0, MAX_CHECKING_MS)],
    refresh: [string],
    codeFrame: [object({ file: string, line: numberBetween(0, Infinity) })],
  };
}

/** What may be asked of a source from outside: these questions and no others, with arguments that fit. */
export function answersOf(source: Source): Source {
  const answers = Object.entries(parameters()).map(([name, checks]) => {
    const answer = (...args: unknown[]): unknown => {
      const wrong = checks.findIndex((check, index) => !passes(check, args[index]));
      if (wrong >= 0)
        throw new TypeError(describeFailure(checks[wrong]!, args[wrong], `argument ${wrong + 1}`).message);
      return (source[name as keyof Source] as ((...args: unknown[]) => unknown) | undefined)?.(...args);
    };
    return [name, answer];
  });
  return Object.fromEntries(answers) as Source;
}
