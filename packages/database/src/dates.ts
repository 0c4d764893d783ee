/**
 * A Date in the form of SQLite's CURRENT_TIMESTAMP, so that the two compare and sort rightly as text. The fraction
 * is left out when it is zero, or equal instants would differ.
 */
export function toUtcText(date: Date): string {
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= 9999)) {
    throw new RangeError(`SQLite holds Dates from the year 0 to 9999, got ${String(date)}`);
  }
  return date
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');
}

const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;

/** Reads what drivers store for a date and time. Text with no zone is UTC. What is no date comes back as it is. */
export function fromStoredDate(value: unknown): unknown {
  if (typeof value === 'number') return new Date(value);
  const match = typeof value === 'string' && DATE_TIME.exec(value);
  if (!match) return value;
  const date = new Date(`${match[1]}T${match[2] ?? '00:00'}${match[3] ?? 'Z'}`);
  return Number.isNaN(date.getTime()) ? value : date;
}
