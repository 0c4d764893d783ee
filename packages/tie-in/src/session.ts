import type { Knex } from 'knex';
import { chunk, max, min } from 'lodash-es';
import {
  bindsBigInt,
  clientOf,
  dialectOf,
  exactRows,
  hasType,
  ident,
  markQuery,
  QUIET,
  storedName,
  toRaw,
  toUtcText,
  withoutPostProcessing,
  type Call,
  type Dialect,
  type KnexQuery,
  type Side,
} from '../../database/src/index.ts';
import type { Row } from './component.ts';
import type { Registry } from './registry.ts';
import { inSavepoint } from './savepoint.ts';
import type { Table } from './table.ts';

const DEADLOCK_ATTEMPTS = 4;
/** From this many on, integer ids are sent as text instead of being bound one by one. */
export const MANY_IDS = 20;
const LONG_LIST = 500;
const ID_KEY = /^(id|(source|target|near|far)_id|(group|total)\d+)$/;

function isDeadlock(error: unknown): boolean {
  const { code } = error as { code?: string };
  return code === '40P01' || code === 'ER_LOCK_DEADLOCK';
}

/** The queries of one tie-in call. */
export class Session {
  readonly db: Knex;
  readonly registry: Registry;
  readonly maxRecords: number;
  readonly dialect: Dialect;
  readonly call: Call;
  readonly isSqlJs: boolean;

  constructor(db: Knex, registry: Registry, maxRecords: number, call: Call) {
    this.db = db;
    this.registry = registry;
    this.maxRecords = maxRecords;
    this.call = call;
    this.dialect = dialectOf(db);
    this.isSqlJs = clientOf(db).driverName === 'sqljs';
  }

  /** How links may be read and written many to a row, if they may. */
  get packing(): Dialect['packing'] {
    return this.registry.textIds || this.registry.rel.isRenamed ? undefined : this.dialect.packing;
  }

  /** Whether queries can run side by side. A transaction has one connection, and so has SQLite. */
  get isPooled(): boolean {
    return !this.db.isTransaction && !this.dialect.inProcess;
  }

  from(table: Table): Knex.QueryBuilder {
    return this.db(table.sqlName);
  }

  async run<T>(query: KnexQuery, label: Call | typeof QUIET = this.call): Promise<T> {
    markQuery(query, label);
    if (!this.isSqlJs) this.adaptBindings(query);
    return (await withoutPostProcessing(query)) as T;
  }

  /** Runs a select whose columns are `keys`, and gives its rows under those keys, with exact ids. */
  async read(query: KnexQuery, keys: readonly string[], label?: typeof QUIET): Promise<Row[]> {
    const stored = keys.map((key) => storedName(this.db, key));
    const ids = stored.filter((_, index) => ID_KEY.test(keys[index]!));
    const rows = await exactRows(this.db, query, ids, (again) => this.run<Row[]>(again, label));
    if (!rows.length || keys.every((key, index) => key === stored[index] && key in rows[0]!)) return rows;
    // SQLite gives a column under the spelling that it was declared with.
    const given = Object.keys(rows[0]!);
    const found = stored.map((name) =>
      given.includes(name) ? name : given.find((other) => other.toLowerCase() === name.toLowerCase())!,
    );
    return rows.map((row) => Object.fromEntries(keys.map((key, index) => [key, row[found[index]!]])));
  }

  /** Selects the same columns with each query in turn, and joins the rows. */
  async readAll(
    queries: readonly Knex.QueryBuilder[],
    keys: readonly string[],
    label?: typeof QUIET,
  ): Promise<Row[]> {
    let rows: Row[] = [];
    for (const query of queries) rows = rows.concat(await this.read(query.select(keys), keys, label));
    return rows;
  }

  /** Runs writes one after another, and adds up the rows that they affected. */
  async writeAll(queries: readonly Knex.QueryBuilder[]): Promise<number> {
    let count = 0;
    for (const query of queries) count += await this.run<number>(query);
    return count;
  }

  /** Runs `work` in a transaction, or in a savepoint of the caller's, so that a failure undoes all of it. */
  async atomically<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const inside = async (trx: Knex): Promise<T> => {
      const session = new Session(trx, this.registry, this.maxRecords, this.call);
      // SQLite waits for another process's lock only if the transaction has not read yet. So it writes first.
      if (this.dialect.inProcess && !this.isSqlJs)
        await session.run(session.from(this.registry.rel).whereRaw('0').del(), QUIET);
      return work(session);
    };
    if (this.db.isTransaction) return inSavepoint(this.db, inside);
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.db.transaction(inside, { ...this.dialect.transactionConfig });
      } catch (error) {
        if (attempt === DEADLOCK_ATTEMPTS || !isDeadlock(error)) throw error;
      }
    }
  }

  /** Makes a read of links see the latest, where a plain one would see the transaction's snapshot. */
  latest(query: Knex.QueryBuilder): Knex.QueryBuilder {
    return this.dialect.readsFromSnapshot ? query.forUpdate() : query;
  }

  /** Splits ids so that `lists` such lists fit in one statement. */
  chunks<T>(ids: readonly T[], lists = 1): T[][] {
    return chunk(ids, Math.floor(this.dialect.maxBindings / lists));
  }

  /** Adds `column in (…)`. Many integers go as one piece of text, which is safe and far quicker than binding each. */
  whereIn(query: Knex.QueryBuilder, column: string, ids: readonly unknown[]): Knex.QueryBuilder {
    if (ids.length < MANY_IDS || !ids.every(Number.isSafeInteger))
      return query.whereIn(column, ids as Knex.Value[]);
    const [template, ...bindings] = this.dialect.amongIntegers?.(ids as number[]) ?? [
      `?? in (${ids.join()})`,
    ];
    return query.whereRaw(template, [column, ...bindings]);
  }

  /** Adds the condition that a link has this very type. */
  whereType(query: Knex.QueryBuilder, type: string | null): Knex.QueryBuilder {
    if (!this.dialect.exactText) return query.where('type', type);
    return query.where(toRaw(this.db, hasType(this.db, type, ident(storedName(this.db, 'type')))));
  }

  /** Ids in the form that the link table stores. */
  linkIds(ids: readonly unknown[]): readonly unknown[] {
    return this.registry.textIds ? ids.map(String) : ids;
  }

  /** An id column in a form that compares with the link table's. */
  linkIdColumn(column: string): Knex.Raw {
    return this.db.raw(this.dialect.strictTypes && this.registry.textIds ? 'cast(?? as text)' : '??', [
      column,
    ]);
  }

  /** The rows with these ids, in as many queries as their number needs. */
  rowsOf(table: Table, ids: readonly unknown[]): Knex.QueryBuilder[] {
    return this.chunks(ids).map((some) => this.whereIn(this.from(table), 'id', some));
  }

  /** The links of some records on one side, in as many queries as their number needs. */
  linksOf(side: Side, table: Table, ids: readonly unknown[]): Knex.QueryBuilder[] {
    return this.chunks(this.linkIds(ids)).map((some) => {
      const query = this.from(this.registry.rel).where(`${side}_comp`, table.name);
      if (this.dialect.scansForLongLists && some.length >= LONG_LIST && some.every(Number.isSafeInteger)) {
        query.whereBetween(`${side}_id`, [min(some as number[])!, max(some as number[])!]);
      }
      return this.whereIn(query, `${side}_id`, some);
    });
  }

  /** SQLite's drivers bind a Date as a number, which does not compare with CURRENT_TIMESTAMP's text. */
  private adaptBindings(query: KnexQuery): void {
    const adapt = (value: unknown): unknown => {
      if (typeof value === 'bigint') return bindsBigInt(this.db) ? value : String(value);
      return value instanceof Date && this.dialect.looseTypes ? toUtcText(value) : value;
    };
    const compile = query.toSQL.bind(query);
    query.toSQL = () => {
      const compiled = compile();
      compiled.bindings = compiled.bindings.map(adapt) as Knex.Value[];
      return compiled;
    };
  }
}
