import type { Database } from 'sql.js';
import { cellText } from '../../packages/database/src/index.ts';
import { inTransaction, readRow } from '../../packages/sqljs/src/index.ts';

const MAX_ROWS = 200;

export interface StatementResult {
  sql: string;
  columns: string[];
  rows: string[][];
  /** Whether there were more rows than are given. */
  cut: boolean;
  changes?: number;
  durationMs: number;
}

/** Runs a script a statement at a time. `afterEach` is awaited between them, so it can save what was committed. */
export async function runStatements(
  database: Database,
  script: string,
  afterEach: (result: StatementResult) => Promise<void>,
): Promise<void> {
  try {
    for (const statement of database.iterateStatements(script)) {
      const start = performance.now();
      const sql = statement.getSQL().trim();
      const columns = statement.getColumnNames();
      const rows: string[][] = [];
      try {
        while (rows.length <= MAX_ROWS && statement.step())
          rows.push(readRow(statement).map((value, index) => cellText(columns[index]!, value)));
      } finally {
        statement.reset();
      }
      const changes = /^(--.*\n|\s)*(insert|update|delete|replace)\b/i.test(sql)
        ? database.getRowsModified()
        : undefined;
      await afterEach({
        sql,
        columns,
        rows: rows.slice(0, MAX_ROWS),
        cut: rows.length > MAX_ROWS,
        changes,
        durationMs: performance.now() - start,
      });
    }
    if (inTransaction(database))
      throw new Error('The transaction was rolled back, because the script did not end it. Add COMMIT.');
  } finally {
    // Left open, it would show uncommitted rows in the graph.
    if (inTransaction(database)) database.run('ROLLBACK');
  }
}
