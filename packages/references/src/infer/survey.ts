import { entryOf, isObject, isSecret, tagOf } from '../../../core/src/index.ts';
import { EACH, shapeOf, type Shape } from '../paths.ts';

/** A collection that ids may point into. */
export interface Target {
  steps: string[];
  /** The field that holds its items' ids, unless their keys are the ids. */
  field: string | undefined;
  shape: Shape;
  ids: unknown[];
}

/** The plain values at one path. */
export interface Source {
  steps: string[];
  values: unknown[];
}

const MAX_DEPTH = 6;
const SAMPLED_ITEMS = 200;
const MAX_VISITS = 50_000;
const ID_FIELDS = ['id', '_id', 'uuid', 'key', 'slug'];

const isId = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'bigint' || Number.isInteger(value);

/** An object's fields, with no getter fired. */
const fieldsOf = (object: object): [string, unknown][] =>
  Object.keys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)?.value]);

const fieldOf = (item: unknown, name: string): unknown =>
  isObject(item) ? Object.getOwnPropertyDescriptor(item, name)?.value : undefined;

/** Whether an object's keys are ids, and not the names of fields. */
function isRecord(fields: [string, unknown][], name: string | undefined): boolean {
  if (/^(entities|by[A-Z]\w*)$|ById$/.test(name ?? '')) return true;
  const isKeyed = ([key, item]: [string, unknown]): boolean =>
    /\d/.test(key)
      ? isObject(item) || !/^[a-z]+\d$/i.test(key)
      : ID_FIELDS.some((field) => fieldOf(item, field) === key);
  if (!fields.length || fields.every(isKeyed)) return fields.length > 0;
  // Keys that are words may be ids too, if what they lead to is all of one kind. The state's own parts are not.
  const shapes = fields.map(([, item]) =>
    shapeOf(item) === 'record' && typeof item === 'object' ? Object.keys(item!) : [],
  );
  const isAlike = shapes.every((keys) => keys.includes(shapes[0]![0]!) && !keys.includes('entities'));
  return name !== undefined && isAlike && (fields.length > 1 || name.endsWith('s'));
}

function idFieldIn(items: unknown[]): string | undefined {
  const sample = items.slice(0, SAMPLED_ITEMS);
  return ID_FIELDS.find((field) => {
    const ids = sample.map((item) => fieldOf(item, field));
    return ids.every(isId) && new Set(ids).size >= ids.length * 0.9;
  });
}

/** Looks a state over for its collections, and samples its values by path. */
export function survey(root: unknown): { targets: Target[]; sources: Source[] } {
  const targets: Target[] = [];
  const sources = new Map<string, Source>();
  const seen = new Set<object>();
  // Breadth first, so that a shared object is met at its shortest path, and a large one starves nothing nearer.
  const queue: [value: unknown, steps: string[]][] = [[root, []]];
  for (const [value, steps] of queue) {
    const path = steps.join('.');
    if (isId(value) || value === null) {
      const { values } = entryOf(sources, path, () => ({ steps, values: [] }));
      if (value !== null) values.push(value);
    }
    if (typeof value !== 'object' || !value || steps.length === MAX_DEPTH || queue.length > MAX_VISITS)
      continue;
    if (seen.has(value) || !/^(Object|Array|Map|Set)$/.test(tagOf(value))) continue;
    seen.add(value);
    const shape = shapeOf(value)!;
    const entries = shape === 'record' ? fieldsOf(value) : [...(value as Map<unknown, unknown>).entries()];
    if (shape === 'record' && !isRecord(entries as [string, unknown][], steps.at(-1))) {
      for (const [key, child] of entries as [string, unknown][])
        if (key && !/[.*]/.test(key) && !isSecret(key)) queue.push([child, [...steps, key]]);
      continue;
    }
    const items = entries.map(([, item]) => item);
    const isKeyed = shape === 'map' || shape === 'record';
    const field = isKeyed || !items.length ? undefined : idFieldIn(items);
    if (!steps.includes(EACH) && (isKeyed || field))
      targets.push({
        steps,
        field,
        shape,
        ids: field ? items.map((item) => fieldOf(item, field)) : entries.map(([key]) => key),
      });
    const stride = Math.ceil(items.length / SAMPLED_ITEMS);
    const inner = [...steps, EACH];
    for (let index = 0; index < items.length; index += stride) queue.push([items[index], inner]);
  }
  return { targets, sources: [...sources.values()] };
}
