import { isObject, type AnyFunction } from '../../../../core/src/index.ts';
import type { Judge } from '../../rules/judge.ts';
import { ClassPlans, enrol } from '../class-plans.ts';
import type { ClassPlan } from '../way.ts';
import { knownView, viewOf, View } from './view.ts';

export const classPlans = new ClassPlans();

/** Watches a value that came from `source` if it is of a watched class, and gives its view if so. */
export function watchInstance(
  source: View,
  value: unknown,
  entry: AnyFunction,
  guests: Judge[] = [],
): View | undefined {
  if (!isObject(value) || typeof value === 'function' || knownView(value)?.watcher) return undefined;
  let plans: ClassPlan[] = [];
  try {
    plans = classPlans.of(value, true);
  } catch {
    // A revoked proxy.
  }
  if (!plans.length) return undefined;
  const view = viewOf(value, source.create) ?? new View(value, 'object', source.create);
  const watcher = (view.watcher = enrol(plans, view.raw));
  watcher.judge.adopt(guests);
  plans.at(-1)!.welcome(watcher, entry);
  return view;
}
