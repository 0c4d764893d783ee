import type { Database } from 'sql.js';
import { execute } from './execute.ts';

const DROP_TABLE = /^DROP TABLE "(.+)";?$/;
const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/**
 * knex alters a SQLite table by copying it and dropping the original, with foreign keys off. Inside a transaction
 * they cannot be switched off, so the drop would cascade. This refuses such a drop.
 */
export function refuseCascadingRebuild(database: Database, sql: string): void {
  const table = DROP_TABLE.exec(sql)?.[1];
  if (table === undefined || !execute(database, 'PRAGMA foreign_keys')[0]?.foreign_keys) return;
  if (!execute(database, "select 1 from sqlite_schema where name like '_knex_temp_alter%'").length) return;
  const keys = execute(
    database,
    `select s.name, k."from" from sqlite_schema s, pragma_foreign_key_list(s.name) k
     where s.type = 'table' and k."table" = ? collate nocase and k.on_delete not in ('NO ACTION', 'RESTRICT')`,
    [table],
  ) as { name: string; from: string }[];
  const atRisk = keys.find(
    ({ name, from }) =>
      execute(database, `select 1 from ${quote(name)} where ${quote(from)} is not null limit 1`).length,
  );
  if (atRisk) {
    throw new Error(
      `Altering "${table}" inside a transaction would delete or change the rows of "${atRisk.name}" that refer to it. ` +
        'Alter it outside a transaction (in a migration, export config = { transaction: false }).',
    );
  }
}

/** Drops columns with SQLite's own ALTER TABLE, and returns false, with nothing changed, where that cannot. */
export function dropColumnsInPlace(database: Database, table: string, columns: readonly string[]): boolean {
  database.run('SAVEPOINT drop_columns');
  try {
    for (const column of columns) database.run(`ALTER TABLE ${quote(table)} DROP COLUMN ${quote(column)}`);
    return true;
  } catch {
    database.run('ROLLBACK TO drop_columns');
    return false;
  } finally {
    database.run('RELEASE drop_columns');
  }
}
