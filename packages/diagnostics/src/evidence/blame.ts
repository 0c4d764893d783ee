import {
  framesOf,
  isSecret,
  locate,
  MASK,
  trace,
  whereabouts,
  type Frame,
  type Operation,
  type Trace,
  type ViolationFacts,
  type Write,
} from '../../../core/src/index.ts';
import type { Finding, Occasion } from '../rules/occasion.ts';
import { extend, routeText, type Route } from '../rules/route.ts';
import { messageAbout } from '../rules/verdict.ts';
import { MAX_CHANGES } from './changes.ts';
import { findRoutes, stepInto } from './contents.ts';
import { findCulprit, findRelevant, type ShownWrite } from './culprit.ts';
import type { SeenWrite, WriteLog } from './write-log.ts';

/** What an occasion knows of itself, beyond what judging needs. */
export interface Testimony extends Occasion {
  /** The serial of the first write that a call may have made. */
  readonly firstWrite?: number;
  /** Set when other code may have run between its beginning and its end. */
  readonly interrupted?: boolean;
  /** Set for an operation that only reads, or a write whose part can be tested by undoing it. */
  readonly needsUndo?: boolean;
  readonly write?: SeenWrite;
  /** What it changed, by comparing states. */
  changes?(): Write[] | undefined;
  /** For a store: which of these frames are the caller's, and the action's name. */
  describe?(frames: Frame[]): { frames: Frame[]; action?: string };
}

/** What is on file about one object. */
export interface Records {
  readonly target: object;
  readonly log: WriteLog;
  /** Where paths start, best first. */
  roots(): [Route, unknown][];
  handoverOf(object: object): Route | undefined;
  traceOf(leak: Route): Trace | undefined;
}

type Account = Partial<ViolationFacts>;

const operationOf = (route: Route, at = route.trace): Operation => ({
  name: routeText(route),
  location: locate(at),
});

/** The route to a write's slot, given one to its owner. */
export function routeToSlot({ slot }: Pick<SeenWrite, 'slot'>, owner: Route): Route {
  if (!slot.form) return owner;
  return slot.form === 'property'
    ? stepInto(owner, slot.owner, 'object', slot.key)
    : extend(owner, slot.form, slot.key);
}

/** The route to each write's owner: for a traced write, its path in the state. */
function ownerRoutes(records: Records, shown: readonly ShownWrite[]): Route[] {
  const owners = shown.flatMap(({ write }) => (write.traced ? [write.slot.owner] : []));
  const found = owners.length
    ? findRoutes(records.roots(), owners, (object) => records.handoverOf(object))
    : undefined;
  return shown.map(({ write }) => (write.traced && found!.get(write.slot.owner)) || write.via);
}

function describeWrites(
  records: Records,
  shown: readonly ShownWrite[],
  routes = ownerRoutes(records, shown),
): Write[] {
  return shown.map(({ write, before, after }, index) => {
    const path = routeText(routeToSlot(write, routes[index]!));
    const masked = isSecret(path) && { before: { text: MASK }, after: { text: MASK } };
    return { path: path || 'state', before, after, ...masked, location: locate(write.trace) };
  });
}

export function blameWriter(records: Records, culprit: ShownWrite): Account {
  const { via, trace: at = {}, throughThis } = culprit.write;
  const routes = ownerRoutes(records, [culprit]);
  const leak = throughThis ? undefined : (routes[0]!.leak ?? via.leak);
  return {
    ...placeOf(framesOf(at)),
    blame: 'writer',
    write: describeWrites(records, [culprit], routes)[0],
    leak: leak && { ...operationOf(leak, records.traceOf(leak)), ...(leak.handedIn && { handedIn: true }) },
  };
}

/** With no frame, the place is left to be the rule's. */
function placeOf(frames: Frame[]): Account {
  const place = whereabouts(frames);
  return place.location ? place : {};
}

/** The call's traced writes that the rule depends on, and the changes that no traced write explains. */
function tracedChanges(records: Records, { rule, fault }: Finding, call: Testimony): Write[] | undefined {
  const writes = records.log.writes.filter(({ inside, serial }) => inside && serial! >= call.firstWrite!);
  if (!writes.length) return undefined;
  let unseen: Write[] = [];
  const verdict = (): string | undefined => messageAbout(rule.probe(records.target), fault);
  const relevant = findRelevant(writes, verdict, () => (unseen = call.changes?.() ?? []));
  return (
    relevant && [...describeWrites(records, relevant.slice(-MAX_CHANGES)), ...unseen].slice(0, MAX_CHANGES)
  );
}

/** What can be proven of a failure's cause: a call, a write, or else the span in which the rule broke. */
export function accountFor(records: Records, finding: Finding): Account | undefined {
  const { rule, fault, entry, skippedChecks, needsProof } = finding;
  const occasion: Testimony = finding.occasion;
  const { writes, snapshot } = records.log;
  const repeatable = !fault.note;
  const heldBefore = occasion.heldBefore?.(rule, fault);
  const suspect = repeatable && heldBefore !== false && !occasion.interrupted;
  const traced =
    suspect && occasion.firstWrite !== undefined ? tracedChanges(records, finding, occasion) : undefined;
  const isCallee = suspect && (heldBefore === true || !!traced);

  const stillFails = (): boolean => messageAbout(rule.probe(records.target), fault) === fault.message;
  const worthUndoing = repeatable && !isCallee && (!needsProof || writes.some(({ inside }) => !inside));
  const culprit = worthUndoing ? findCulprit(writes, snapshot, stillFails) : undefined;
  // A write that is judged at once takes its stack only now.
  if (entry && occasion.write) occasion.write.trace = trace(entry);
  if (culprit && !culprit.write.inside) return blameWriter(records, culprit);
  if (needsProof && !isCallee) return undefined;

  const allFrames = framesOf((entry ? trace(entry) : occasion.operation.trace) ?? {});
  const { frames, action } = occasion.describe?.(allFrames) ?? { frames: allFrames };
  const place = placeOf(frames);
  const name = action ?? routeText(occasion.operation);
  const span = {
    firstSeen: { name, location: place.location },
    lastHeld: rule.lastHeld && operationOf(rule.lastHeld),
    ...(action && { action }),
  };
  const changes = traced ?? (culprit ? describeWrites(records, [culprit]) : undefined);
  if (!isCallee && (heldBefore === false || skippedChecks || occasion.needsUndo)) {
    const skipped = heldBefore !== true && skippedChecks > 0 && { skippedChecks };
    return { ...span, changedBetween: true, ...skipped, ...(changes && { changes }) };
  }
  const known = changes ?? (occasion.interrupted ? undefined : occasion.changes?.());
  return {
    // A store's update that no line of the user's made has no line.
    ...(occasion.describe && { location: undefined }),
    ...place,
    ...span,
    ...(isCallee && { blame: 'callee' }),
    ...(known?.length && { changes: known }),
  };
}
