import type { Operation, Preview, SourceLocation, Violation, Write } from './violation.ts';

export function previewText(value: Preview): string {
  return typeof value === 'object' && value ? value.text : (JSON.stringify(value) ?? 'undefined');
}

export function locationText({ file, line, column }: SourceLocation): string {
  return `${file}:${line}:${column}`;
}

/** A line that cannot steer a terminal, whatever the data in it. */
export function printable(line: string): string {
  return line.replace(/\p{Cc}/gu, (code) => `\\x${code.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** What is known of a violation beyond its message and its own line, one fact a line. */
export function factsOf(violation: Violation): string[] {
  const { location, write, leak, firstSeen, lastHeld, reads, skippedChecks, ruleLocation } = violation;
  const { cause, possibleCauses = [] } = violation;
  const at = (place: SourceLocation | undefined): string =>
    place ? ` at ${place.file === location?.file ? `line ${place.line}` : locationText(place)}` : '';
  const operation = ({ name, location: place }: Operation): string => name + at(place);
  const change = ({ path, before, after, location: place }: Write): string =>
    `${path}, from ${previewText(before)} to ${previewText(after)}${place ? `,${at(place)}` : ''}`;

  function when(seen: Operation): (string | undefined)[] {
    if (violation.blame === 'callee') return [`broken by ${operation(seen)}: the rule held as it began`];
    if (violation.changedBetween && lastHeld)
      return [`changed between ${operation(lastHeld)} and ${operation(seen)}`];
    return [`first seen after ${operation(seen)}`, lastHeld && `last held after ${operation(lastHeld)}`];
  }

  return [
    write && `written: ${change(write)}`,
    leak && `through a reference ${leak.handedIn ? 'given to' : 'from'} ${operation(leak)}`,
    ...(firstSeen ? when(firstSeen) : []),
    skippedChecks && `the budget skipped ${skippedChecks} of the checks in that span`,
    ...(violation.possibleWrites ?? []).map((each) => `possibly broken by: ${change(each)}`),
    ...(violation.changes ?? []).map((each) => `changed: ${change(each)}`),
    reads && `the rule read: ${reads.map(({ path, value }) => `${path} = ${previewText(value)}`).join(', ')}`,
    ...(cause ? [cause] : possibleCauses).map(
      ({ sql, location: place }) => `${cause ? '' : 'possibly '}caused${at(place)} by: ${sql.slice(0, 200)}`,
    ),
    (violation.kind === 'invariant' || cause) && ruleLocation && `the rule is${at(ruleLocation)}`,
    violation.request && `during ${violation.request.name}`,
    violation.note,
  ].filter((line) => typeof line === 'string');
}

/** A violation as a few lines of text, for consoles and test reports. */
export function explain(violation: Violation): string {
  const { kind, subject, message, location } = violation;
  const place = location ? [`at ${locationText(location)}`] : [];
  return [`${kind} of ${subject}: ${message}`, ...place, ...factsOf(violation).map(printable)].join('\n  ');
}
