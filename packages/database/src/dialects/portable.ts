import { sql } from '../sql.ts';
import type { Dialect, Row } from './dialect.ts';

export const quoteWith =
  (mark: string) =>
  (name: string): string =>
    mark + name.replaceAll(mark, mark + mark) + mark;

/** Standard SQL: what knex's other databases get, and what the three known ones start from. */
export const portable: Dialect = {
  name: 'portable',
  quote: quoteWith('"'),
  escapeMarks: (text) => text,
  asText: (value) => sql`cast(${value} as text)`,
  like: sql`like`,
  lowest: 'min(:column:)',
  bare: (column) => column,
  sameId: (indexed, other) => sql`${indexed.value} = ${other.value}`,
  // Under Oracle's 1,000.
  maxBindings: 900,
  rowsOf: (response) => response as Row[],
  insertedIds: 'returning',
  updatesFromItself: true,
  lock: (query) => query.forUpdate(),
};
