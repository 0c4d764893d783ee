import type { Knex } from 'knex';
import {
  hub,
  isSecret,
  MASK,
  nextId,
  preview,
  publish,
  type Change,
  type Preview,
  type Query,
} from '../../core/src/index.ts';
import { clientOf, driverMessage, familyOf } from './dialect.ts';
import { QUIET, takeLabel, type QueryLabel } from './query-label.ts';
import { TransactionLog } from './transaction-log.ts';

/** What knex passes to its query events. */
interface KnexQuery {
  sql: string;
  bindings?: unknown;
  method?: string;
  __knexUid: string;
  __knexTxId?: string;
  response?: { rowCount?: number; 0?: { affectedRows?: number } };
  context?: { changes?: number };
}

/** One knex instance, as the stream knows it. */
export interface Observer {
  id: string;
  /** Called after each commit, while anyone is listening. */
  commitListeners: Set<() => void>;
  /** Keeps the subjects on this database alive for as long as the knex instance is. */
  subjects: Set<unknown>;
}

const MAX_SQL_LENGTH = 4000;
const MAX_BINDINGS = 50;
const WRITE =
  /^\s*(insert|replace|update|delete)\s+(?:or\s+\w+\s+)?(?:ignore\s+)?(?:into\s+|from\s+)?(?:["`]([^"`]+)["`]|(\w+))/i;
const READ = /^\s*(select|pragma|show|explain|set|values)\b/i;
const observers = new WeakMap<object, Observer>();

function rowCount({ response, context }: KnexQuery, result: unknown): number | undefined {
  const affected = context?.changes ?? response?.rowCount ?? response?.[0]?.affectedRows;
  if (typeof affected === 'number') return affected;
  return Array.isArray(result) ? (Array.isArray(result[0]) ? result[0] : result).length : undefined;
}

function previewBindings({ sql, bindings }: KnexQuery): Preview[] {
  const list = Array.isArray(bindings) ? (bindings as unknown[]) : [];
  // Which binding belongs to which column is not known, so a secret column in a write or condition masks all text.
  const secret = isSecret(sql.replace(/^\s*select\b.*?\bfrom\b/is, ''));
  const shown = list
    .slice(0, MAX_BINDINGS)
    .map((value) => (secret && typeof value === 'string' ? { text: MASK } : preview(value)));
  return list.length > MAX_BINDINGS ? [...shown, { text: `… ${list.length - MAX_BINDINGS} more` }] : shown;
}

function changesOf(query: KnexQuery, rows: number | undefined): Change[] {
  const match = WRITE.exec(query.sql);
  if (!match) return [];
  const action = match[1]!.toLowerCase().replace('replace', 'insert') as Change['action'];
  return [{ action, table: match[2] ?? match[3]!, count: rows ?? 0 }];
}

function attach(knex: Knex): Observer {
  const client = clientOf(knex);
  const observer: Observer = { id: nextId(), commitListeners: new Set(), subjects: new Set() };
  const logs = new Map<string, TransactionLog>();
  const running = new Map<
    string,
    { start: number; call: Exclude<QueryLabel, typeof QUIET>; transaction?: string }[]
  >();
  const transactions = new Map<string, string>();

  function logOf({ __knexUid: connection }: KnexQuery): TransactionLog {
    if (!logs.has(connection)) logs.set(connection, new TransactionLog());
    return logs.get(connection)!;
  }
  const keyOf = (query: KnexQuery): string =>
    (query as { __knexQueryUid?: string }).__knexQueryUid ?? query.sql;

  function finish(query: KnexQuery, outcome: Pick<Query, 'rows' | 'error'>): void {
    const queue = running.get(keyOf(query));
    const started = queue?.shift();
    if (!queue?.length) running.delete(keyOf(query));
    if (!started) return;
    const { start, ...origin } = started;
    const sql = query.sql.length > MAX_SQL_LENGTH ? `${query.sql.slice(0, MAX_SQL_LENGTH)}…` : query.sql;
    const timing = { durationMs: performance.now() - start, time: Date.now() };
    const facts = { id: nextId(), connectionId: observer.id, sql, bindings: previewBindings(query) };
    publish({ type: 'query', query: { ...facts, ...timing, ...origin, ...outcome } });
  }

  client.on('query', (query: KnexQuery) => {
    const call = takeLabel();
    if ((!query.method || query.method === 'raw') && logOf(query).control(query.sql)) return;
    if (!hub.recorders || call === QUIET) return;
    // The outermost id, since knex gives each savepoint one of its own.
    if (query.__knexTxId && !transactions.has(query.__knexUid))
      transactions.set(query.__knexUid, query.__knexTxId);
    const started = { start: performance.now(), call, transaction: transactions.get(query.__knexUid) };
    // A streamed query never reports its end.
    if (running.size > 1000) running.clear();
    running.set(keyOf(query), [...(running.get(keyOf(query)) ?? []), started]);
  });

  client.on('query-response', (result: unknown, query: KnexQuery) => {
    if (!hub.listeners.length) return;
    const rows = rowCount(query, result);
    const isControl = /^\s*(begin|start|savepoint|release|commit|end|rollback)\b/i.test(query.sql);
    if (!READ.test(query.sql) && !isControl) logOf(query).wrote(changesOf(query, rows));
    finish(query, { rows });
  });

  client.on('query-error', (error: Error, query: KnexQuery) => {
    logOf(query).failed(query.sql, familyOf(knex) === 'postgres');
    const message = driverMessage(error);
    finish(query, {
      error: isSecret(query.sql) ? message.replace(/'[^']*'|"[^"]*"$/g, MASK) : message,
    });
  });

  // COMMIT has no event for its end, but the connection's return to the pool follows it.
  const pool = client.pool as
    { on?(event: 'release', listener: (connection: never) => void): void } | undefined;
  pool?.on?.('release', ({ __knexUid: connection }: { __knexUid: string }) => {
    const log = logs.get(connection);
    const changes = log?.take();
    transactions.delete(connection);
    if (log?.idle) logs.delete(connection);
    if (!changes) return;
    publish({ type: 'commit', connectionId: observer.id, changes });
    for (const listener of observer.commitListeners) listener();
  });
  return observer;
}

/** Sends a knex instance's queries and committed changes to the stream. */
export function observe(knex: Knex): Observer {
  const client = clientOf(knex);
  if (!observers.has(client)) observers.set(client, attach(knex));
  return observers.get(client)!;
}
