import type { SourceLocation, Violation } from '../../core/src/index.ts';
import type { CodeFrame } from './types.ts';

const CONTEXT_LINES = 2;
const MAX_LINE_LENGTH = 300;

export function cutCodeFrame(text: string, location: SourceLocation): CodeFrame {
  const firstLine = Math.max(1, location.line - CONTEXT_LINES);
  const lines = text.split(/\r\n|\r|\n/).slice(firstLine - 1, location.line + CONTEXT_LINES);
  return { location, firstLine, lines: lines.map((line) => line.slice(0, MAX_LINE_LENGTH)) };
}

/** A copy of a violation in which each place that it names has gone through `map`. */
function withLocations(violation: Violation, map: (location: SourceLocation) => SourceLocation): Violation {
  const moved = <T extends { location?: SourceLocation }>(item: T): T =>
    item.location ? { ...item, location: map(item.location) } : item;
  const copy = { ...moved(violation) };
  if (copy.ruleLocation) copy.ruleLocation = map(copy.ruleLocation);
  if (copy.write) copy.write = moved(copy.write);
  for (const key of ['leak', 'firstSeen', 'lastHeld'] as const) if (copy[key]) copy[key] = moved(copy[key]);
  if (copy.changes) copy.changes = copy.changes.map(moved);
  if (copy.stack) copy.stack = copy.stack.map(map);
  return copy;
}

/** Every place that a violation names. */
export function locationsOf(violation: Violation): SourceLocation[] {
  const locations: SourceLocation[] = [];
  withLocations(violation, (location) => (locations.push(location), location));
  return locations;
}

/** The violation with its places in the original source, as far as `find` knows them. */
export async function inOriginalSource(
  violation: Violation,
  find: (location: SourceLocation) => Promise<SourceLocation | undefined>,
): Promise<Violation> {
  const found = new Map<SourceLocation, SourceLocation | undefined>();
  for (const location of locationsOf(violation))
    found.set(location, await find(location).catch(() => undefined));
  return withLocations(violation, (location) => found.get(location) ?? location);
}
