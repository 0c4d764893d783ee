import fc, { type Arbitrary } from 'fast-check';
import { cloneDeep, set } from 'lodash-es';
import {
  descriptionOf,
  expectation,
  passes,
  type Bounds,
  type CheckDescription,
  type CheckLike,
} from '../../is/src/index.ts';
import { dates, mostly, numbers, strings } from './scalars.ts';
import type { ArgumentSource } from './types.ts';

/** The values that a run has used so far, each with what produced it. */
export type Pool = { value: unknown; source?: unknown }[];

/** Makes a value once the run's earlier values are known. fast-check generates and shrinks the choices behind it. */
export type Recipe = (pool: Pool) => unknown;

export const isArbitrary = (source: unknown): source is Arbitrary<unknown> =>
  typeof (source as Arbitrary<unknown> | null)?.generate === 'function' && 'shrink' in (source as object);

/** A value that is new or, half the time, one from earlier in the run that fits. */
function newOrEarlier(
  source: unknown,
  fresh: Arbitrary<unknown>,
  fits: (entry: Pool[number]) => boolean,
): Arbitrary<Recipe> {
  return fc.tuple(fresh, fc.boolean(), fc.nat(11)).map(([value, reuse, index]) => (pool) => {
    const earlier = reuse ? pool.filter(fits) : [];
    if (earlier.length) return cloneDeep([earlier[index % earlier.length]!.value])[0];
    pool.push({ value, source });
    return cloneDeep([value])[0];
  });
}

function scalar(description: CheckDescription): Arbitrary<unknown> | undefined {
  const small = fc.oneof(numbers({}, true), strings({}));
  switch (description.type) {
    case 'number':
      return numbers(description, false);
    case 'finite':
    case 'integer':
      return numbers({}, description.type === 'integer');
    case 'bigint':
      return mostly(fc.bigInt(0n, 4n), fc.bigInt());
    case 'string':
      return strings(description);
    case 'matches':
      return fc.stringMatching(
        new RegExp(description.pattern.source, description.pattern.flags.replace(/[giy]/g, '')),
      );
    case 'boolean':
      return fc.boolean();
    case 'date':
    case 'validDate':
      return dates();
    case 'literal':
      return description.values.length ? fc.constantFrom(...description.values) : undefined;
    case 'bytes':
      return fc.uint8Array({ maxLength: 4 });
    case 'buffer':
      return fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes));
    case 'any':
      return mostly<unknown>(small, fc.constantFrom(null, undefined, true, false));
    case 'array':
      return fc.array(small, { maxLength: 3 });
    case 'object':
      return fc.dictionary(fc.constantFrom('a', 'b'), small, { noNullPrototype: true });
    default:
      return undefined;
  }
}

/** `allOf(integer, numberGT(0))` and the like: one description that says it all, where there is one. */
function merged(checks: readonly CheckLike[]): Arbitrary<unknown> | undefined {
  const descriptions = checks.flatMap((check) => descriptionOf(check) ?? []);
  const types = descriptions.map(({ type }) => type);
  const bounds = Object.assign({}, ...descriptions) as Bounds;
  const specific = descriptions.find(({ type }) => type === 'literal' || type === 'matches');
  if (specific) return scalar(specific);
  if (types.includes('number') || types.includes('integer'))
    return numbers(bounds, types.includes('integer'));
  return types.includes('string') ? strings(bounds) : undefined;
}

function fromCheck(check: CheckLike): Arbitrary<Recipe> | CheckLike {
  const description = descriptionOf(check);
  const leaf =
    description && (description.type === 'allOf' ? merged(description.checks) : scalar(description));
  if (leaf) return newOrEarlier(check, leaf, ({ value }) => passes(check, value));

  const inner =
    description &&
    ('check' in description
      ? [description.check]
      : 'checks' in description
        ? description.checks
        : 'props' in description
          ? Object.values(description.props)
          : undefined);
  if (!inner) return check;
  const parts = inner.map(fromCheck);
  const usable = parts.filter(isArbitrary) as Arbitrary<Recipe>[];
  // The whole check is applied to each value, so one part that can generate is enough for `allOf`.
  if (description.type === 'allOf' && usable[0]) return usable[0];
  if (usable.length < parts.length) return parts.find((part) => !isArbitrary(part))!;
  switch (description.type) {
    case 'maybe':
      return fc.oneof(
        { withCrossShrink: true },
        fc.constantFrom<Recipe>(
          () => null,
          () => undefined,
        ),
        usable[0]!,
      );
    case 'arrayOf':
      return fc.array(usable[0]!, { maxLength: 4 }).map((items) => (pool) => items.map((item) => item(pool)));
    case 'objectWithProps':
      return fc
        .tuple(...usable)
        .map(
          (values) => (pool) =>
            Object.keys(description.props).reduce(
              (object, key, index) => set(object, key, values[index]!(pool)),
              {},
            ),
        );
    default:
      return usable.length ? fc.oneof(...usable) : check;
  }
}

/** The recipes for one argument. `role` names it in the error for a check that cannot generate. */
export function recipesFor(source: ArgumentSource, method: string, index: number): Arbitrary<Recipe> {
  if (isArbitrary(source)) return newOrEarlier(source, source, (entry) => entry.source === source);
  const result = fromCheck(source);
  if (isArbitrary(result)) return result;
  throw new TypeError(
    `explore cannot generate ${expectation(result)} for argument ${index + 1} of ${method}. ` +
      `Supply a fast-check arbitrary in its place: calls: { ${method}: [${'…, '.repeat(index)}fc.constantFrom(…)] }`,
  );
}
