// Looks into the user's state without running any of the user's code.
import { dataAt, isObject, raw } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import { extend, type Route } from '../rules/route.ts';
import { behindVueProxy, isProxy } from '../rules/untracked.ts';
import { kindOf, nativesOf, type Kind } from './kind.ts';

/** An object's values by key. A Set has `true` under each member, and a Date its time under `TIME`. */
export type Contents = Map<unknown, unknown>;

const TIME = Symbol();
const MAX_SEARCHED = 200_000;
const { reactivity } = context;

/** The object behind a stand-in or one of Vue's proxies, else the object itself. Undefined for another's proxy. */
export function originalOf(value: unknown): object | undefined {
  if (!isObject(value)) return undefined;
  const object = raw(value);
  if (isProxy?.(object) === false) return object;
  const behind = reactivity.vueInState && behindVueProxy(object);
  return behind ? originalOf(behind) : isProxy ? undefined : object;
}

export const isVueRef = (object: object): boolean =>
  reactivity.vueInState && dataAt(object, '__v_isRef') === true;

/** A ref whose value comes from a function. A plain ref keeps a value, and one from `toRef` names a property. */
export const isComputedRef = (value: unknown): boolean =>
  isObject(value) && isVueRef(value) && !('_rawValue' in value || '_object' in value);

/** The rest of a ref or a signal is its library's bookkeeping, which leads to every effect of the page. */
function keysOf(owner: object): string[] {
  if (!reactivity.any) return Object.keys(owner);
  return isVueRef(owner) ? ['_value'] : 'brand' in owner && 'peek' in owner ? [] : Object.keys(owner);
}

/** Calls `visit` for each value of an original object. An accessor has the value undefined. */
export function forEachIn(owner: object, kind: Kind, visit: (value: unknown, key: unknown) => void): void {
  if (kind === 'map') Map.prototype.forEach.call(owner, visit);
  else if (kind === 'set') Set.prototype.forEach.call(owner, (member) => visit(true, member));
  else if (kind === 'date') visit(Date.prototype.getTime.call(owner), TIME);
  else {
    try {
      for (const key of keysOf(owner)) visit(dataAt(owner, key), key);
    } catch {
      // Another library's proxy may refuse.
    }
  }
}

export function contentsOf(owner: object, kind: Kind): Contents {
  const contents: Contents = new Map();
  forEachIn(owner, kind, (value, key) => contents.set(key, value));
  return contents;
}

/** The kind of an object that holds state. A function or an iterator holds none that can be seen. */
export function stateKindOf(object: object | undefined): Kind | undefined {
  const kind = typeof object === 'object' ? kindOf(object) : undefined;
  return kind === 'iterator' ? undefined : kind;
}

/** The route to the value under `key`. */
export function stepInto(route: Route, owner: object, kind: Kind, key: unknown): Route {
  if (kind === 'date') return route;
  if (kind === 'map' || kind === 'set') return extend(route, kind === 'map' ? 'entry' : 'member', key);
  return extend(route, 'property', key === '_value' && isVueRef(owner) ? 'value' : key);
}

/** By its descriptor, since the array may be a proxy with a `get` trap. */
export const lengthOf = (list: object): number => dataAt(list, 'length') as number;

export const sizeOf = (owner: object, kind: Kind): number =>
  kind === 'array'
    ? lengthOf(owner)
    : kind === 'map' || kind === 'set'
      ? Reflect.get(nativesOf(kind), 'size', owner)
      : 0;

/** The shortest route to each wanted object that can be reached, from the first root that leads to it. */
export function findRoutes(
  roots: readonly [Route, unknown][],
  wanted: readonly object[],
  handoverOf?: (object: object) => Route | undefined,
): Map<object, Route> {
  const routes = new Map<object, Route>();
  const missing = new Set(wanted);
  for (const [start, root] of roots) {
    const queue: object[] = [];
    const reach = (value: unknown, routeTo: () => Route): void => {
      const object = originalOf(value);
      if (!object || routes.has(object)) return;
      const leak = handoverOf?.(object);
      routes.set(object, leak ? { ...routeTo(), leak } : routeTo());
      missing.delete(object);
      queue.push(object);
    };
    reach(root, () => start);
    for (const owner of queue) {
      if (!missing.size || routes.size > MAX_SEARCHED) return routes;
      const kind = stateKindOf(owner);
      const route = routes.get(owner)!;
      if (!kind) continue;
      forEachIn(owner, kind, (value, key) => {
        reach(key, () => extend(route, 'item', key));
        reach(value, () => stepInto(route, owner, kind, key));
      });
    }
  }
  return routes;
}
