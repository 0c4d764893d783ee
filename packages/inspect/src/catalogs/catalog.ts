import { entryOf } from '../../../core/src/index.ts';
import type { ForeignKey, IdKind, TableModel } from '../../../database/src/index.ts';

/** A foreign key as the database declares it. */
export interface DeclaredKey extends Pick<ForeignKey, 'conversions' | 'matchFull'> {
  columns: string[];
  /** As `CatalogTable.name` has it. */
  parentName: string;
  /** Empty for a key that names only the table, and so means its primary key. */
  parentColumns: string[];
}

/** A table as the database's catalog describes it. Its name has its schema where a statement would need that. */
export interface CatalogTable extends TableModel {
  schema: string;
  /** Empty outside the chosen schemas, where a table is read only as a parent. */
  keys: DeclaredKey[];
  /** The sets of columns that a foreign key may point at. Absent where the database itself makes sure of that. */
  uniqueSets?: string[][];
  /** For each of `columns`. */
  kinds: IdKind[];
}

export interface Catalog {
  tables: CatalogTable[];
  /** The schemas that were asked for, or else those in which the connection looks for tables. */
  chosen: string[];
  /** All the schemas that the connection can see, apart from the database's own. */
  existing: string[];
}

export const kindOf = ({ kinds, columns }: CatalogTable, column: string): IdKind =>
  kinds[columns.indexOf(column)]!;

export const unreadableTable = (
  table: Pick<CatalogTable, 'name' | 'stored' | 'schema' | 'source'>,
  unreadable: string,
): CatalogTable => ({ ...table, columns: [], kinds: [], key: [], primaryKey: [], keys: [], unreadable });

/** Groups rows by the values in their first columns. */
export function byFirst<T extends unknown[]>(count: number, rows: readonly T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const row of rows) {
    const key = row.slice(0, count).join('\0');
    entryOf(groups, key, () => []).push(row);
  }
  return groups;
}

/** SQLite ignores case in names, for ASCII letters only. */
export const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

/** The one of `names` that `name` means. */
export function spelling(names: readonly string[], name: string): string | undefined {
  return names.find((other) => other === name) ?? names.find((other) => fold(other) === fold(name));
}
