import type { Knex } from 'knex';
import type { Selection, Sql } from '../sql.ts';

export type Row = Record<string, unknown>;
export type KnexQuery = Knex.QueryBuilder | Knex.Raw;

export type IdKind = 'integer' | 'text' | 'uuid' | 'other';

/** An id in a statement, with the kind of its column. */
export interface IdValue {
  value: Sql;
  kind: IdKind;
}

/** How to read and write many integer links in one row. A driver spends more on a row than the database does. */
export interface Packing {
  /** Aggregates a column into a comma-separated list. */
  numbers(column: string): string;
  /** Aggregates a column into a JSON array. */
  texts(column: string): string;
  /** A table with `column1` to `column3`. */
  table(rows: readonly number[][]): string;
}

/** All that differs from one database to another, apart from the catalogs that `inspect` reads. */
export interface Dialect {
  name: 'sqlite' | 'postgres' | 'mysql' | 'portable';

  // Text of statements

  quote(name: string): string;
  /** Quoted text, with any `?` in it kept from becoming a placeholder. */
  escapeMarks(text: string): string;
  asText(value: Sql): Sql;
  /** Text in a form that equals only the very same characters. Absent where all text does. */
  exactText?(value: Sql): Sql;
  /** The operator for a pattern that ignores case. */
  like: Sql;
  /** The aggregate for the lowest value of a column of any type, as a knex template. */
  lowest: string;
  /** A column as a bare value: it takes the type of what it is compared with, and no index on it is used. */
  bare: (column: Sql) => Sql;
  /** The condition that two ids are equal, in a form that can use an index on the first. */
  sameId(indexed: IdValue, other: IdValue): Sql;
  /** A quicker way than `in (…)` to say that `??` is one of many integers, with its further bindings. */
  amongIntegers?(ids: readonly number[]): [template: string, ...bindings: string[]] | undefined;
  /** A long list of ids is taken for scattered, and the whole table scanned, unless their range is given too. */
  scansForLongLists?: boolean;
  packing?: Packing;
  maxBindings: number;

  // Values

  /** The rows in a response to raw SQL. */
  rowsOf(response: unknown): Row[];
  /** Reads a query so that integers past 2^53 in these columns are exact. */
  readExactly?(
    knex: Knex,
    query: KnexQuery,
    columns: string[],
    read: (query: KnexQuery) => Promise<Row[]>,
  ): Promise<Row[]>;
  /** Any column may hold any type, and there is none for dates. */
  looseTypes?: boolean;
  /** Text is not compared with another type unless it is cast, and the case of a name counts. */
  strictTypes?: boolean;
  /** How an insert gives its ids: from knex's statement, from one that we spell out, or only the first. */
  insertedIds: 'returning' | 'spelt out' | 'first only';
  /** The collation for the names in a new link table, where the default ignores case. */
  nameCollation?: string;

  // Transactions

  /** The database is a library in this process: it has one writer, and a statement may block the event loop. */
  inProcess?: boolean;
  /** A failed statement dooms its transaction. */
  failureAborts?: boolean;
  /** Only a locking read sees what was committed after the transaction began. */
  readsFromSnapshot?: boolean;
  /** An update may read its own table in a subquery. */
  updatesFromItself: boolean;
  transactionConfig?: Knex.TransactionConfig;
  /** Locks the selected rows against deletion and against other linkers. */
  lock(query: Knex.QueryBuilder): Knex.QueryBuilder;

  // Catalog

  /** A table's columns: name, type, default, and whether the user's role sees only some of its rows. */
  columnsOf?(table: string, schema: string | undefined): Selection;
  /** The first column of each of a table's indexes. Needed only where checks run in slices. */
  indexedColumns?(table: string, schema: string | undefined): Selection;
  /**
   * What lets a statement write beyond the table that it names: each row is a table or function, and the action
   * that spreads (`insert`, `update`, `delete`, `any`, or `call` for a function).
   */
  sideEffects?: Selection;
}
