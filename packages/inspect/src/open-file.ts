import type { Knex } from 'knex';
import { createKnex, select, sql } from '../../database/src/index.ts';
import { headerProblem, sqljs } from '../../sqljs/src/index.ts';
import { applyWal, isWalMode } from './wal.ts';

/** sql.js holds the whole file in memory, and twice over while it is saved. */
const MAX_FILE_MEGABYTES = 512;

/** Refuses a file by its size, before it is read. */
export function checkFileSize(bytes: number): void {
  if (bytes > MAX_FILE_MEGABYTES * 2 ** 20) {
    throw new RangeError(
      `The file is too large: it has ${Math.ceil(bytes / 2 ** 20)} MB, and the limit is ${MAX_FILE_MEGABYTES} MB.`,
    );
  }
}

export interface OpenedFile {
  knex: Knex;
  /** Set for a file in WAL mode that came without its log, and so may lack its newest rows. */
  walMissing: boolean;
}

/** Opens a SQLite file's bytes in memory, with its write-ahead log if given. It takes over `file`. */
export async function openFile(file: Uint8Array, wal?: Uint8Array): Promise<OpenedFile> {
  checkFileSize(file.length + (wal?.length ?? 0));
  const walMode = isWalMode(file);
  const data = walMode && wal ? applyWal(file, wal) : file;
  const problem = headerProblem(data);
  if (problem) throw new Error(`The file ${problem}.`);
  // In memory there is no log to write to.
  data.fill(1, 18, 20);
  const knex = createKnex(sqljs({ data }));
  try {
    await select(knex, [sql`count(*)`], sql`from sqlite_master`);
  } catch (cause) {
    await knex.destroy();
    throw new Error(`The file is damaged or encrypted: ${(cause as Error).message}.`, {
      cause,
    });
  }
  return { knex, walMissing: walMode && !wal };
}
