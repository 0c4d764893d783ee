import {
  framesOf,
  locate,
  trace,
  whereabouts,
  type AnyFunction,
  type Operation,
  type Trace,
  type ViolationFacts,
} from '../../core/src/index.ts';
import type { Culprit } from './culprit.ts';
import { routeText, type Route } from './route.ts';

const operationOf = (route: Route): Operation => ({ name: routeText(route), location: locate(route.trace) });

/** What can be said of a failure's cause: the write that is proven to have caused it, or else when it appeared. */
export function accountFor(
  culprit: Culprit | undefined,
  operation: Route,
  lastHeld: Route | undefined,
  entry: AnyFunction | undefined,
  leakTraces: WeakMap<Route, Trace> | undefined,
): Partial<ViolationFacts> {
  const at = culprit?.trace ?? (entry ? trace(entry) : operation.trace) ?? {};
  const place = whereabouts(framesOf(at));
  if (!culprit) {
    const firstSeen = { name: routeText(operation), location: place.location };
    return { ...place, firstSeen, lastHeld: lastHeld && operationOf(lastHeld) };
  }
  const { route, before, after } = culprit;
  return {
    ...place,
    blame: 'writer',
    write: { path: routeText(route), before, after, location: place.location },
    leak: route.leak && operationOf({ ...route.leak, trace: leakTraces?.get(route.leak) }),
  };
}
