import fc, { type Arbitrary } from 'fast-check';
import type { Bounds } from '../../is/src/index.ts';

const WIDE = 1_000_000;
const LONGEST_STRING = 300;
const ODD_STRINGS = ['', ' ', '0', '__proto__', 'constructor', 'é', '😀', '"\'`${x}\\', 'a\nb'];

/** Mostly the first, so that values meet; now and then one of the others. */
export function mostly<T>(common: Arbitrary<T>, ...rare: Arbitrary<T>[]): Arbitrary<T> {
  return fc.oneof(
    { withCrossShrink: true },
    { arbitrary: common, weight: 12 },
    ...rare.map((arbitrary) => ({ arbitrary, weight: 1 })),
  );
}

function integerRange({
  gt = -Infinity,
  gte = -Infinity,
  lt = Infinity,
  lte = Infinity,
}: Bounds): [number, number] {
  return [Math.max(Math.floor(gt) + 1, Math.ceil(gte)), Math.min(Math.ceil(lt) - 1, Math.floor(lte))];
}

/** Whole numbers and halves, which add up exactly, and the bounds. Never NaN, which few programs mean to accept. */
export function numbers(bounds: Bounds, wholeOnly: boolean): Arbitrary<number> {
  const [low, high] = integerRange(bounds).map((end) =>
    Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, end)),
  ) as [number, number];
  const edges = [bounds.gte, bounds.lte, ...integerRange(bounds)].filter((edge): edge is number =>
    Number.isFinite(edge),
  );
  if (low > high) {
    const [from, to] = [bounds.gte ?? bounds.gt!, bounds.lte ?? bounds.lt!];
    return fc.constantFrom((from + to) / 2, from, to);
  }
  const start = Math.max(low, Math.min(0, high - 4));
  const between = (below: number, above: number): Arbitrary<number> =>
    fc.integer({ min: Math.max(low, start - below), max: Math.min(high, start + above) });
  const halves = between(2, 4).map((whole) => (whole < high ? whole + 0.5 : whole));
  return mostly(
    between(0, 4),
    between(5, 20),
    between(WIDE, WIDE),
    fc.constantFrom(start, ...edges),
    ...(wholeOnly ? [] : [halves]),
  );
}

export function strings(bounds: Bounds): Arbitrary<string> {
  const [lowest, highest] = integerRange(bounds);
  const min = Math.max(0, lowest);
  const short = Math.min(Math.max(min, 1), Math.max(highest, 0));
  const lengths = [min, ...(highest <= 100 * LONGEST_STRING ? [Math.max(highest, 0)] : [])];
  return mostly(
    fc.constantFrom(...['a', 'b', 'c', 'd'].map((letter) => letter.repeat(short))),
    fc.constantFrom(...lengths.map((length) => 'x'.repeat(length))),
    fc.constantFrom(
      'a'.repeat(short),
      ...ODD_STRINGS.filter((text) => [...text].length >= min && text.length <= highest),
    ),
    fc.string({ minLength: min, maxLength: Math.max(min, Math.min(highest, LONGEST_STRING)) }),
  );
}

export function dates(): Arbitrary<Date> {
  const day = (offset: number): Date => new Date(Date.UTC(2020, 0, 1 + offset));
  return mostly(fc.nat(3).map(day), fc.date({ min: day(-40_000), max: day(40_000), noInvalidDate: true }));
}
