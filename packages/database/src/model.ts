import type { Sql } from './sql.ts';

export interface TableModel {
  /** The name that people see: a component's, or the table's own. */
  name: string;
  /** What to write after `from`. */
  source: Sql;
  columns: string[];
  /** The columns that identify a row. */
  key: string[];
  /** The declared primary key, which is what people know a row by. */
  primaryKey: string[];
  isView?: boolean;
  /** Why the table cannot be read. */
  unreadable?: string;
}

export interface ForeignKey {
  child: TableModel;
  columns: string[];
  parentName: string;
  /** Absent when the table does not exist. */
  parent?: TableModel;
  parentColumns: string[];
  /** Why the key cannot be checked. */
  defect?: string;
}

/** A tie-in link table. */
export interface LinkTable {
  name: string;
  source: Sql;
  /** Whether ids are stored as text. */
  textIds: boolean;
  /** The tables that it can link, by the names stored in it. */
  components: Map<string, TableModel>;
}

/** A database as far as the graph and the audit need to know it. */
export interface DatabaseModel {
  tables: TableModel[];
  foreignKeys: ForeignKey[];
  linkTables: LinkTable[];
}

export const LINK_COLUMNS = ['source_comp', 'source_id', 'target_comp', 'target_id', 'type'] as const;
