// Chooses which of an object's functions are its public methods, and puts wrappers in their places.
import {
  CHANGING_METHODS,
  classNameOf,
  dataAt,
  entryOf,
  getKnown,
  notice,
  type AnyFunction,
} from '../../../../core/src/index.ts';
import { chainOf, isPlain } from '../../evidence/kind.ts';
import { ownFunctionsOf } from '../../evidence/source-names.ts';
import { untracked } from '../../rules/untracked.ts';
import { isClass } from '../imitate.ts';
import { isPlatformPrototype } from './platform.ts';

/** A method or a setter that gets a wrapper. */
export interface Method {
  fn: AnyFunction;
  key: string;
  form: 'call' | 'property';
  /** Set for a function that serves this object alone, whatever `this` it is given. */
  isOwn: boolean;
}

export type Wrap = (method: Method) => AnyFunction;

interface Place {
  holder: object;
  key: PropertyKey;
  descriptor: PropertyDescriptor;
}

/** A function that is unsubscribed by its name may have been subscribed before it had a wrapper. */
const UNSUBSCRIBED =
  /\b(?:remove\w*Listener|off|un(?:bind|subscribe|listen)|stopListening)\([^()]*?this\.([\w$]+)\s*[,)]/g;

/** For each prototype, the lists of exceptions with which its methods have been wrapped. */
const finishedPrototypes = new WeakMap<object, Set<string>>();
/** For each object or prototype, the wrappers of its functions, so that their aliases get the same. */
const wrappers = new WeakMap<object, Map<AnyFunction, AnyFunction>>();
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
    const wrapper = wrap({ fn, key, form: 'call', isOwn: true });
    Reflect.defineProperty(holder, key, { get: () => ((value) => (value === fn ? wrapper : value))(read()) });
  }
}

function isPublic(key: PropertyKey, fn: unknown): boolean {
  if (typeof fn !== 'function' || getKnown(fn)?.inPlace) return false;
  return (
    typeof key === 'string' &&
    key !== 'constructor' &&
    !key.startsWith('_') &&
    !isConstructor(fn as AnyFunction)
  );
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

const functionIn = ({ descriptor }: Place): AnyFunction =>
  (descriptor.set ?? descriptor.value) as AnyFunction;

/** The properties that hold a function or a setter. */
function placesIn(holder: object): Place[] {
  const places: Place[] = [];
  for (const key of Reflect.ownKeys(holder)) {
    const place = { holder, key, descriptor: Reflect.getOwnPropertyDescriptor(holder, key)! };
    if (typeof functionIn(place) === 'function') places.push(place);
  }
  return places;
}

function canRedefine({ holder, key }: Place): boolean {
  const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
  return descriptor ? !!(descriptor.configurable || descriptor.writable) : Object.isExtensible(holder);
}

/** The changing methods of a built-in collection, as places on `holder`. */
function changingMethodsOf(builtIn: object, holder: object): Place[] {
  const names = CHANGING_METHODS[Array.isArray(builtIn) ? 'array' : builtIn.constructor.name.toLowerCase()];
  const isWanted = ({ key }: Place): boolean => names!.includes(key as string) && !Object.hasOwn(holder, key);
  return names
    ? placesIn(builtIn)
        .filter(isWanted)
        .map((place) => ({ ...place, holder }))
    : [];
}

function refuseLocked(object: object, locked: Place[], { isMobx }: { isMobx: boolean }): void {
  const name = classNameOf(object) || 'This object';
  const problem = `${locked.map(({ key }) => `${String(key)}()`).join(', ')} cannot be replaced`;
  if (!isMobx) {
    throw new TypeError(
      `${name} cannot be watched in place: it is frozen or locked, so ${problem}. Watch it before it is frozen, list such methods in except, or leave out inPlace.`,
    );
  }
  notice(
    `${name} is not checked after every action: ${problem}. MobX unlocks them with configure({ safeDescriptors: false }).`,
  );
}

/**
 * Wraps each public method and setter where it is defined, so that no object gains or loses a key. An alias gets the
 * same wrapper as its method. The platform's prototypes are never touched: the methods that change a collection get
 * hidden wrappers on the nearest object that is the user's.
 */
export function wrapMethods(object: object, except: readonly PropertyKey[], wrap: Wrap): void {
  const mobxTarget = mobxTargetOf(object);
  const chain = chainOf(mobxTarget ?? object);
  const own = chain[0]!;
  const platform = chain.find((link) => link !== own && isPlatformPrototype(link));
  const holders = platform ? chain.slice(0, chain.indexOf(platform)) : chain;
  const exceptions = except.join();
  const unfinished = holders.filter((holder) => !finishedPrototypes.get(holder)?.has(exceptions));
  const lastHolder = holders.at(-1)!;
  const inherited =
    platform && unfinished.includes(lastHolder) ? changingMethodsOf(platform, lastHolder) : [];
  const places = [...unfinished.flatMap(placesIn), ...inherited];

  // The usual instance has no function of its own, and a class that has been done.
  if (!places.length && unfinished.length === 1 && !mobxTarget) return;

  const sources = classSourceOf(object) + (isPlain(object) ? sourcesOf(object) : '');
  const leftAlone: unknown[] = [...except, ...Array.from(sources.matchAll(UNSUBSCRIBED), ([, key]) => key)];
  const leftFunctions = places.filter(({ key }) => leftAlone.includes(key)).map(functionIn);
  const methods = places.filter((place) => {
    const fn = functionIn(place);
    if (!isPublic(place.key, fn) || leftFunctions.includes(fn)) return false;
    // MobX's own setters are its fields.
    if (place.holder !== own || place.descriptor.set) return place.holder !== own || !mobxTarget;
    return isPlain(own) || belongsTo(own, fn);
  });
  const locked = methods.filter((place) => !canRedefine(place));
  if (locked.length) refuseLocked(object, locked, { isMobx: !!mobxTarget });

  const wrapperOf = (fn: AnyFunction): AnyFunction | undefined =>
    chain.map((holder) => wrappers.get(holder)?.get(fn)).find(Boolean);
  // Base classes first, and a function's own name before its aliases, since an operation is named by the first key.
  const isAlias = (place: Place): number => Number(functionIn(place).name !== place.key);
  methods.sort((a, b) => chain.indexOf(b.holder) - chain.indexOf(a.holder) || isAlias(a) - isAlias(b));
  for (const place of methods.filter(canRedefine)) {
    const { holder, key, descriptor } = place;
    const fn = functionIn(place);
    const method = {
      fn,
      key: key as string,
      form: descriptor.set ? 'property' : 'call',
      isOwn: holder === own,
    } as const;
    if (!wrapperOf(fn)) entryOf(wrappers, holder, () => new Map()).set(fn, wrap(method));
  }
  for (const place of places) {
    const { holder, key, descriptor } = place;
    const wrapper = wrapperOf(functionIn(place));
    if (wrapper)
      Reflect.defineProperty(holder, key, { ...descriptor, [descriptor.set ? 'set' : 'value']: wrapper });
  }
  if (mobxTarget && isPlain(mobxTarget)) wrapMobxFields(object, mobxTarget, except, wrap);
  for (const holder of unfinished)
    if (holder !== own) entryOf(finishedPrototypes, holder, () => new Set()).add(exceptions);
}
