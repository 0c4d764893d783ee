import { isInstalled, type SourceLocation, type Violation } from '../../core/src/index.ts';
import type { CodeFrame } from './types.ts';

const CONTEXT_LINES = 2;
const MAX_LINE_LENGTH = 300;

export function cutCodeFrame(text: string, location: SourceLocation): CodeFrame {
  const firstLine = Math.max(1, location.line - CONTEXT_LINES);
  const lines = text.split(/\r\n|\r|\n/).slice(firstLine - 1, location.line + CONTEXT_LINES);
  return { location, firstLine, lines: lines.map((line) => line.slice(0, MAX_LINE_LENGTH)) };
}

/** A copy of a violation in which each place that it names has gone through `map`. */
export function withLocations(
  violation: Violation,
  map: (location: SourceLocation) => SourceLocation,
): Violation {
  const moved = <T extends { location?: SourceLocation }>(item: T): T =>
    item.location ? { ...item, location: map(item.location) } : item;
  const copy = { ...moved(violation) };
  if (copy.ruleLocation) copy.ruleLocation = map(copy.ruleLocation);
  if (copy.write) copy.write = moved(copy.write);
  for (const key of ['leak', 'firstSeen', 'lastHeld'] as const) if (copy[key]) copy[key] = moved(copy[key]);
  if (copy.cause) copy.cause = moved(copy.cause);
  if (copy.possibleCauses) copy.possibleCauses = copy.possibleCauses.map(moved);
  for (const key of ['changes', 'possibleWrites'] as const) if (copy[key]) copy[key] = copy[key].map(moved);
  if (copy.stack) copy.stack = copy.stack.map(map);
  return copy;
}

/** Every place that a violation names. */
export function locationsOf(violation: Violation): SourceLocation[] {
  const locations: SourceLocation[] = [];
  withLocations(violation, (location) => (locations.push(location), location));
  return locations;
}

type Finder = (location: SourceLocation) => Promise<SourceLocation | undefined>;

/** A bundle hides which frames are a library's. This is the violation's first place whose source is the user's. */
export async function usersLocation(
  { location, stack = [] }: Violation,
  find: Finder,
): Promise<SourceLocation | undefined> {
  for (const place of location ? [location, ...stack] : [])
    if (!isInstalled((await find(place).catch(() => undefined)) ?? place)) return place;
  return location;
}

/** The violation with its places in the original source, as far as `find` knows them. */
export async function inOriginalSource(violation: Violation, find: Finder): Promise<Violation> {
  const found = new Map<SourceLocation, SourceLocation | undefined>();
  for (const place of locationsOf(violation)) found.set(place, await find(place).catch(() => undefined));
  const location = await usersLocation(violation, (place) => Promise.resolve(found.get(place)));
  const { firstSeen } = violation;
  const moved = location !== violation.location &&
    firstSeen?.location && { firstSeen: { ...firstSeen, location } };
  return withLocations({ ...violation, location, ...moved }, (place) => found.get(place) ?? place);
}
