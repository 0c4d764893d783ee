import type { IdKind } from './dialects/index.ts';
import type { Sql } from './sql.ts';

export interface TableModel {
  /** The name that people see: a component's, or the table's own. */
  name: string;
  /** Its name in the database, without the schema. */
  stored: string;
  /** What to write after `from`. */
  source: Sql;
  /** The same, without the rows of tables that inherit from it. */
  ownRows?: Sql;
  columns: string[];
  /** The columns that identify a row. */
  key: string[];
  /** The declared primary key, which is what people know a row by. */
  primaryKey: string[];
  /** Indexed columns by which it can be read in slices. */
  order?: string[];
  /** The kind of its `id` column. */
  idKind?: IdKind;
  isView?: boolean;
  /** Why the table cannot be read. */
  unreadable?: string;
  /** Row-level security may hide some of its rows. */
  filtered?: boolean;
}

export interface ForeignKey {
  child: TableModel;
  columns: string[];
  parentName: string;
  /** Absent when the table does not exist. */
  parent?: TableModel;
  parentColumns: string[];
  /** For each column, a cast or collation that makes it compare as the parent's does. */
  conversions?: Sql[];
  /** MATCH FULL: a key may be all NULL, but not partly. */
  matchFull?: boolean;
  /** For a key that the database does not declare: the kinds of each pair of columns, which may differ. */
  kinds?: { child: IdKind; parent: IdKind }[];
  /** Values that mean none. */
  ignore?: readonly (string | number)[];
  /** It holds only for the rows of one type, among the `types` that have a parent. */
  when?: { column: string; type: string; types: readonly string[] };
  /** Its parent columns have no index. */
  unindexed?: boolean;
  inferred?: boolean;
  /** Why the key cannot be checked. */
  defect?: string;
}

export type Side = 'source' | 'target';

/** A tie-in link table. */
export interface LinkTable {
  name: string;
  stored: string;
  /** What to write after `from`, to get its columns under their usual names. */
  source: Sql;
  idKind: IdKind;
  /** Whether links can be looked up by each side. */
  indexed: Record<Side, boolean>;
  filtered?: boolean;
  /** The tables that it can link, by the names stored in it. */
  components: Map<string, TableModel>;
}

/** A database as far as the graph and the audit need to know it. */
export interface DatabaseModel {
  tables: TableModel[];
  foreignKeys: ForeignKey[];
  linkTables: LinkTable[];
}

export function idKindOf(type: string): IdKind {
  if (/^uuid/i.test(type)) return 'uuid';
  if (/char|text|uniqueidentifier/i.test(type)) return 'text';
  return /^(tiny|small|medium|big)?int(eger|\d)?\b/i.test(type) ? 'integer' : 'other';
}
