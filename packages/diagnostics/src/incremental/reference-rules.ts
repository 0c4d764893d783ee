import { notice, type Trace } from '../../../core/src/index.ts';
import {
  comparingFollower,
  declarationsOf,
  mismatchOf,
  ReferenceChecker,
  type Declaration,
  type Follower,
  type ItemListener,
  type References,
} from '../../../references/src/index.ts';
import type { Watcher } from '../evidence/watcher.ts';
import { context } from '../rules/context.ts';
import { Faults } from '../rules/fault.ts';
import { knownStandIn, type StandIn } from '../seeing/stand-ins/index.ts';
import { IncrementalScan } from './incremental-scan.ts';

const SLOW_ADVICE =
  'A reference is checked in full unless its state comes from track() or from a store. The budget option limits the time.';

/** Follows tracked state through its writes, and any other by comparing. */
function follower(listener: ItemListener): Follower {
  const keys = new Set<unknown>();
  const own: ItemListener = {
    put: (key, item) => (keys.add(key), listener.put(key, item)),
    drop: (key) => void (keys.delete(key) && listener.drop(key)),
  };
  let current: { standIn: StandIn | undefined; follow: Follower } | undefined;
  return (collection, trustsItems) => {
    const known = knownStandIn(collection);
    const standIn = known?.tracked ? known : undefined;
    if (!current || current.standIn !== standIn) {
      for (const key of keys) own.drop(key);
      const scan =
        standIn &&
        new IncrementalScan(
          standIn,
          (item, key) => own.put(key, item),
          (key) => own.drop(key),
        );
      current = { standIn, follow: scan ? () => void scan.update() : comparingFollower(own) };
    }
    current.follow(collection, trustsItems);
    if (standIn || trustsItems) context.sawEach = true;
    context.reader = undefined;
  };
}

/** Warns once of a path that the state shows to be wrong. The state may have to fill before it can. */
function pathWarner(
  { path, to, steps, target, key }: Declaration,
  watcher: Watcher,
): (state: unknown) => void {
  let open: [string, string[]][] = [
    [path, steps],
    [to, key ? [...target, '*', key] : target],
  ];
  let checks = 0;
  return (state) => {
    // A large state that never tells is not searched at every check.
    if (!open.length || (++checks > 64 && checks % 256)) return;
    open = open.filter(([text, pathSteps]) => {
      const reason = mismatchOf(state, pathSteps);
      if (reason)
        notice(`The reference path '${text}' of ${watcher.name} matches nothing: ${reason}.`, watcher.id);
      return reason === undefined;
    });
  };
}

/** Gives a watcher one rule for each reference. */
export function addReferences(watcher: Watcher, references: References, declaredAt: Trace): void {
  const stateOf = watcher.settings.state ?? ((target: unknown) => target);
  const { replacesState } = watcher;
  const declarations = declarationsOf(references);
  watcher.references = { ...watcher.references, ...references };
  for (const declaration of declarations) {
    const checker = new ReferenceChecker(declaration, follower);
    const warnOfTypos = pathWarner(declaration, watcher);
    let thorough: ReferenceChecker | undefined;
    let lastTarget: unknown;
    const test = (target: never): void => {
      const given = stateOf(target);
      const standIn = knownStandIn(given);
      const state = standIn?.tracked ? standIn.proxy : given;
      warnOfTypos(state);
      // A check with no new state is looking for a change in place.
      const trustsItems = replacesState && target !== lastTarget && !context.checksEveryItem;
      if (replacesState) lastTarget = target;
      if (!checker.check(state, trustsItems, watcher.name).length) return;
      // A failure is confirmed, since a write that went unseen may have repaired it.
      const breaches = (thorough ??= new ReferenceChecker(declaration)).check(state, false, watcher.name);
      if (breaches.length)
        throw new Faults(
          breaches.map(({ records, ...fault }) => ({
            ...fault,
            records: watcher.graph ? undefined : records,
          })),
        );
    };
    const reads = `${declaration.path} ${declaration.to}`;
    watcher.judge.addRule(declaration.name, Object.assign(test, { reads, advice: SLOW_ADVICE }), declaredAt);
  }
}
