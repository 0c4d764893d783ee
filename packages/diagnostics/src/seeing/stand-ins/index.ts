// Watches an object through a stand-in: a Proxy, or for a Map or Set a twin, that the program uses in its place.
import type { Watcher } from '../../evidence/watcher.ts';
import type { WayOfSeeing } from '../way.ts';
import { createTwin } from './collection-twins.ts';
import { installDateSetters } from './date-setters.ts';
import { classPlans } from './instances.ts';
import { createProxy } from './object-handler.ts';
import { noteHeldStandIns } from './unwrap.ts';
import { viewOf, View } from './view.ts';

export { ANYTHING, expose, KEYS, knownView, unseenChanges, type Dependents, type View } from './view.ts';

function createStandIn(view: View): object {
  if (view.kind === 'date') return installDateSetters(view.raw as Date);
  return view.kind === 'map' || view.kind === 'set' ? createTwin(view) : createProxy(view);
}

/** The view of an object that a stand-in can be made for. */
export const follow = (value: object): View | undefined => viewOf(value, createStandIn);

function see(watcher: Watcher): object {
  const view = follow(watcher.target) ?? new View(watcher.target, 'object', createStandIn);
  view.watcher = watcher;
  noteHeldStandIns(view);
  return view.proxy;
}

export const standIns: WayOfSeeing = {
  see,
  seeClass(watcher, plan) {
    classPlans.add(watcher.target, plan);
    return see(watcher);
  },
};
