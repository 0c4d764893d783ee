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
import { context } from '../rules/context.ts';
import type { Judge } from '../rules/judge.ts';
import { Faults } from '../rules/verdict.ts';
import { knownView, type View } from '../seeing/stand-ins/index.ts';
import { IncrementalScan } from './incremental-scan.ts';

/** Follows tracked state through its writes, and any other by comparing. */
function follower(listener: ItemListener): Follower {
  const keys = new Set<unknown>();
  const own: ItemListener = {
    put: (key, item) => (keys.add(key), listener.put(key, item)),
    drop: (key) => void (keys.delete(key) && listener.drop(key)),
  };
  let current: { view: View | undefined; follow: Follower } | undefined;
  return (collection, trustsItems) => {
    const known = knownView(collection);
    const view = known?.tracked ? known : undefined;
    if (!current || current.view !== view) {
      for (const key of keys) own.drop(key);
      const scan =
        view &&
        new IncrementalScan(
          view,
          (item, key) => own.put(key, item),
          (key) => own.drop(key),
        );
      current = { view, follow: scan ? () => void scan.update() : comparingFollower(own) };
    }
    current.follow(collection, trustsItems);
    if (view || trustsItems) context.sawEach = true;
    context.reader = undefined;
  };
}

/** Warns once of a path that the state shows to be wrong. The state may have to fill before it can. */
function typoWatch({ path, to, steps, target, key }: Declaration, judge: Judge): (state: unknown) => void {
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
        notice(`The reference path '${text}' of ${judge.name} matches nothing: ${reason}.`, judge.id);
      return reason === undefined;
    });
  };
}

/** Gives a judge one rule for each reference. `replacesState` is for a store, whose old objects do not change. */
export function addReferences(
  judge: Judge,
  references: References,
  stateOf: (target: never) => unknown,
  replacesState: boolean,
  declaredAt: Trace,
): void {
  const declarations = declarationsOf(references);
  judge.references = { ...judge.references, ...references };
  for (const declaration of declarations) {
    const checker = new ReferenceChecker(declaration, follower);
    const warnOfTypos = typoWatch(declaration, judge);
    let thorough: ReferenceChecker | undefined;
    let lastTarget: unknown;
    const test = (target: never): void => {
      const given = stateOf(target);
      const view = knownView(given);
      const state = view?.tracked ? view.proxy : given;
      warnOfTypos(state);
      // A check with no new state is looking for a change in place.
      const trustsItems = replacesState && target !== lastTarget && !context.rescan;
      if (replacesState) lastTarget = target;
      if (!checker.check(state, trustsItems, judge.name).length) return;
      // A failure is confirmed, since a write that went unseen may have repaired it.
      const breaches = (thorough ??= new ReferenceChecker(declaration)).check(state, false, judge.name);
      if (breaches.length)
        throw new Faults(
          breaches.map(({ records, ...fault }) => ({ ...fault, records: judge.graph ? undefined : records })),
        );
    };
    judge.addRule(declaration.name, test, declaredAt);
  }
}
