import { print } from '../../core/src/index.ts';
import { isNumber, isString } from './basic-checks.ts';
import { named, type Test } from './check.ts';
import { visibleLength } from './string-length.ts';
import type { Bounds, Check } from './types.ts';

const CACHE_SIZE = 64;

function numberTest({ gt, gte = -Infinity, lt, lte = Infinity }: Bounds): Test {
  if (gt !== undefined) return (value) => isNumber(value) && value > gt;
  if (lt !== undefined) return (value) => isNumber(value) && value < lt;
  return (value) => isNumber(value) && value >= gte && value <= lte;
}

function stringTest({ gt = -1, gte = 0, lt = Infinity, lte = Infinity }: Bounds): Test {
  const min = Math.max(Math.floor(gt) + 1, gte);
  const max = Math.min(Math.ceil(lt) - 1, lte);
  return (value) => {
    if (!isString(value) || value.length < min) return false;
    // A string has at most `length` characters, and at least one if it is not empty.
    if (min <= 1 && value.length <= max) return true;
    const length = visibleLength(value, max < Infinity ? max : min);
    return length >= min && length <= max;
  };
}

/** Makes the factory for one kind of bound. It remembers its checks, since they are often written inline. */
function bounded<T>(
  name: string,
  first: keyof Bounds,
  second?: keyof Bounds,
): (a: number, b?: number) => Check<T> {
  const type = name.startsWith('number') ? 'number' : 'string';
  const cache: { a: number; b: number | undefined; check: Check<T> }[] = [];
  return (a, b) => {
    for (const entry of cache) if (entry.a === a && entry.b === b) return entry.check;
    for (const bound of second ? [a, b] : [a]) {
      if (Number.isNaN(Number(bound ?? NaN)))
        throw new TypeError(`${name} needs a number, got ${print(bound).text}`);
    }
    const bounds: Bounds = { [first]: Number(a), ...(second && { [second]: Number(b) }) };
    const check = named<T>(name, (type === 'number' ? numberTest : stringTest)(bounds), { type, ...bounds });
    if (cache.push({ a, b, check }) > CACHE_SIZE) cache.shift();
    return check;
  };
}

type OneBound<T> = (bound: number) => Check<T>;
type TwoBounds<T> = (min: number, max: number) => Check<T>;

interface BoundedChecks {
  numberGT: OneBound<number>;
  numberGTE: OneBound<number>;
  numberLT: OneBound<number>;
  numberLTE: OneBound<number>;
  /** Both ends are included. */
  numberBetween: TwoBounds<number>;
  stringGT: OneBound<string>;
  stringGTE: OneBound<string>;
  stringLT: OneBound<string>;
  stringLTE: OneBound<string>;
  /** A string's length, with both ends included. An emoji counts as one. */
  stringBetween: TwoBounds<string>;
  /** Another name for `stringLT`. */
  stringShorterThan: OneBound<string>;
}

function createBoundedChecks(): BoundedChecks {
  const stringLT = bounded<string>('stringLT', 'lt');
  return {
    numberGT: bounded('numberGT', 'gt'),
    numberGTE: bounded('numberGTE', 'gte'),
    numberLT: bounded('numberLT', 'lt'),
    numberLTE: bounded('numberLTE', 'lte'),
    numberBetween: bounded('numberBetween', 'gte', 'lte'),
    stringGT: bounded('stringGT', 'gt'),
    stringGTE: bounded('stringGTE', 'gte'),
    stringLT,
    stringLTE: bounded('stringLTE', 'lte'),
    stringBetween: bounded('stringBetween', 'gte', 'lte'),
    stringShorterThan: stringLT,
  };
}

export const boundedChecks: BoundedChecks = /* @__PURE__ */ createBoundedChecks();
