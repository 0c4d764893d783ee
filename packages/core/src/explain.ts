import type { Preview, SourceLocation, Violation } from './violation.ts';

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

/** A violation as a few lines of text, for consoles and test reports. */
export function explain(violation: Violation): string {
  const { kind, subject, message, location, write, leak, firstSeen, lastHeld, note } = violation;
  return [
    `${kind} of ${subject}: ${message}`,
    location && `at ${locationText(location)}`,
    write && `written: ${write.path}, from ${previewText(write.before)} to ${previewText(write.after)}`,
    leak && `through a reference from ${leak.name}`,
    firstSeen && `first seen after ${firstSeen.name}`,
    lastHeld && `last held after ${lastHeld.name}`,
    note,
  ]
    .filter(Boolean)
    .join('\n  ');
}
