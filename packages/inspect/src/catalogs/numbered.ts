import { sql, type Sql } from '../../../database/src/index.ts';

/** Identifies the rows of a view, or of a table with no key, by their position. */
export function numbered(table: Sql): { source: Sql; key: string[] } {
  return {
    source: sql`(select row_number() over () as holdfast_row, n.* from ${table} n)`,
    key: ['holdfast_row'],
  };
}
