import { raw } from '../../core/src/index.ts';
import { contractOf } from '../../diagnostics/src/index.ts';
import { expectation, requireCheck, type CheckLike } from '../../is/src/index.ts';
import { isArbitrary, recipeFor, type Recipe } from './inputs.ts';
import type { ArgumentSource, ExploreOptions } from './types.ts';

/** How to make the arguments of one method, or of `create`. */
export interface Signature {
  name: string;
  sources: readonly ArgumentSource[];
  recipes: Recipe[];
  /** The checks in them that only a result can pass. */
  handles: CheckLike[];
  /** Says what to do if no result ever does. */
  advice?: string;
}

export function signatureOf(name: string, sources: readonly ArgumentSource[]): Signature {
  const role = name === 'create' ? 'createWith' : `calls.${name}`;
  const given: unknown = sources;
  if (!Array.isArray(given)) throw new TypeError(`${role} must be an array, with one entry per argument`);
  const signature: Signature = { name, sources, recipes: [], handles: [] };
  sources.forEach((source, index) => {
    if (!isArbitrary(source)) requireCheck(source, `${role}[${index}], if not an arbitrary,`);
    signature.recipes.push(recipeFor(source, signature.handles));
    if (!signature.handles.length) return;
    signature.advice ??=
      `explore cannot generate ${expectation(signature.handles[0]!)} for argument ${index + 1} of ${name}, and no call returned one. ` +
      `Supply a fast-check arbitrary in its place: ${role}: [${'…, '.repeat(index)}fc.constantFrom(…)]`;
  });
  return signature;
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

/** The methods to try, by name. */
export function methodsOf(subject: object, calls: ExploreOptions['calls'] = {}): Map<string, Signature> {
  const methods = new Map([...contractedMethods(subject), ...Object.entries(calls)]);
  if (!methods.size) {
    throw new TypeError(
      'explore has no method to call. List them, as in calls: { add: [is.integer] }, or make them with contract({ args }).',
    );
  }
  return new Map(
    [...methods].map(([name, sources]) => {
      const isProperty = name in raw(subject) && sources?.length === 0;
      if (!isProperty && typeof Reflect.get(raw(subject), name) !== 'function')
        throw new TypeError(`calls names "${name}", which is no method of the object`);
      return [name, signatureOf(name, sources)];
    }),
  );
}
