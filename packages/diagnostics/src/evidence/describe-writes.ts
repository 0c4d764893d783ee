import {
  framesOf,
  isSecret,
  locate,
  MASK,
  whereabouts,
  type Frame,
  type Operation,
  type Trace,
  type ViolationFacts,
  type Write,
} from '../../../core/src/index.ts';
import { extend, firstStepOf, routeText, type Route } from '../rules/route.ts';
import { findRoutes, stepInto } from './contents.ts';
import type { Dependencies } from './dependencies.ts';
import { showWrites } from './overlay.ts';
import type { Slot } from './slots.ts';
import { namesIn } from './source-names.ts';
import type { RecordedWrite, WriteLog } from './write-log.ts';

/** What has been recorded about one object. */
export interface Evidence {
  readonly target: object;
  readonly log: WriteLog;
  /** Where paths start, best first. */
  roots(): [Route, unknown][];
  /** The call that last handed an object in or out. */
  handoverOf(object: object): Route | undefined;
  /** The stack of such a call. */
  traceOf(leak: Route): Trace | undefined;
}

export const operationOf = (route: Route, at = route.trace): Operation => ({
  name: routeText(route),
  location: locate(at),
});

/** With no frame, the place is left to be the rule's. */
export function placeOf(frames: Frame[]): Partial<ViolationFacts> {
  const place = whereabouts(frames);
  return place.location ? place : {};
}

/** The route to a slot, given one to its owner. */
export function routeToSlot(slot: Slot, owner: Route): Route {
  if (!slot.form) return owner;
  return slot.form === 'property'
    ? stepInto(owner, slot.owner, 'object', slot.key)
    : extend(owner, slot.form, slot.key);
}

/** The route to each write's slot: for a traced write, its path in the state. */
function routesOf(evidence: Evidence, writes: readonly RecordedWrite[]): Route[] {
  // A closure's variable has no owner to look for, unlike a private field.
  const owners = writes.flatMap(({ traced, slot }) =>
    traced && typeof slot.owner !== 'function' ? [slot.owner] : [],
  );
  const found = owners.length
    ? findRoutes(evidence.roots(), owners, (object) => evidence.handoverOf(object))
    : undefined;
  return writes.map(({ traced, slot, via }) => routeToSlot(slot, (traced && found?.get(slot.owner)) || via));
}

/** Those of some writes that a rule depends on. For an opaque rule, that goes by the first name in a write's path. */
export function relevantWrites(
  evidence: Evidence,
  writes: readonly RecordedWrite[],
  rule: Dependencies,
): RecordedWrite[] {
  const run = writes.length ? rule.transparentRun : undefined;
  if (run) return writes.filter((write) => run.dependsOn(write));
  const routes = routesOf(evidence, writes);
  return writes.filter((_, index) =>
    [...namesIn(String(firstStepOf(routes[index]!).key))].some((name) => rule.names.has(name)),
  );
}

/** Sorts writes by how many names in their paths the rule does not mention. */
export function likeliestFirst(
  evidence: Evidence,
  writes: readonly RecordedWrite[],
  rule: Dependencies,
): RecordedWrite[] {
  const unnamed = routesOf(evidence, writes).map(
    (route) => [...namesIn(routeText(route))].filter((name) => !rule.names.has(name)).length,
  );
  return [...writes.keys()].sort((a, b) => unnamed[a]! - unnamed[b]!).map((index) => writes[index]!);
}

/** Whether a rule names the property that a write changed, or else the start of the write's path. */
export function isNamedBy(evidence: Evidence, write: RecordedWrite, rule: Dependencies): boolean {
  const { form, owner, key } = write.slot;
  const isField = form === 'property' && !Array.isArray(owner) && write.before.length === write.after.length;
  return isField ? rule.names.has(String(key)) : relevantWrites(evidence, [write], rule).length > 0;
}

export function describeWrites(
  evidence: Evidence,
  writes: readonly RecordedWrite[],
  routes = routesOf(evidence, writes),
): Write[] {
  return showWrites(writes, evidence.log.writes).map(({ write, before, after }, index) => {
    const path = routeText(routes[index]!);
    const masked = isSecret(path) && { before: { text: MASK }, after: { text: MASK } };
    return { path: path || 'state', before, after, ...masked, location: locate(write.trace) };
  });
}

export function blameWriter(evidence: Evidence, culprit: RecordedWrite): Partial<ViolationFacts> {
  const { via, trace: at = {}, throughThis } = culprit;
  const routes = routesOf(evidence, [culprit]);
  const leak = throughThis ? undefined : (routes[0]!.leak ?? via.leak);
  return {
    ...placeOf(framesOf(at)),
    blame: 'writer',
    write: describeWrites(evidence, [culprit], routes)[0],
    leak: leak && { ...operationOf(leak, evidence.traceOf(leak)), ...(leak.handedIn && { handedIn: true }) },
  };
}
