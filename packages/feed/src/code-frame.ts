import type { SourceLocation, Violation } from '../../core/src/index.ts';
import type { CodeFrame } from './types.ts';

const CONTEXT_LINES = 2;
const MAX_LINE_LENGTH = 300;

export function cutCodeFrame(text: string, location: SourceLocation): CodeFrame {
  const firstLine = Math.max(1, location.line - CONTEXT_LINES);
  const lines = text.split(/\r\n|\r|\n/).slice(firstLine - 1, location.line + CONTEXT_LINES);
  return { location, firstLine, lines: lines.map((line) => line.slice(0, MAX_LINE_LENGTH)) };
}

/** Every place that a violation names. */
export function locationsOf({
  location,
  ruleLocation,
  leak,
  firstSeen,
  lastHeld,
  stack = [],
}: Violation): SourceLocation[] {
  return [location, ruleLocation, leak?.location, firstSeen?.location, lastHeld?.location, ...stack].flatMap(
    (item) => item ?? [],
  );
}
