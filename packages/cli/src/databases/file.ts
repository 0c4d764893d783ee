import { open, readFile, realpath, stat } from 'node:fs/promises';
import type { Knex } from 'knex';
import { checkFileSize, openFile } from '../../../inspect/src/index.ts';
import type { Opened, Target } from './types.ts';

const sizeOf = (path: string): Promise<number> =>
  stat(path).then(
    ({ size }) => size,
    () => 0,
  );

/** The audit reads only the columns of keys, so damage elsewhere would pass for a clean file. */
async function refuseDamage(knex: Knex, table: string): Promise<void> {
  const rows = await knex
    .raw<{ quick_check: string }[]>('select * from pragma_quick_check(?)', [table])
    .catch((error: Error) => {
      if (/malformed/.test(error.message)) throw error;
      return [];
    });
  if (rows.some((row) => /^\*\*\*|page \d/i.test(row.quick_check)))
    throw new Error('database disk image is malformed');
}

const JOURNAL_MAGIC = 'd9d505f920a163d7';
const HOT_JOURNAL =
  'A hot -journal file lies beside it: a write is under way or was cut short, so the file holds part of a transaction. Open it once with SQLite, which rolls that back, and audit it again.';

/** A journal that SQLite has finished with is deleted, emptied, or has its header zeroed. */
async function hasHotJournal(file: string): Promise<boolean> {
  const journal = await realpath(file)
    .then((path) => open(`${path}-journal`))
    .catch(() => undefined);
  if (!journal) return false;
  try {
    return (await journal.read(Buffer.alloc(8), 0, 8, 0)).buffer.toString('hex') === JOURNAL_MAGIC;
  } finally {
    await journal.close();
  }
}

async function readCopy(file: string): Promise<Opened> {
  // SQLite keeps the log beside the real file, not beside a link to it.
  const path = await realpath(file);
  const info = await stat(path);
  if (!info.isFile()) throw new Error('It is not a file.');
  const walSize = await sizeOf(`${path}-wal`);
  checkFileSize(info.size + walSize);
  const { knex, walMissing } = await openFile(
    await readFile(path),
    walSize ? await readFile(`${path}-wal`) : undefined,
  );
  const notes: string[] = [];
  if (walMissing)
    notes.push(
      'The file is in WAL mode, and no rows were read from a -wal file: there is none beside it, or it is empty.',
    );
  else if (walSize) notes.push('The committed rows in its -wal file were read too.');
  if (await hasHotJournal(file)) notes.push(`${HOT_JOURNAL} It may be the cause of any violation here.`);
  async function refuseAnyDamage(tables: string[]): Promise<void> {
    for (const table of tables) await refuseDamage(knex, table);
  }
  return { knex, notes, refuseDamage: refuseAnyDamage };
}

function reasonOf(error: NodeJS.ErrnoException): string {
  if (error.code === 'ENOENT') return 'There is no such file.';
  if (error.code === 'EACCES') return 'Permission denied.';
  return /disk image is malformed/.test(error.message)
    ? 'The file is damaged: some of its pages cannot be read.'
    : error.message;
}

export function fileTarget(file: string, name = file): Target {
  return {
    name,
    isCopy: true,
    open: () => readCopy(file),
    async explain(error) {
      const reason = reasonOf(error).replaceAll(file, name);
      return (await hasHotJournal(file)) ? `${HOT_JOURNAL} As it is: ${reason}` : reason;
    },
  };
}
