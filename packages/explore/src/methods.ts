import fc, { type Arbitrary } from 'fast-check';
import { raw } from '../../core/src/index.ts';
import { contractOf } from '../../diagnostics/src/index.ts';
import { requireCheck } from '../../is/src/index.ts';
import { isArbitrary, recipesFor, type Recipe } from './inputs.ts';
import type { Subject } from './trial.ts';
import type { ArgumentSource, ExploreOptions } from './types.ts';

export interface Step {
  method: string;
  sources: readonly ArgumentSource[];
  recipes: Recipe[];
}

function contractedMethods(subject: object): [string, readonly ArgumentSource[]][] {
  const found = new Map<string, readonly ArgumentSource[] | undefined>();
  for (let owner: object | null = raw(subject); owner; owner = Reflect.getPrototypeOf(owner)) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      const fn = descriptor.value as (() => unknown) | undefined;
      const spec = fn && contractOf.get(raw(fn));
      if (!found.has(name)) found.set(name, spec?.args ?? (spec && !fn.length ? [] : undefined));
    }
  }
  return [...found].flatMap(([name, args]) => (args ? [[name, args]] : []));
}

/** For each method to try, the arbitrary of a call to it. */
export function stepsFor(
  subject: Subject,
  calls: ExploreOptions['calls'] = {},
): Map<string, Arbitrary<Step>> {
  const methods = new Map([...contractedMethods(subject), ...Object.entries(calls)]);
  if (!methods.size) {
    throw new TypeError(
      'explore has no method to call. List them, as in calls: { add: [is.integer] }, or make them with contract({ args }).',
    );
  }
  return new Map(
    [...methods].map(([method, sources]) => {
      if (typeof raw(subject)[method] !== 'function')
        throw new TypeError(`calls names "${method}", which is no method of the object`);
      if (!Array.isArray(sources))
        throw new TypeError(`calls.${method} must be an array, with one entry per argument`);
      const recipes = sources.map((source, index) => {
        if (!isArbitrary(source)) requireCheck(source, `calls.${method}[${index}], if not an arbitrary,`);
        return recipesFor(source, method, index);
      });
      return [method, fc.tuple(...recipes).map((chosen) => ({ method, sources, recipes: chosen }))];
    }),
  );
}
