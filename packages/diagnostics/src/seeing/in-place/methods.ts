// Chooses which of an object's functions are its public methods, and puts wrappers in their places.
import {
  CHANGING_METHODS,
  classNameOf,
  getKnown,
  notice,
  type AnyFunction,
} from '../../../../core/src/index.ts';
import { chainOf, dataAt, isNative, isPlain } from '../../evidence/kind.ts';
import { untracked } from '../../rules/untracked.ts';
import { isClass } from '../imitate.ts';
import { ownFunctionsOf } from '../own-code.ts';

/** `own` is set for a function that serves this object alone, whatever `this` it is given. */
export type Wrap = (fn: AnyFunction, key: string, form: 'call' | 'property', own: boolean) => AnyFunction;

interface Place {
  holder: object;
  key: string;
  descriptor: PropertyDescriptor;
}

/** A function that is unsubscribed by its name may have been subscribed before it had a wrapper. */
const UNSUBSCRIBED =
  /\b(?:remove\w*Listener|off|un(?:bind|subscribe|listen)|stopListening)\([^()]*?this\.([\w$]+)\s*[,)]/g;

const finishedPrototypes = new WeakSet<object>();
const classSources = new WeakMap<object, string>();

const sourcesOf = (object: object): string =>
  ownFunctionsOf(object)
    .map(({ source }) => source)
    .join('\n');

function classSourceOf(object: object): string {
  const prototype = Reflect.getPrototypeOf(object) ?? Object.prototype;
  if (!classSources.has(prototype)) classSources.set(prototype, sourcesOf(prototype));
  return classSources.get(prototype)!;
}

/** MobX's proxy takes a new definition for a change of state, so the wrappers go on the object behind it. */
function mobxTargetOf(object: object): object | undefined {
  const key = Object.getOwnPropertySymbols(object).find(
    ({ description }) => description === 'mobx administration',
  );
  return key && (dataAt(object, key) as { target_?: object }).target_;
}

/** In a plain observable, MobX keeps each method as a field's value, behind a getter. */
function wrapMobxFields(
  observable: object,
  holder: object,
  except: readonly PropertyKey[],
  wrap: Wrap,
): void {
  for (const key of Object.keys(holder)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(holder, key)!;
    const read = (): unknown => descriptor.get?.call(observable);
    const fn = untracked(read) as AnyFunction;
    if (!isPublic(key, fn) || except.includes(key)) continue;
    const wrapper = wrap(fn, key, 'call', true);
    Reflect.defineProperty(holder, key, { get: () => ((value) => (value === fn ? wrapper : value))(read()) });
  }
}

function isPublic(key: string, fn: unknown): boolean {
  if (typeof fn !== 'function' || getKnown(fn)?.inPlace) return false;
  return key !== 'constructor' && !key.startsWith('_') && !isConstructor(fn as AnyFunction);
}

function isConstructor(fn: AnyFunction): boolean {
  const prototype = dataAt(fn, 'prototype');
  const hasMembers =
    !!prototype && Object.getOwnPropertyNames(prototype).some((key) => key !== 'constructor');
  return isClass(fn) || hasMembers || (!!prototype && /^[A-Z]\w*$/.test(fn.name));
}

/** An instance's own function is a method if it can reach the instance. A callback that it was given is data. */
function belongsTo(instance: object, fn: AnyFunction): boolean {
  const source = Function.prototype.toString.call(fn);
  return /\b(this|native code)\b/.test(source) || classSourceOf(instance).includes(source);
}

function placesIn(holder: object, wanted: (key: string, descriptor: PropertyDescriptor) => boolean): Place[] {
  return Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([key, descriptor]) => {
    const fn: unknown = descriptor.set ?? descriptor.value;
    return isPublic(key, fn) && wanted(key, descriptor) ? { holder, key, descriptor } : [];
  });
}

const canRedefine = (holder: object, key: string): boolean => {
  const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
  return descriptor ? !!(descriptor.configurable || descriptor.writable) : Object.isExtensible(holder);
};

/**
 * Wraps each public method and setter where it is defined, so that no object gains or loses a key. The platform's
 * prototypes are never touched: the methods that change a collection get hidden wrappers on the nearest heir.
 */
export function wrapMethods(
  object: object,
  except: readonly PropertyKey[],
  wrap: Wrap,
  isPrototype = false,
): void {
  const mobxTarget = isPrototype ? undefined : mobxTargetOf(object);
  const chain = chainOf(mobxTarget ?? object);
  const firstBuiltIn = chain.findIndex((link, index) => index > 0 && isNative(dataAt(link, 'constructor')));
  const holders = firstBuiltIn < 0 ? chain : chain.slice(0, firstBuiltIn);
  const own = isPrototype ? undefined : holders[0];
  const unfinished = holders.filter((holder) => !finishedPrototypes.has(holder));

  let places = unfinished.flatMap((holder) =>
    placesIn(holder, (key, { value }) => {
      if (except.includes(key)) return false;
      // MobX's own setters are its fields.
      if (holder !== own || !value) return holder !== own || !mobxTarget;
      return isPlain(holder) || belongsTo(holder, value as AnyFunction);
    }),
  );
  const heir = holders.at(-1)!;
  if (firstBuiltIn > 0 && unfinished.includes(heir)) {
    const builtIn = chain[firstBuiltIn]!;
    const kind = Array.isArray(builtIn) ? 'array' : builtIn.constructor.name.toLowerCase();
    const changes = (key: string): boolean =>
      !!CHANGING_METHODS[kind]?.test(key) && !Object.hasOwn(heir, key);
    places.push(...placesIn(builtIn, changes).map((place) => ({ ...place, holder: heir })));
  }
  if (places.length) {
    const sources = classSourceOf(object) + (isPrototype || isPlain(object) ? sourcesOf(object) : '');
    const handlers = Array.from(sources.matchAll(UNSUBSCRIBED), ([, key]) => key);
    places = places.filter(({ key }) => !handlers.includes(key) && !except.includes(key));
  }

  const locked = places.filter(({ holder, key }) => !canRedefine(holder, key)).map(({ key }) => `${key}()`);
  const name = classNameOf(isPrototype ? (Object.create(object) as object) : object) || 'This object';
  const problem = `${locked.join(', ')} cannot be replaced`;
  if (locked.length && !mobxTarget) {
    throw new TypeError(
      `${name} cannot be watched in place: it is frozen or locked, so ${problem}. Watch it before it is frozen, list such methods in except, or leave out inPlace.`,
    );
  }
  if (locked.length)
    notice(
      `${name} is not checked after every action: ${problem}. MobX unlocks them with configure({ safeDescriptors: false }).`,
    );

  for (const { holder, key, descriptor } of places) {
    const [part, form] = descriptor.set ? (['set', 'property'] as const) : (['value', 'call'] as const);
    if (canRedefine(holder, key))
      Reflect.defineProperty(holder, key, {
        ...descriptor,
        [part]: wrap(descriptor[part] as AnyFunction, key, form, holder === own),
      });
  }
  if (mobxTarget && isPlain(mobxTarget)) wrapMobxFields(object, mobxTarget, except, wrap);
  // With exceptions, another instance may still want the rest.
  if (!except.length) for (const holder of unfinished) if (holder !== own) finishedPrototypes.add(holder);
}
