import type { Database, SqlValue } from 'sql.js';
import { readRow, toSqlValue } from './values.ts';

export type Row = Record<string, unknown>;

const ONLY_COMMENTS = /^(?:[\s;]|--.*$|\/\*[^]*?(?:\*\/|(?![^])))*(?![^])/my;

function isBlank(sql: string): boolean {
  ONLY_COMMENTS.lastIndex = 0;
  return !sql || ONLY_COMMENTS.test(sql);
}

/** Runs SQL and gives the last statement's rows. sql.js alone would drop every statement but the first. */
export function execute(database: Database, sql: string, bindings: readonly unknown[] = []): Row[] {
  let rows: Row[] = [];
  for (let rest = sql; !isBlank(rest);) {
    const statement = database.prepare(rest);
    try {
      rest = rest.slice(statement.getSQL().length);
      if (bindings.length && !isBlank(rest))
        throw new Error('Several statements in one query cannot take bindings');
      if (bindings.length) statement.bind(bindings.map(toSqlValue) as SqlValue[]);
      rows = [];
      let names: string[] | undefined;
      while (statement.step()) {
        names ??= statement.getColumnNames();
        const values = readRow(statement);
        const row: Row = {};
        for (let index = 0; index < names.length; index++) row[names[index]!] = values[index];
        rows.push(row);
      }
    } finally {
      statement.free();
    }
  }
  return rows;
}

/** Differs from an earlier stamp if the database may have changed since. */
export function changeStamp(database: Database): string {
  const versions = 'pragma_schema_version, pragma_user_version, pragma_application_id';
  return JSON.stringify(execute(database, `select total_changes(), * from ${versions}`));
}

export function inTransaction(database: Database): boolean {
  // sql.js does not expose sqlite3_get_autocommit.
  try {
    database.run('BEGIN; COMMIT');
    return false;
  } catch {
    return true;
  }
}
