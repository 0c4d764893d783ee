import { messageOf } from '../../core/src/index.ts';

const CONSTRAINT = /^(UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed/;

/** Gives SQLite's errors the `code` and `errno` by which libraries such as Objection know them. sql.js has only the text. */
export function withCode(thrown: unknown): Error {
  const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
  if (error.name !== 'Error') return error;
  const kind = CONSTRAINT.exec(error.message)?.[1]?.replace(' ', '');
  return Object.assign(
    error,
    kind ? { code: `SQLITE_CONSTRAINT_${kind}`, errno: 19 } : { code: 'SQLITE_ERROR', errno: 1 },
  );
}
