import { isObject, isSecret, MASK, pathStep, print, type Trace } from '../../../core/src/index.ts';

/** A `name` is a variable or a private field, and a `label` is the start of a route. */
export type Form = 'property' | 'entry' | 'member' | 'item' | 'call' | 'label' | 'name';

/**
 * The path from a watched object to a value, such as `getSites().get(1)`, as a list of steps that is linked from its
 * end. Steps hold no objects, so they keep nothing alive.
 */
export interface Route {
  parent?: Route;
  form: Form;
  key: unknown;
  /** A call's arguments, when all are primitives. */
  args?: readonly unknown[];
  depth: number;
  /** The call that handed out the first reference on this route. Absent when only properties were read. */
  leak?: Route;
  /** For a Date or tracked state: the microtask in which an outsider last read it from the object. */
  turn?: number;
  trace?: Trace;
  /** Set on a leak that took the reference as an argument. */
  handedIn?: boolean;
}

/** Walking a long list would otherwise build a route as long as the list. */
const MAX_DEPTH = 24;
const OBJECT_KEY = Symbol();

export const label = (key: string): Route => ({ form: 'label', key, depth: 0 });

export const ROOT: Route = { form: 'label', key: '', depth: 0 };
const ELIDED: Route = { form: 'label', key: '…', depth: 1 };

export function extend(parent: Route, form: Form, key: unknown): Route {
  const from = parent.depth < MAX_DEPTH ? parent : ELIDED;
  return {
    parent: from,
    form,
    key: isObject(key) ? OBJECT_KEY : key,
    args: undefined,
    depth: from.depth + 1,
    leak: parent.leak,
    turn: parent.turn,
    trace: undefined,
  };
}

function stepText({ form, key, args }: Route): string {
  const keyText = (): string => (key === OBJECT_KEY ? '…' : print(key).text);
  switch (form) {
    case 'property':
      return pathStep(key as PropertyKey);
    case 'entry':
      return `.get(${keyText()})`;
    case 'member':
      return `.has(${keyText()})`;
    case 'item':
      return '[…]';
    case 'call': {
      const list = args?.map((arg) => (isSecret(key) ? MASK : print(arg).text)).join(', ');
      return `${pathStep(key as PropertyKey)}(${list ?? '…'})`;
    }
    case 'name':
      return `.${key as string}`;
    case 'label':
      return key as string;
  }
}

/** The first step of a route, such as the property `items` of `items[0].qty`. */
export const firstStepOf = (route: Route): Route =>
  route.parent && route.parent !== ROOT ? firstStepOf(route.parent) : route;

/** The route as code that follows the object's name, such as `.getSites().get(1)`. */
export function routeCode(route: Route | undefined): string {
  return route ? routeCode(route.parent) + stepText(route) : '';
}

/** Whether a route's code leaves nothing out. */
export const isRunnable = (code: string): boolean => !/…|Symbol\(|\[masked\]/.test(code);

export function routeText(route: Route): string {
  return routeCode(route).replace(/^\./, '');
}
