import type { Knex } from 'knex';
import {
  hub,
  isDevelopment,
  locate,
  nextId,
  publish,
  type Query,
  type ServerRequest,
} from '../../../core/src/index.ts';
import { dialectOf } from '../dialects/index.ts';
import { clientOf } from '../knex-client.ts';
import { countQuery } from './allowance.ts';
import { noteCallSites, siteOf } from './call-sites.ts';
import { QUIET, takeLabel, type Call } from './query-label.ts';
import { shownBindings, shownChanges, shownError, shownSql } from './shown-query.ts';
import { readQuery } from './statement.ts';
import { TransactionLog, type Write } from './transaction-log.ts';

/** What knex passes to its query events. */
interface QueryEvent {
  sql: string;
  bindings?: unknown;
  method?: string;
  __knexUid: string;
  __knexTxId?: string;
  __knexQueryUid?: string;
  response?: { rowCount?: number; 0?: { affectedRows?: number } };
  context?: { changes?: number };
}

/** A query that has not ended yet. */
interface Running extends ReturnType<typeof readQuery> {
  key: string;
  start: number;
  call: Call | undefined;
  request: ServerRequest | undefined;
}

/** One connection of the pool, while it is in use. */
interface Connection {
  log: TransactionLog;
  running: Running[];
  /** The outermost id, since knex gives each savepoint one of its own. */
  transaction?: string;
}

/** One knex instance, as the stream knows it. */
export interface Observer {
  id: string;
  /** Called with the writes of each commit, in development or while anyone listens. */
  commitListeners: Set<(writes: readonly Write[]) => void>;
  /** Keeps the subjects on this database alive for as long as the knex instance is. */
  subjects: Set<unknown>;
  /** Whether a write may be visible in the database before its commit has been announced. */
  isCommitting(): boolean;
}

const observers = new WeakMap<object, Observer>();
const NO_EFFECT = { statements: [], effect: undefined };

const keyOf = (query: QueryEvent): string => query.__knexQueryUid ?? query.sql;

/** How many rows a write changed. For raw SQL the sqlite3 driver does not say. */
const changedRows = ({ response, context }: QueryEvent): number | undefined =>
  context?.changes ?? response?.rowCount ?? response?.[0]?.affectedRows;

function rowCount(query: QueryEvent, result: unknown): number | undefined {
  const changed = changedRows(query);
  if (typeof changed === 'number') return changed;
  return Array.isArray(result) ? (Array.isArray(result[0]) ? result[0] : result).length : undefined;
}

function attach(knex: Knex): Observer {
  const client = clientOf(knex);
  const connections = new Map<string, Connection>();
  const observer: Observer = {
    id: nextId(),
    commitListeners: new Set(),
    subjects: new Set(),
    isCommitting: () =>
      [...connections.values()].some(
        ({ log, running }) => log.hasNews || (log.idle && running.some(({ effect }) => effect)),
      ),
  };

  function connectionOf({ __knexUid: id }: QueryEvent): Connection {
    if (!connections.has(id)) connections.set(id, { log: new TransactionLog(), running: [] });
    return connections.get(id)!;
  }

  function finish(query: QueryEvent, outcome: Pick<Query, 'rows' | 'error'>, builder?: object): void {
    const connection = connections.get(query.__knexUid);
    const index = connection?.running.findIndex(({ key }) => key === keyOf(query)) ?? -1;
    if (!connection || index < 0) return;
    const { log, running, transaction } = connection;
    const { start, call, request, effect, statements } = running.splice(index, 1)[0]!;
    const id = countQuery(request) ? nextId() : undefined;
    if (effect) {
      const count = changedRows(query) === undefined ? outcome.rows || undefined : outcome.rows;
      const write = {
        ...effect,
        sql: query.sql,
        count,
        queryId: id,
        site: call?.site ?? siteOf(builder),
        call,
        request,
      };
      // Of several statements, those before the one that failed have run.
      if (outcome.error !== undefined) {
        if (statements.length > 1) log.wrote(write);
      } else if (statements.length < 2) log.wrote(write);
      else for (const statement of statements) if (!log.control(statement)) log.wrote(write);
    }
    if (!id) return;
    const text = { sql: shownSql(query.sql), bindings: shownBindings(query.sql, query.bindings) };
    const timing = { durationMs: performance.now() - start, time: Date.now() };
    const origin = { id, connectionId: observer.id, call: call?.shown, transaction, request };
    const location = call ? undefined : locate(siteOf(builder));
    publish({ type: 'query', query: { ...origin, ...text, ...timing, ...outcome, location } });
  }

  client.on('query', (query: QueryEvent) => {
    const call = takeLabel();
    if (call === QUIET) return;
    const connection = connectionOf(query);
    const isRaw = !query.method || query.method === 'raw';
    if (isRaw && !/;\s*\S/.test(query.sql) && connection.log.control(query.sql)) return;
    const heard = hub.listeners.length > 0;
    if (!heard && !isDevelopment()) return;
    connection.transaction ??= query.__knexTxId;
    const reads = call && query.sql.startsWith('select');
    const { statements, effect } = reads ? NO_EFFECT : readQuery(query.sql, query.bindings);
    connection.running.push({
      statements,
      effect,
      key: keyOf(query),
      start: performance.now(),
      call,
      request: hub.request?.(),
    });
  });

  client.on('query-response', (result: unknown, query: QueryEvent, builder: object) =>
    finish(query, { rows: rowCount(query, result) }, builder),
  );

  client.on('query-error', (error: Error, query: QueryEvent) => {
    connections.get(query.__knexUid)?.log.failed(query.sql, !!dialectOf(knex).failureAborts);
    finish(query, { error: shownError(query.sql, error) });
  });

  // COMMIT has no event for its end, but the connection's return to the pool follows it.
  const pool = client.pool as
    { on?(event: 'release', listener: (connection: never) => void): void } | undefined;
  pool?.on?.('release', ({ __knexUid: id }: { __knexUid: string }) => {
    const connection = connections.get(id);
    if (!connection) return;
    const writes = connection.log.take();
    // A streamed query never reports its end.
    Object.assign(connection, { running: [], transaction: undefined });
    if (connection.log.idle) connections.delete(id);
    if (hub.listeners.length && writes.some(({ table, changesSchema }) => table ?? changesSchema))
      publish({ type: 'commit', connectionId: observer.id, changes: shownChanges(writes) });
    if (writes.length) for (const listener of observer.commitListeners) listener(writes);
  });
  noteCallSites(client);
  return observer;
}

/** Sends a knex instance's queries and committed changes to the stream. */
export function observe(knex: Knex): Observer {
  const client = clientOf(knex);
  if (!observers.has(client)) observers.set(client, attach(knex));
  return observers.get(client)!;
}
