import fc from 'fast-check';
import { isPlainObject } from 'lodash-es';
import { isObject, print } from '../../core/src/index.ts';
import { isArbitrary } from './inputs.ts';
import { Handle } from './sequence.ts';
import type { ArgumentSource } from './types.ts';

const SAMPLES = 20;

/** How far a value is from the simplest. Shrinking only ever lowers it, and so ends. */
export function weightOf(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'bigint') {
    const number = Number(value);
    return Number.isFinite(number)
      ? 1 + 2 * Math.abs(number) + Number(number < 0) + 3 * Number(number % 1 !== 0)
      : 1e17;
  }
  if (typeof value === 'string')
    return value ? 3 * value.length + ((value.charCodeAt(0) + 31) % 128) / 100 : 6;
  if (!isObject(value)) return value ? 2 : 0;
  if (value instanceof Handle) return 0;
  if (!Array.isArray(value) && !isPlainObject(value)) return print(value).text.length;
  return Object.values(value).reduce((sum: number, item) => sum + 10 + weightOf(item), 1);
}

function* plainer(value: unknown): Generator<unknown, void> {
  if (typeof value === 'number')
    yield* [0, 1, 2, -1, Math.trunc(value / 2), Math.trunc(value) - Math.sign(value), -value];
  else if (typeof value === 'bigint') yield* [0n, 1n, value / 2n];
  else if (typeof value === 'string')
    yield* ['a', 'b', 'c', value.slice(0, value.length >> 1), value.slice(1)];
  else if (value === true) yield false;
  else if (Array.isArray(value)) {
    const list: unknown[] = value;
    if (list.length > 3) yield* [list.slice(0, list.length >> 1), list.slice(list.length >> 1)];
    for (const index of list.keys()) yield list.toSpliced(index, 1);
    for (const [index, item] of list.entries())
      for (const other of plainer(item)) yield list.with(index, other);
  } else if (isPlainObject(value)) {
    for (const [key, item] of Object.entries(value as object))
      for (const other of [null, ...plainer(item)]) yield { ...(value as object), [key]: other };
  }
}

/** Whether a source could have given a value. A check is asked again as the call is made. */
export const allows = (source: ArgumentSource, value: unknown): boolean =>
  !isArbitrary(source) || source.canShrinkWithoutContext(value);

/** Values to try in place of an argument. An arbitrary that cannot judge a value still has its own samples. */
export function simplerThan(value: unknown, source: ArgumentSource): unknown[] {
  const weight = weightOf(value);
  const others = [...plainer(value)].filter((other) => allows(source, other));
  if (isArbitrary(source)) {
    const shrunk = source.canShrinkWithoutContext(value)
      ? [...source.shrink(value, undefined).take(SAMPLES)]
      : undefined;
    others.push(...(shrunk?.map((each) => each.value) ?? fc.sample(source, { seed: 1, numRuns: SAMPLES })));
  }
  return [...new Set(others)].filter((other) => weightOf(other) < weight);
}
