import type { Knex } from 'knex';
import { hub, isDevelopment } from '../../core/src/index.ts';
import { LINK_COLUMNS, QUIET, Touched, type LinkEnds } from '../../database/src/index.ts';
import type { NewLink } from './new-link.ts';
import type { Session } from './session.ts';
import type { Table } from './table.ts';

// A call tells the live checks what it changed. One that does not is treated as any other SQL.

/** Past this many records and links, a full check is no slower. */
const MAX_TOUCHED = 20_000;

/** Starts the account of a call that writes to `table`. Writes to the link table's own component get none. */
export function startTouching(session: Session, table: Table): void {
  session.call.touched = isDevelopment() && table !== session.registry.rel ? new Touched() : undefined;
}

function withRoom({ call }: Session, more: number): Touched | undefined {
  if (call.touched && call.touched.size + more > MAX_TOUCHED) call.touched = undefined;
  return call.touched;
}

export function noteRecords(session: Session, { name }: Table, ids: readonly unknown[]): void {
  const touched = withRoom(session, ids.length);
  if (touched) for (const id of ids) touched.records.push({ component: name, id });
}

export function noteNewLinks(session: Session, links: readonly NewLink[]): void {
  const touched = withRoom(session, links.length);
  if (!touched) return;
  for (const [{ source_comp, target_comp, type }, source_id, target_id] of links)
    touched.added.push({ source_comp, source_id, target_comp, target_id, type });
}

/** Deletes the links that these queries pick. While anyone listens, it reads them first. */
export async function removeLinks(session: Session, queries: readonly Knex.QueryBuilder[]): Promise<number> {
  if (!hub.listeners.length) session.call.touched = undefined;
  for (const query of queries) {
    if (!session.call.touched) break;
    const doomed = await session.readAll(
      [session.latest(query.clone().limit(MAX_TOUCHED + 1))],
      LINK_COLUMNS,
      QUIET,
    );
    const touched = withRoom(session, doomed.length);
    for (const link of doomed) touched?.removed.push(link as unknown as LinkEnds);
  }
  return session.writeAll(queries.map((query) => query.del()));
}
