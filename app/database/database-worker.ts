import type { Knex } from 'knex';
import { messageOf, nextId, publish } from '../../packages/core/src/index.ts';
import {
  clientOf,
  createKnex,
  createReader,
  MAX_FINDINGS,
  shownSql,
} from '../../packages/database/src/index.ts';
import {
  checkFileSize,
  inspect,
  openFile,
  readModel,
  type AuditSummary,
  type TableReference,
  type Inspection,
} from '../../packages/inspect/src/index.ts';
import {
  changeStamp,
  exportDatabase,
  inTransaction,
  loadEngine,
  sqljs,
  type Connection,
} from '../../packages/sqljs/src/index.ts';
import { flush, send, serve } from '../runner/outbox.ts';
import { runStatements, type StatementResult } from './run-statements.ts';
import { SAMPLE_SQL } from './sample.ts';
import { loadFile, saveFile, type Slot, type StoredFile } from './stored-file.ts';
import {
  countRows,
  listTables,
  readRows,
  type OpenDatabase,
  type Row,
  type RowsQuery,
  type TableInfo,
} from './tables/read-rows.ts';

export interface Progress {
  label: string;
  done: number;
  total: number;
}

export interface FileInfo {
  name: string;
  size: number;
  walMissing: boolean;
}

let open: { knex: Knex; inspection: Inspection; slot: Slot; stored: StoredFile; saved: boolean };
let summary: AuditSummary;
/** Each audit reads this list afresh. */
const accepted: TableReference[] = [];
let browsed: OpenDatabase;
let saving: Promise<unknown> = Promise.resolve();

const progress = (label: string, done: number, total: number): void =>
  send({ type: 'progress', progress: { label, done, total } satisfies Progress });

/** A FileReader, because it tells its progress and, unlike slices or a stream, needs no second copy. */
function readBlob(blob: Blob): Promise<Uint8Array> {
  progress('Reading the file', 0, blob.size);
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onprogress = ({ loaded }) => progress('Reading the file', loaded, blob.size);
    reader.onload = () => resolve(new Uint8Array(reader.result as ArrayBuffer));
    reader.onerror = () => reject(reader.error!);
    reader.readAsArrayBuffer(blob);
  });
}

const inspectAs = (knex: Knex, name: string): Inspection =>
  inspect(knex, {
    name,
    references: accepted,
    audit: false,
    onProgress: (done, total) => progress('Checking references', done, total),
    onSummary: (latest) => (summary = latest),
  });

async function show(slot: Slot, stored: StoredFile, saved: boolean): Promise<FileInfo> {
  const size = stored.file.size + (stored.wal?.size ?? 0);
  checkFileSize(size);
  const [bytes] = await Promise.all([readBlob(stored.file), loadEngine()]);
  const { knex, walMissing } = await openFile(bytes, stored.wal && (await readBlob(stored.wal)));
  // As in SQLite's own shell. The audit shows what a statement broke.
  await knex.raw('pragma foreign_keys = off');
  const inspection = inspectAs(knex, stored.name);
  open = {
    knex,
    inspection,
    slot,
    stored: { ...stored, walMissing: stored.walMissing || walMissing },
    saved,
  };
  flush();
  return { name: stored.name, size, walMissing: open.stored.walMissing };
}

function save(changes: Partial<StoredFile>): Promise<unknown> {
  return (saving = saving.then(async () => {
    const stored = { ...open.stored, ...changes, revision: nextId() };
    try {
      await saveFile(open.slot, stored, open.saved ? open.stored.revision : undefined);
      Object.assign(open, { stored, saved: true });
    } catch (error) {
      const text = `The database could not be kept in this browser: ${messageOf(error) || (error as Error).name}. Download it before you reload or press Stop.`;
      send({ type: 'console', level: 'error', text });
    }
  }));
}

const newFile = (name: string, file: Blob, wal?: Blob): StoredFile => ({
  version: 1,
  name,
  file,
  wal,
  walMissing: false,
  revision: '',
});

const api = {
  /** Opens a file. Nothing is stored until `keep`, so a bad file leaves the kept one alone. */
  openFile: (file: File, wal: File | undefined): Promise<FileInfo> =>
    show('file', newFile(file.name, file, wal), false),

  async openSample(): Promise<FileInfo> {
    const knex = createKnex(sqljs());
    await knex.raw(`pragma foreign_keys = off; ${SAMPLE_SQL}`);
    return show(
      'sample',
      newFile('sample-shop.sqlite', new Blob([(await exportDatabase(knex)) as Uint8Array<ArrayBuffer>])),
      false,
    );
  },

  async openStored(slot: Slot): Promise<FileInfo | undefined> {
    const stored = await loadFile(slot);
    return stored && show(slot, stored, true);
  },

  /** Stores a copy: a File that is stored as it is stops being readable once the file on disk changes. */
  async keep(): Promise<void> {
    if (!open.saved)
      await save({
        file: new Blob([(await exportDatabase(open.knex)) as Uint8Array<ArrayBuffer>]),
        wal: undefined,
      });
  },

  async audit(): Promise<AuditSummary & { uncheckable: number; brokenRows: Map<string, number> }> {
    const violations = await open.inspection.refresh().finally(flush);
    const brokenRows = new Map<string, number>();
    for (const { reference } of violations)
      if (reference) brokenRows.set(reference.table, (brokenRows.get(reference.table) ?? 0) + 1);
    // A failure that names no record says that a check could not be made, or that its list was cut short.
    const cutShort = summary.totals.filter(({ failures }) => failures > MAX_FINDINGS).length;
    return {
      ...summary,
      brokenRows,
      uncheckable: violations.filter(({ records }) => !records).length - cutShort,
    };
  },

  /** Reads the catalog again, for the grid too. */
  async tables(): Promise<TableInfo[]> {
    const { knex } = open;
    const model = await readModel(knex, { references: accepted });
    // Without tie-in's links, which are in no column of a row.
    browsed = { knex, model, reader: createReader(knex, () => ({ ...model, linkTables: [] })) };
    return listTables(model);
  },

  count: (query: RowsQuery): ReturnType<typeof countRows> => countRows(browsed, query),
  rows: (query: RowsQuery, offset: number, count: number): Promise<Row[]> =>
    readRows(browsed, query, offset, count),

  infer: async (): Promise<TableReference[]> => (await readModel(open.knex, { infer: true })).inferred!,

  /** Makes these the references that are checked and drawn, beside the declared keys. */
  useReferences: (references: TableReference[]): void => void accepted.splice(0, Infinity, ...references),

  download: (): Promise<Uint8Array> => exportDatabase(open.knex),

  async run(
    script: string,
  ): Promise<{ last?: StatementResult; count: number; changed: boolean; error?: string }> {
    const client = clientOf(open.knex);
    const connection = (await client.acquireConnection()) as Connection;
    const { database } = connection;
    const outcome: Awaited<ReturnType<typeof api.run>> = { count: 0, changed: false };
    const log = (sql: string, facts: { durationMs: number; rows?: number; error?: string }): void => {
      publish({
        type: 'query',
        query: {
          id: nextId(),
          connectionId: '',
          sql: shownSql(sql),
          bindings: [],
          time: Date.now(),
          ...facts,
        },
      });
    };
    let stamp = changeStamp(database);

    async function saveCommitted(): Promise<void> {
      if (inTransaction(database) || stamp === (stamp = changeStamp(database))) return;
      outcome.changed = true;
      await save({ file: new Blob([database.export() as Uint8Array<ArrayBuffer>]), wal: undefined });
    }

    connection.lastActive = Infinity;
    try {
      await runStatements(database, script, async (result) => {
        Object.assign(outcome, { last: result, count: outcome.count + 1 });
        log(result.sql, { durationMs: result.durationMs, rows: result.changes ?? result.rows.length });
        await saveCommitted();
      });
    } catch (error) {
      outcome.error = messageOf(error);
      log(script, { durationMs: 0, error: outcome.error });
      await saveCommitted();
    } finally {
      await client.releaseConnection(connection);
      flush();
    }
    return outcome;
  },
};

export type DatabaseApi = typeof api;

serve(api);
