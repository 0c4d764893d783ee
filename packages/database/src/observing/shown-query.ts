import { isSecret, MASK, preview, type Change, type Preview } from '../../../core/src/index.ts';
import { driverMessage } from '../knex-client.ts';
import type { Write } from './transaction-log.ts';

const MAX_SQL_LENGTH = 4000;
const MAX_BINDINGS = 50;

/** Which value belongs to which column is not known, so a secret column in a write or condition masks all text. */
const holdsSecret = (sql: string): boolean => isSecret(sql.replace(/^\s*select\b.*?\bfrom\b/is, ''));

/** A statement as the stream shows it: bounded, and with no secret written out in it. */
export function shownSql(sql: string): string {
  const cut = sql.length > MAX_SQL_LENGTH ? `${sql.slice(0, MAX_SQL_LENGTH)}…` : sql;
  return holdsSecret(cut) ? cut.replace(/'(?:[^']|'')*'?/g, MASK) : cut;
}

export function shownBindings(sql: string, bindings: unknown): Preview[] {
  const list = Array.isArray(bindings) ? (bindings as unknown[]) : [];
  const secret = holdsSecret(sql);
  const shown = list
    .slice(0, MAX_BINDINGS)
    .map((value) => (secret && typeof value === 'string' ? { text: MASK } : preview(value)));
  return list.length > MAX_BINDINGS ? [...shown, { text: `… ${list.length - MAX_BINDINGS} more` }] : shown;
}

export function shownError(sql: string, error: Error): string {
  const message = driverMessage(error);
  return isSecret(sql) ? message.replace(/'[^']*'|"[^"]*"$/g, MASK) : message;
}

/** A commit's rows, added up by table and action. */
export function shownChanges(writes: readonly Write[]): Change[] {
  const changes: Change[] = [];
  for (const { change, count = 0 } of writes) {
    const same = changes.find(({ action, table }) => action === change?.action && table === change.table);
    if (same) same.count += count;
    else if (change) changes.push({ ...change, count });
  }
  return changes;
}
