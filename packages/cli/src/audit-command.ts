import { readFile, realpath, stat } from 'node:fs/promises';
import type { Knex } from 'knex';
import { printable, type Violation } from '../../core/src/index.ts';
import { audit, checkFileSize, openFile, readModel } from '../../inspect/src/index.ts';
import { CommandError } from './command-error.ts';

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

async function auditFile(file: string): Promise<{ violations: Violation[]; notes: string[] }> {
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
    const { tables, linkTables } = await readModel(knex);
    const stored = tables.filter(({ unreadable, isView }) => !unreadable && !isView);
    for (const { name } of [...stored, ...linkTables]) await refuseDamage(knex, name);
    const notes = tables.flatMap(({ name, unreadable }) =>
      unreadable ? [`${name} is unreadable and was not checked: ${unreadable}.`] : [],
    );
    if (walMissing)
      notes.push(
        'The file is in WAL mode, and no rows were read from a -wal file: there is none beside it, or it is empty.',
      );
    else if (walSize) notes.push('The committed rows in its -wal file were read too.');
    if (await sizeOf(`${path}-journal`))
      notes.push('A -journal file lies beside it and was not read: a write may be unfinished.');
    return { violations: await audit(knex), notes };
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
export async function auditCommand(file: string, json: boolean): Promise<number> {
  const { violations, notes } = await auditFile(file).catch((error: Error) => {
    throw new CommandError(printable(`Cannot read ${file}. ${reasonOf(error)}`));
  });
  if (json) console.log(JSON.stringify({ version: FORMAT_VERSION, file, violations, notes }, null, 2));
  else {
    const { length } = violations;
    const summary = length ? `${length} ${length === 1 ? 'violation' : 'violations'}` : 'no broken reference';
    const lines = [
      ...violations.map(({ message }) => message),
      ...notes.map((note) => `Note: ${note}`),
      `${file}: ${summary}`,
    ];
    console.log(lines.map(printable).join('\n'));
  }
  return violations.length ? 1 : 0;
}
