// Watches an object through a proxy that the program uses in its place.
import type { Watcher } from '../../evidence/watcher.ts';
import type { WayOfSeeing } from '../way.ts';
import { createCollectionProxy } from './collection-proxy.ts';
import { installDateSetters } from './date-setters.ts';
import { classPlans } from './instances.ts';
import { createProxy } from './object-handler.ts';
import { noteHeldStandIns } from './unwrap.ts';
import { standInOf, StandIn } from './stand-in.ts';

export {
  ANYTHING,
  expose,
  KEYS,
  knownStandIn,
  type Change,
  type Dependents,
  type StandIn,
} from './stand-in.ts';

function createProxyFor(standIn: StandIn): object {
  if (standIn.kind === 'date') return installDateSetters(standIn.raw as Date);
  return standIn.kind === 'map' || standIn.kind === 'set'
    ? createCollectionProxy(standIn)
    : createProxy(standIn);
}

/** The stand-in of an object, unless none can be made for it. */
export const follow = (value: object): StandIn | undefined => standInOf(value, createProxyFor);

function see(watcher: Watcher): object {
  const standIn = follow(watcher.target) ?? new StandIn(watcher.target, 'object', createProxyFor);
  standIn.owners.setSelf(watcher);
  noteHeldStandIns(standIn);
  return standIn.proxy;
}

export const standIns: WayOfSeeing = {
  see,
  seeClass(watcher, plan) {
    classPlans.add(watcher.target, plan);
    return see(watcher);
  },
};
