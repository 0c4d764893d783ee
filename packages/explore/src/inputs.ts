import fc, { type Arbitrary } from 'fast-check';
import { set } from 'lodash-es';
import {
  descriptionOf,
  passes,
  type Bounds,
  type CheckDescription,
  type CheckLike,
} from '../../is/src/index.ts';
import type { Draw } from './draw.ts';
import { dates, mostly, numbers, strings } from './scalars.ts';
import { Handle } from './sequence.ts';
import type { ArgumentSource } from './types.ts';

/** Makes one argument. Nothing may change what it gives, since later arguments share it. */
export type Recipe = (draw: Draw) => unknown;

/** What a recipe gives when no earlier call has returned a handle that fits. */
const NO_HANDLE = new Handle(-1);

export const isArbitrary = (source: unknown): source is Arbitrary<unknown> =>
  typeof (source as Arbitrary<unknown> | null)?.generate === 'function' && 'shrink' in (source as object);

/** A value that is new or, about half the time, one from earlier in the run that fits. */
function newOrEarlier(source: ArgumentSource, fresh: Arbitrary<unknown>): Recipe {
  const check = isArbitrary(source) ? undefined : source;
  const fits = (entry: Draw['used'][number]): boolean =>
    entry.source === source || (!!check && passes(check, entry.value));

  function novel(draw: Draw): unknown[] {
    const number = draw.novelNumber();
    return [number, `k${number}`];
  }
  function edge(draw: Draw): unknown[] {
    const size = draw.below(2) ? draw.size() : undefined;
    return [
      size === undefined ? -1 - draw.below(3) : (size - 1 + draw.below(3)) * (draw.below(5) ? 1 : -1) || 0,
    ];
  }

  return (draw) => {
    const isNovel = draw.chance(draw.novelty);
    const earlier = !isNovel && draw.below(2) ? draw.among(draw.used, fits) : undefined;
    if (earlier) return earlier.value;
    const offered = !check ? [] : isNovel ? novel(draw) : draw.chance(0.15) ? edge(draw) : [];
    const value =
      offered.find((each) => passes(check!, each)) ?? fresh.generate(draw.random, undefined).value;
    draw.used.push({ value, source });
    return value;
  };
}

/** For a check that cannot generate: something that an earlier call returned. */
function handleFor(check: CheckLike): Recipe {
  return (draw) => {
    const fitting = draw.results.filter(({ value }) => passes(check, value));
    return fitting.length ? new Handle(fitting[draw.below(fitting.length)]!.id) : NO_HANDLE;
  };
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

function partsOf(description: CheckDescription | undefined): readonly CheckLike[] | undefined {
  if (!description) return undefined;
  if ('check' in description) return [description.check];
  if ('checks' in description) return description.checks;
  return 'props' in description ? Object.values(description.props) : undefined;
}

/** The recipe for an argument. Each check in it that cannot generate is added to `handles`. */
export function recipeFor(source: ArgumentSource, handles: CheckLike[]): Recipe {
  if (isArbitrary(source)) return newOrEarlier(source, source);
  const description = descriptionOf(source);
  const leaf =
    description && (description.type === 'allOf' ? merged(description.checks) : scalar(description));
  if (leaf) return newOrEarlier(source, leaf);
  const parts = partsOf(description);
  if (description?.type === 'allOf') {
    // The whole check is applied to each value, so one part that can generate is enough.
    for (const part of description.checks) {
      const needed: CheckLike[] = [];
      const recipe = recipeFor(part, needed);
      if (!needed.length) return recipe;
    }
  }
  if (
    !description ||
    !parts ||
    description.type === 'allOf' ||
    (!parts.length && description.type !== 'objectWithProps')
  ) {
    handles.push(source);
    return handleFor(source);
  }
  const recipes = parts.map((part) => recipeFor(part, handles));
  switch (description.type) {
    case 'maybe':
      return (draw) => (draw.below(2) ? recipes[0]!(draw) : draw.below(2) ? null : undefined);
    case 'arrayOf':
      // Now and then long enough to empty a good part of the object at once.
      return (draw) =>
        Array.from({ length: draw.below(draw.below(4) ? 5 : 5 + 2 * (draw.size() ?? 0)) }, () =>
          recipes[0]!(draw),
        );
    case 'objectWithProps':
      return (draw) =>
        Object.keys(description.props).reduce(
          (object, key, index) => set(object, key, recipes[index]!(draw)),
          {},
        );
    default:
      return (draw) => recipes[draw.below(recipes.length)]!(draw);
  }
}
