import type { AnyFunction } from '../../../../core/src/index.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { ClassPlans, register } from '../class-plans.ts';
import { knownStandIn, standInOf, StandIn } from './stand-in.ts';

export const classPlans = new ClassPlans();

function isOfWatchedClass(value: object): boolean {
  try {
    return classPlans.hasClassOf(value);
  } catch {
    // A revoked proxy.
    return false;
  }
}

/** Watches a value that came from `source` if it is of a watched class. `held` are the watched objects it was given. */
export function watchInstance(
  source: StandIn,
  value: unknown,
  entry: AnyFunction,
  held: Watcher[] = [],
): StandIn | undefined {
  if (typeof value !== 'object' || !value || knownStandIn(value)?.owners.self || !isOfWatchedClass(value))
    return undefined;
  const plans = classPlans.of(value);
  const standIn = standInOf(value, source.create) ?? new StandIn(value, 'object', source.create);
  const watcher = register(plans, standIn.raw);
  standIn.owners.setSelf(watcher);
  watcher.link(held);
  plans.at(-1)!.checkFirst(watcher, entry);
  return standIn;
}
