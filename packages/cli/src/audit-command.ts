import { open, readFile, realpath, stat } from 'node:fs/promises';
import type { Knex } from 'knex';
import { printable } from '../../core/src/index.ts';
import {
  audit,
  checkFileSize,
  openFile,
  readModel,
  type AuditSummary,
  type TableReference,
} from '../../inspect/src/index.ts';
import { auditText, type AuditReport } from './audit-text.ts';
import { CommandError } from './command-error.ts';
import { readReferences } from './references-file.ts';

/** The version of the `--json` output. */
const FORMAT_VERSION = 1;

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

function showProgress(done: number, total: number): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${done < total ? `Checking ${done + 1} of ${total}…` : ''}`);
}

async function auditFile(
  file: string,
  references: TableReference[],
  infer: boolean,
): Promise<AuditReport & { unreadable: string[] }> {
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
  try {
    const {
      tables,
      linkTables,
      inferred = [],
    } = await readModel(knex, { references, infer: !infer }).catch((error: Error) => {
      throw error instanceof TypeError ? new CommandError(printable(error.message)) : error;
    });
    const stored = tables.filter(({ unreadable, isView }) => !unreadable && !isView);
    for (const { name } of [...stored, ...linkTables]) await refuseDamage(knex, name);
    const notes: string[] = [];
    if (walMissing)
      notes.push(
        'The file is in WAL mode, and no rows were read from a -wal file: there is none beside it, or it is empty.',
      );
    else if (walSize) notes.push('The committed rows in its -wal file were read too.');
    if (await hasHotJournal(file)) notes.push(`${HOT_JOURNAL} It may be the cause of any violation here.`);
    if (inferred.length) {
      const count = `${inferred.length} likely ${inferred.length === 1 ? 'reference is' : 'references are'}`;
      notes.push(`${count} not declared, and so not checked. --infer checks what it finds.`);
    }
    let summary!: AuditSummary;
    const violations = await audit(knex, {
      references,
      infer,
      onProgress: showProgress,
      onSummary: (given) => (summary = given),
    });
    const unreadable = tables.flatMap(({ name, unreadable: reason }) =>
      reason ? [`${name} is unreadable and was not checked: ${reason}.`] : [],
    );
    return { file, violations, notes, unreadable, summary };
  } finally {
    await knex.destroy();
  }
}

function reasonOf(error: NodeJS.ErrnoException): string {
  if (error.code === 'ENOENT') return 'There is no such file.';
  if (error.code === 'EACCES') return 'Permission denied.';
  return /disk image is malformed/.test(error.message)
    ? 'The file is damaged: some of its pages cannot be read.'
    : error.message;
}

/** Prints a SQLite file's broken references, and gives the exit code. */
export async function auditCommand(
  file: string,
  flags: { json?: boolean; all?: boolean; infer?: boolean; references?: string },
): Promise<number> {
  const references = flags.references === undefined ? [] : await readReferences(flags.references);
  const report = await auditFile(file, references, !!flags.infer).catch(async (error: Error) => {
    if (error instanceof CommandError) throw error;
    const reason = (await hasHotJournal(file))
      ? `${HOT_JOURNAL} As it is: ${reasonOf(error)}`
      : reasonOf(error);
    throw new CommandError(printable(`Cannot read ${file}. ${reason}`));
  });
  const { violations, unreadable, notes } = report;
  const { inferred, ...summary } = report.summary;
  const json = {
    version: FORMAT_VERSION,
    file,
    summary,
    inferred,
    violations,
    notes: [...unreadable, ...notes],
  };
  console.log(
    flags.json ? JSON.stringify(json, null, 2) : auditText(report, !!flags.all).map(printable).join('\n'),
  );
  return violations.length ? 1 : 0;
}
