import type { Knex } from 'knex';
import { checkOptions, print } from '../../core/src/index.ts';
import { otherSide, type Side } from '../../database/src/index.ts';
import { writeSearchOf, type Search } from './component.ts';
import { listOf } from './filters.ts';
import { insertLinks } from './insert.ts';
import type { LinkKind, NewLink } from './new-link.ts';
import { resolveSearches, type Wanted } from './resolve.ts';
import type { Session } from './session.ts';
import { removeLinks, startTouching } from './touching.ts';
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
      const role = `${direction}\0${search.name}\0${typeof search.relType}\0${search.relType}`;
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

/** The links of one kind that exist or are about to, as `source target` pairs. */
type Ledger = LinkKind & { pairs: Set<string> };

const pairOf = (source: unknown, target: unknown): string => `${source as string}\0${target as string}`;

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
  const ledgers = new Map<string, Ledger>();
  const ledgerOfRole = new Map<string, Ledger>();
  for (const others of roles) {
    const [source_comp, target_comp] =
      others.side === 'source' ? [others.name, own.name] : [own.name, others.name];
    const kind = { source_comp, target_comp, type: others.search.relType ?? null };
    const key = JSON.stringify(kind);
    const ledger = ledgers.get(key) ?? { ...kind, pairs: new Set<string>() };
    ledgers.set(key, ledger);
    ledgerOfRole.set(others.role, ledger);
    const queries = linksBetween(session, own, others).map((query) =>
      session.latest(session.whereType(query, kind.type)),
    );
    for (const row of await session.readAll(queries, ['source_id', 'target_id']))
      ledger.pairs.add(pairOf(row.source_id, row.target_id));
  }
  const fresh: NewLink[] = [];
  for (const ownId of session.linkIds(own.ids)) {
    for (const { search, side, role } of related) {
      const ledger = ledgerOfRole.get(role)!;
      for (const id of session.linkIds(matches.get(search) ?? [])) {
        const candidate: NewLink = side === 'source' ? [ledger, id, ownId] : [ledger, ownId, id];
        if (ledger.pairs.size < ledger.pairs.add(pairOf(candidate[1], candidate[2])).size)
          fresh.push(candidate);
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
  const table = outer.registry.table(search.name);
  const related = readRels(outer, rels);
  return outer.atomically(async (session) => {
    startTouching(session, table);
    // A copy, since the same instance may be among the related ones too.
    const own = { ...search };
    const matches = await resolveSearches(
      session,
      [{ search: own, role: 'own' }, ...related],
      call === 'createRels',
    );
    return act(session, { name: table.name, ids: matches.get(own) ?? [] }, related, matches);
  });
}

export function createRels(session: Session, instance: unknown, rels?: Rels | null): Promise<number> {
  return withMatches(session, 'createRels', instance, rels ?? {}, link);
}

export function delRels(outer: Session, instance: unknown, rels: Rels): Promise<number> {
  return withMatches(outer, 'delRels', instance, rels, (session, own, related, matches) =>
    removeLinks(
      session,
      byRole(related, matches).flatMap((others) => {
        const { relType } = others.search;
        return linksBetween(session, own, others).map((query) =>
          relType === undefined ? query : session.whereType(query, relType),
        );
      }),
    ),
  );
}
