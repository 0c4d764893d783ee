import type { TableModel } from '../../database/src/index.ts';

/** A foreign key as the database declares it. */
export interface DeclaredKey {
  columns: string[];
  parentName: string;
  /** Empty for a key that names only the table, and so means its primary key. */
  parentColumns: string[];
}

/** A table as the database's catalog describes it. */
export interface CatalogTable extends TableModel {
  keys: DeclaredKey[];
  /** The sets of columns that a foreign key may point at. Absent where the database itself makes sure of that. */
  uniqueSets?: string[][];
  textColumns: string[];
}
