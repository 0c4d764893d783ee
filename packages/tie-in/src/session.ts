import type { Knex } from 'knex';
import { chunk, max, min } from 'lodash-es';
import {
  clientOf,
  familyOf,
  markQuery,
  toUtcText,
  type Family,
  type QueryLabel,
} from '../../database/src/index.ts';
import type { Registry } from './registry.ts';
import { withoutPostProcessing, type Table } from './table.ts';

const DEADLOCK_ATTEMPTS = 4;
/** From this many on, integer ids are sent as text instead of being bound one by one. */
export const MANY_IDS = 20;
const MAX_INT32 = 2 ** 31 - 1;
const LONG_LIST = 500;

function isDeadlock(error: unknown): boolean {
  const { code } = error as { code?: string };
  return code === '40P01' || code === 'ER_LOCK_DEADLOCK';
}

/** Other SQLite drivers bind a Date as a number, which does not compare with CURRENT_TIMESTAMP's text. */
function bindDatesAsText(query: Knex.QueryBuilder | Knex.Raw): void {
  const compile = query.toSQL.bind(query);
  query.toSQL = () => {
    const compiled = compile();
    compiled.bindings = compiled.bindings.map((value) => (value instanceof Date ? toUtcText(value) : value));
    return compiled;
  };
}

/** The queries of one tie-in call. */
export class Session {
  readonly db: Knex;
  readonly registry: Registry;
  readonly maxRecords: number;
  readonly family: Family;
  /** The most bindings in one statement: under SQLite's 32,766, and for other dialects under Oracle's 1,000. */
  readonly maxBindings: number;
  private readonly label: QueryLabel;

  constructor(db: Knex, registry: Registry, maxRecords: number, label: QueryLabel) {
    this.db = db;
    this.registry = registry;
    this.maxRecords = maxRecords;
    this.label = label;
    this.family = familyOf(db);
    this.maxBindings = this.family === 'other' ? 900 : 30_000;
  }

  /** Whether links may be read and written many to a row, in SQL that only these databases share. */
  get packsIds(): boolean {
    return (this.family === 'sqlite' || this.family === 'postgres') && !this.registry.textIds;
  }

  /** Whether queries can run side by side. A transaction has one connection, and so has SQLite. */
  get isPooled(): boolean {
    return !this.db.isTransaction && this.family !== 'sqlite';
  }

  from(table: Table): Knex.QueryBuilder {
    return this.db(table.sqlName);
  }

  async run<T>(query: Knex.QueryBuilder | Knex.Raw): Promise<T> {
    if (this.label) markQuery(query, this.label);
    if (this.family === 'sqlite' && clientOf(this.db).driverName !== 'sqljs') bindDatesAsText(query);
    return (await withoutPostProcessing(query)) as T;
  }

  /** Runs `work` in a transaction, or in a savepoint of the caller's, so that a failure undoes all of it. */
  async atomically<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const nested = this.db.isTransaction;
    // MySQL's default level locks the gaps between rows too, which deadlocks writers of unrelated links.
    const config =
      !nested && this.family === 'mysql' ? { isolationLevel: 'read committed' as const } : undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.db.transaction(
          (trx) => work(new Session(trx, this.registry, this.maxRecords, this.label)),
          config,
        );
      } catch (error) {
        if (nested || attempt === DEADLOCK_ATTEMPTS || !isDeadlock(error)) throw error;
      }
    }
  }

  /** Locks the selected rows against deletion and against other linkers. SQLite has one writer anyway. */
  lock(query: Knex.QueryBuilder): Knex.QueryBuilder {
    if (this.family === 'sqlite') return query;
    return this.family === 'postgres' ? query.forNoKeyUpdate() : query.forUpdate();
  }

  /** Splits ids so that `lists` such lists fit in one statement. */
  chunks<T>(ids: readonly T[], lists = 1): T[][] {
    return chunk(ids, Math.floor(this.maxBindings / lists));
  }

  /** Adds `column in (…)`. Many integers go as one piece of text, which is safe and far quicker than binding each. */
  whereIn(query: Knex.QueryBuilder, column: string, ids: readonly unknown[]): Knex.QueryBuilder {
    if (ids.length < MANY_IDS || !ids.every(Number.isSafeInteger))
      return query.whereIn(column, ids as Knex.Value[]);
    // The plus sign lets the values take the column's type, as those of a list do.
    if (this.family === 'sqlite' && ids.length >= LONG_LIST)
      return query.whereRaw('?? in (select +value from json_each(?))', [column, JSON.stringify(ids)]);
    // PostgreSQL reads one array sooner than a long list, but refuses it if an id is too large for the column.
    const asArray = this.family === 'postgres' && ids.every((id) => Math.abs(id as number) <= MAX_INT32);
    const list = asArray ? `= any('{${ids.join()}}')` : `in (${ids.join()})`;
    return query.whereRaw(`?? ${list}`, [column]);
  }

  /** Ids in the form that the link table stores. */
  linkIds(ids: readonly unknown[]): readonly unknown[] {
    return this.registry.textIds ? ids.map(String) : ids;
  }

  /** An id column in a form that compares with the link table's. */
  linkIdColumn(column: string): Knex.Raw {
    return this.db.raw(this.family === 'postgres' && this.registry.textIds ? 'cast(?? as text)' : '??', [
      column,
    ]);
  }

  /** The rows with these ids, in as many queries as their number needs. */
  rowsOf(table: Table, ids: readonly unknown[]): Knex.QueryBuilder[] {
    return this.chunks(ids).map((some) => this.whereIn(this.from(table), 'id', some));
  }

  /** The links of some records on one side, in as many queries as their number needs. */
  linksOf(side: 'source' | 'target', table: Table, ids: readonly unknown[]): Knex.QueryBuilder[] {
    return this.chunks(this.linkIds(ids)).map((some) => {
      const query = this.from(this.registry.rel).where(`${side}_comp`, table.name);
      // PostgreSQL takes a long list for scattered and scans the whole table. The range shows when it is not.
      if (this.family === 'postgres' && some.length >= LONG_LIST && some.every(Number.isSafeInteger)) {
        query.whereBetween(`${side}_id`, [min(some as number[])!, max(some as number[])!]);
      }
      return this.whereIn(query, `${side}_id`, some);
    });
  }

  /** Runs queries one after another, and joins their results. */
  async runAll<T>(queries: readonly Knex.QueryBuilder[]): Promise<T[]> {
    let results: T[] = [];
    for (const query of queries) results = results.concat(await this.run<T | T[]>(query));
    return results;
  }

  /** Runs writes one after another, and adds up the rows that they affected. */
  async countAll(queries: readonly Knex.QueryBuilder[]): Promise<number> {
    return (await this.runAll<number>(queries)).reduce((sum, count) => sum + count, 0);
  }
}
