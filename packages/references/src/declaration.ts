import { checkOptions, print } from '../../core/src/index.ts';
import { childOf, EACH, type Shape } from './paths.ts';
import type { Reference, References } from './types.ts';

/** A reference once it is validated, with its paths in steps. */
export interface Declaration extends Reference {
  path: string;
  name: string;
  steps: string[];
  /** The steps to the collection that the first `*` runs over. Absent if there is no `*`. */
  holders: string[] | undefined;
  /** The steps from one of its items, or else from the state, to the values. */
  rest: string[];
  target: string[];
}

const stepsOf = (path: string): string[] => (path ? path.split('.') : []);

export function declarationsOf(references: References): Declaration[] {
  if (typeof references !== 'object' || !references || Array.isArray(references))
    throw new TypeError(
      `references must be a record such as { 'pinned.*': 'tasks' }, got ${print(references).text}`,
    );
  return Object.entries(references).map(([path, given]) => {
    const reference = typeof given === 'string' ? { to: given } : given!;
    const refuse = (problem: string): TypeError => new TypeError(`The reference '${path}' ${problem}`);
    if (typeof reference?.to !== 'string') throw refuse('needs the path of its target');
    checkOptions(`The reference '${path}'`, reference, [
      'to',
      'key',
      'required',
      'acyclic',
      'name',
      'message',
    ]);
    const [steps, target] = [stepsOf(path), stepsOf(reference.to)];
    if (!path || [...steps, ...target].includes('')) throw refuse('has an empty step');
    if (target.includes(EACH)) throw refuse(`must point at one collection, with no * in '${reference.to}'`);
    const first = steps.indexOf(EACH);
    const holders = first < 0 ? undefined : steps.slice(0, first);
    if (reference.acyclic && holders?.join('.') !== reference.to)
      throw refuse('can be acyclic only if it starts in its own target');
    const name = reference.name ?? `${path} → ${reference.to || 'the state'}`;
    return { ...reference, path, name, steps, holders, rest: steps.slice(first + 1), target };
  });
}

/** The field that holds the ids of a target's items, unless their keys are the ids. */
export const idFieldOf = (key: string | undefined, shape: Shape | undefined): string | undefined =>
  key ?? (shape === 'array' ? 'id' : undefined);

export function idOf(field: string | undefined, key: unknown, item: unknown): unknown {
  if (field === undefined) return key;
  // An array may list the ids themselves.
  return typeof item === 'object' ? childOf(item, field) : item;
}

/** A record's keys are text, so there 1 is '1', as in JavaScript. */
export const comparable = (value: unknown, byText: boolean): unknown =>
  byText && (typeof value === 'number' || typeof value === 'bigint') ? String(value) : value;

/** The name of a collection's group in the graph. The state's own items are what its owner is named for. */
export const groupOf = (steps: readonly string[], subject: string): string =>
  steps.join('.') || subject.replace(/(?<=\w)[ _-]?(organizer|store|manager|registry|list|cache|map)$/i, '');
