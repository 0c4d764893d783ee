import type { Database, SqlJsStatic } from 'sql.js';
import { announce, createViolation, messageOf, nextId } from '../../core/src/index.ts';
import { loadSqlJs } from '../../database/src/index.ts';
import { changeStamp, execute, inTransaction, type Row } from './execute.ts';
import { headerProblem } from './file-header.ts';
import { refuseCascadingRebuild } from './rebuild-guard.ts';
import { withCode } from './sqlite-error.ts';
import { openStorage, type Storage } from './storage.ts';

/** Options of `sqljs`. */
export interface SqlJsOptions {
  /** The bytes of a SQLite file to start from. With `persist`, used only when nothing is stored yet. */
  data?: Uint8Array | ArrayBuffer;
  /** Keeps committed data in IndexedDB under this name. */
  persist?: string;
  /** Where to fetch sql.js's wasm from, in place of the bundled copy. */
  wasmUrl?: string;
  /** How long a query waits for a transaction that does nothing, before it fails. Default 3000. */
  idleTransactionMs?: number;
}

let engine: Promise<SqlJsStatic> | undefined;

/** Loads sql.js, once. Calling it early lets that overlap other work. */
export function loadEngine(wasmUrl?: string): Promise<SqlJsStatic> {
  return (engine ??= loadSqlJs(wasmUrl).catch((cause: unknown) => {
    engine = undefined;
    throw new Error(`sql.js could not be loaded: ${messageOf(cause)}`, { cause });
  }));
}

async function openDatabase(bytes: Uint8Array | undefined, wasmUrl: string | undefined): Promise<Database> {
  const problem = bytes?.length ? headerProblem(bytes) : undefined;
  if (problem) throw new Error(`The file ${problem}.`);
  const database = new (await loadEngine(wasmUrl)).Database(bytes);
  database.run('PRAGMA foreign_keys = ON');
  return database;
}

/** The one connection to a sql.js database. */
export class Connection {
  readonly __knexUid = nextId();
  __knexTxId?: string;
  readonly database: Database;
  /** When the last statement ended, or Infinity during one. */
  lastActive = 0;
  private readonly storage: Storage | undefined;
  private readonly name: string | undefined;
  private savedState = '';

  private constructor(database: Database, storage: Storage | undefined, name: string | undefined) {
    this.database = database;
    this.storage = storage;
    this.name = name;
  }

  static async open({ data, persist, wasmUrl }: SqlJsOptions): Promise<Connection> {
    const storage = persist === undefined ? undefined : await openStorage(persist);
    try {
      // A plain view: sql.js copies with `slice`, which on a Buffer would share the caller's memory.
      const given =
        data &&
        (ArrayBuffer.isView(data)
          ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
          : new Uint8Array(data));
      const connection = new Connection(
        await openDatabase(storage?.bytes ?? given, wasmUrl),
        storage,
        persist,
      );
      if (storage?.bytes) {
        connection.savedState = changeStamp(connection.database);
        storage.bytes = undefined;
      } else if (storage && given) await connection.save(storage);
      return connection;
    } catch (error) {
      storage?.close();
      throw error;
    }
  }

  async query(sql: string, bindings?: readonly unknown[]): Promise<Row[]> {
    this.lastActive = Infinity;
    try {
      refuseCascadingRebuild(this.database, sql);
      return execute(this.database, sql, bindings);
    } catch (error) {
      // After a failed COMMIT SQLite keeps the transaction open, but knex takes it as ended.
      if (sql === 'COMMIT;' && inTransaction(this.database)) this.database.run('ROLLBACK');
      throw withCode(error);
    } finally {
      if (this.storage && !/^\s*select\b[^;]*$/i.test(sql)) await this.save(this.storage);
      this.lastActive = performance.now();
    }
  }

  close(): void {
    this.database.close();
    this.storage?.close();
  }

  /** Awaited by the statement that commits, so that a reload right after it loses nothing. */
  private async save(storage: Storage): Promise<void> {
    try {
      if (inTransaction(this.database)) return;
      const state = changeStamp(this.database);
      if (state === this.savedState) return;
      await storage.save(this.database.export());
      this.savedState = state;
    } catch (error) {
      const message = `The database "${this.name}" could not be saved: ${messageOf(error) || (error as Error).name}. Its changes are only in memory until a later save succeeds.`;
      announce(createViolation({ kind: 'data', subject: `sqljs ${this.name}`, message }));
    }
  }
}
