import { isObject, pathStep, print } from '../../core/src/index.ts';

export const EACH = '*';

export type Shape = 'map' | 'set' | 'array' | 'record';

/** By its methods, so that the Maps and Sets of Vue, MobX and Immutable count too. */
export function shapeOf(value: unknown): Shape | undefined {
  if (!isObject(value)) return undefined;
  if (Array.isArray(value)) return 'array';
  const { has, get, add, entries } = value as Record<string, unknown>;
  if (typeof entries !== 'function' || typeof has !== 'function') return 'record';
  return typeof get === 'function' && typeof add !== 'function' ? 'map' : 'set';
}

/** A collection's keys and items, in step. */
export interface Listing {
  keys: unknown[];
  items: unknown[];
}

export function listingOf(collection: unknown): Listing {
  const shape = shapeOf(collection);
  if (!shape) return { keys: [], items: [] };
  if (shape === 'record') {
    const keys = Object.keys(collection as object);
    return { keys, items: keys.map((key) => (collection as Record<string, unknown>)[key]) };
  }
  const map = collection as Map<unknown, unknown>;
  return { keys: Array.from(map.keys()), items: Array.from(map.values()) };
}

export function childOf(owner: unknown, step: string): unknown {
  if (!isObject(owner)) return undefined;
  return shapeOf(owner) === 'map'
    ? (owner as Map<unknown, unknown>).get(step)
    : (owner as Record<string, unknown>)[step];
}

export const valueAt = (root: unknown, steps: readonly string[]): unknown => steps.reduce(childOf, root);

/** How code would step from a collection to one of its items. */
export function itemStep(shape: Shape | undefined, key: unknown): string {
  if (shape === 'map' || shape === 'set') return `.${shape === 'map' ? 'get' : 'has'}(${print(key).text})`;
  return pathStep(key as PropertyKey);
}

/** Calls `found` with each value at a path. With `place`, it also spells out where each is. */
export function eachValue(
  from: unknown,
  steps: readonly string[],
  found: (value: unknown, place: string | undefined) => void,
  place?: string,
  at = 0,
): void {
  const step = steps[at];
  if (step === undefined) return found(from, place);
  if (step !== EACH)
    return eachValue(
      childOf(from, step),
      steps,
      found,
      place === undefined ? place : place + pathStep(step),
      at + 1,
    );
  const shape = shapeOf(from);
  const { keys, items } = listingOf(from);
  items.forEach((item, index) =>
    eachValue(item, steps, found, place === undefined ? place : place + itemStep(shape, keys[index]), at + 1),
  );
}

/** Why a path cannot match in this state. Empty if it does match, and undefined if the state does not tell yet. */
export function mismatchOf(root: unknown, steps: readonly string[]): string | undefined {
  let level = [root];
  for (const [index, step] of steps.entries()) {
    const present = level.filter((value) => value !== null && value !== undefined);
    if (!present.length) return undefined;
    const owners = present.filter(isObject);
    const where = index ? `'${steps.slice(0, index).join('.')}'` : 'the state';
    if (!owners.length) return `${where} is no object`;
    if (step !== EACH && !owners.some((owner) => step in owner || shapeOf(owner) === 'map'))
      return `${where} has no "${step}", only ${Object.keys(owners[0]!).slice(0, 12).join(', ') || 'no field'}`;
    level = owners.flatMap((owner) => (step === EACH ? listingOf(owner).items : [childOf(owner, step)]));
  }
  return '';
}
