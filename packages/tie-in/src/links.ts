import type { Knex } from 'knex';
import { checkOptions, print } from '../../core/src/index.ts';
import { LINK_COLUMNS, type Side } from '../../database/src/index.ts';
import { writeSearchOf, type Row, type Search } from './component.ts';
import { listOf } from './filters.ts';
import { insertLinks } from './insert.ts';
import { resolveSearches, type Wanted } from './resolve.ts';
import type { Session } from './session.ts';
import type { Rels } from './types.ts';

/** A search in `rels`, with the side of the link that its matches take. */
export interface Related extends Wanted {
  side: Side;
}

/** The records at one end of some links. */
export interface Ends {
  name: string;
  ids: readonly unknown[];
}

const otherSide = (side: Side): Side => (side === 'source' ? 'target' : 'source');

export function readRels(session: Session, rels: Rels): Related[] {
  if (typeof rels !== 'object' || !rels || Array.isArray(rels)) {
    throw new TypeError(`rels must be { upstream: […], downstream: […] }, got ${print(rels).text}`);
  }
  checkOptions('rels', rels, ['upstream', 'downstream']);
  return (['upstream', 'downstream'] as const).flatMap((direction) =>
    listOf(rels[direction], `rels.${direction}`).map((instance): Related => {
      const search = writeSearchOf(instance, `An item of rels.${direction}`);
      if (session.registry.table(search.name) === session.registry.rel)
        throw new TypeError('A link cannot be linked');
      const role = JSON.stringify([direction, search.name, search.relType, search.relType === undefined]);
      return { search, role, side: direction === 'upstream' ? 'source' : 'target' };
    }),
  );
}

/** Joins the related searches that differ only in their fields. */
function byRole(related: readonly Related[], matches: Map<Search, unknown[]>): (Related & Ends)[] {
  const roles = new Map<string, Related & { name: string; ids: unknown[] }>();
  for (const item of related) {
    if (!roles.has(item.role)) roles.set(item.role, { ...item, name: item.search.name, ids: [] });
    const { ids } = roles.get(item.role)!;
    for (const id of matches.get(item.search) ?? []) ids.push(id);
  }
  return [...roles.values()];
}

function linksBetween(session: Session, own: Ends, others: Related & Ends): Knex.QueryBuilder[] {
  const { side } = others;
  const ownSide = otherSide(side);
  return session.chunks(session.linkIds(own.ids), 2).flatMap((ownIds) =>
    session.chunks(session.linkIds(others.ids), 2).map((otherIds) => {
      const query = session
        .from(session.registry.rel)
        .where({ [`${ownSide}_comp`]: own.name, [`${side}_comp`]: others.name });
      return session.whereIn(session.whereIn(query, `${ownSide}_id`, ownIds), `${side}_id`, otherIds);
    }),
  );
}

const keyOf = (link: Row): string =>
  `${link.source_comp as string}\0${link.source_id as string}\0${link.target_comp as string}\0${link.target_id as string}\0${JSON.stringify(link.type)}`;

/**
 * Makes the links that do not exist yet. The unique index does not cover untyped links, so it is the locks on the
 * records that keep two callers from both making one.
 */
export async function link(
  session: Session,
  own: Ends,
  related: readonly Related[],
  matches: Map<Search, unknown[]>,
): Promise<number> {
  const roles = byRole(related, matches);
  const total = own.ids.length * roles.reduce((sum, { ids }) => sum + ids.length, 0);
  if (total > session.maxRecords) {
    throw new RangeError(
      `This call would make ${total} links, more than the maxRecords option (${session.maxRecords}) allows.`,
    );
  }
  const known = new Set<string>();
  for (const others of roles) {
    // On MySQL only a locking read sees what was committed after the caller's transaction began.
    const queries = linksBetween(session, own, others).map((query) =>
      session.family === 'mysql' ? query.forUpdate() : query,
    );
    for (const row of await session.runAll<Row>(queries.map((query) => query.select(LINK_COLUMNS))))
      known.add(keyOf(row));
  }
  const fresh: Row[] = [];
  for (const ownId of session.linkIds(own.ids)) {
    for (const { search, side } of related) {
      const type = search.relType ?? null;
      for (const id of session.linkIds(matches.get(search) ?? [])) {
        const row =
          side === 'source'
            ? { source_comp: search.name, source_id: id, target_comp: own.name, target_id: ownId, type }
            : { source_comp: own.name, source_id: ownId, target_comp: search.name, target_id: id, type };
        if (known.size < known.add(keyOf(row)).size) fresh.push(row);
      }
    }
  }
  await insertLinks(session, fresh);
  return fresh.length;
}

async function withMatches(
  outer: Session,
  call: 'createRels' | 'delRels',
  instance: unknown,
  rels: Rels,
  act: typeof link,
): Promise<number> {
  const search = writeSearchOf(instance, `The first argument of ${call}`);
  const { name } = outer.registry.table(search.name);
  const related = readRels(outer, rels);
  return outer.atomically(async (session) => {
    // A copy, since the same instance may be among the related ones too.
    const own = { ...search };
    const matches = await resolveSearches(
      session,
      [{ search: own, role: 'own' }, ...related],
      call === 'createRels',
    );
    return act(session, { name, ids: matches.get(own) ?? [] }, related, matches);
  });
}

export function createRels(session: Session, instance: unknown, rels: Rels): Promise<number> {
  return withMatches(session, 'createRels', instance, rels, link);
}

export function delRels(outer: Session, instance: unknown, rels: Rels): Promise<number> {
  return withMatches(outer, 'delRels', instance, rels, (session, own, related, matches) =>
    session.countAll(
      byRole(related, matches).flatMap((others) => {
        const { relType } = others.search;
        return linksBetween(session, own, others).map((query) =>
          (relType === undefined ? query : query.where('type', relType)).del(),
        );
      }),
    ),
  );
}
