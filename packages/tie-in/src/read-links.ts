import type { Knex } from 'knex';
import type { Link, Side } from '../../database/src/index.ts';
import type { Session } from './session.ts';

/** A link as seen from one end. */
export interface FarLink {
  id: unknown;
  type: string | null;
  nearComponent: string;
  nearId: unknown;
  farComponent: string;
  farId: unknown;
}

/** The numbers in a comma-separated list, unless it holds anything else: SQLite lets any column hold text. */
function parseIds(list: string, count: number): number[] | undefined {
  try {
    const ids = JSON.parse(`[${list}]`) as number[];
    return ids.length === count && ids.every(Number.isSafeInteger) ? ids : undefined;
  } catch {
    return undefined;
  }
}

export const otherSide = (side: Side): Side => (side === 'source' ? 'target' : 'source');

/** A driver spends more on a row than the database does, so links of one kind come packed in one. */
async function readPacked(
  session: Session,
  links: Knex.QueryBuilder,
  nearComponent: string,
): Promise<FarLink[] | undefined> {
  const { db, family } = session;
  const join = family === 'sqlite' ? 'group_concat' : 'string_agg';
  const packed = db.raw(
    `${join}(l.id || ',' || l.near_id || ',' || l.far_id, ',') as packed, count(*) as total`,
  );
  const query = db.from(links.clone().as('l')).select('far_comp', 'type', packed).groupBy('far_comp', 'type');
  const found: FarLink[] = [];
  for (const kind of await session.run<
    { far_comp: string; type: string | null; packed: string; total: unknown }[]
  >(query)) {
    const ids = parseIds(kind.packed, 3 * Number(kind.total));
    if (!ids) return undefined;
    for (let at = 0; at < ids.length; at += 3) {
      found.push({
        id: ids[at],
        type: kind.type,
        nearComponent,
        nearId: ids[at + 1],
        farComponent: kind.far_comp,
        farId: ids[at + 2],
      });
    }
  }
  return found;
}

/** Runs a query of the link table, for at most `limit` links. */
export async function readFarLinks(
  session: Session,
  links: Knex.QueryBuilder,
  nearComponent: string,
  far: Side,
  limit: number,
): Promise<FarLink[]> {
  links
    .select('id', 'type', { near_id: `${otherSide(far)}_id`, far_comp: `${far}_comp`, far_id: `${far}_id` })
    .limit(limit);
  const packed = session.packsIds && (await readPacked(session, links, nearComponent));
  if (packed) return packed;
  const rows =
    await session.run<
      (Pick<FarLink, 'id' | 'type'> & { near_id: unknown; far_comp: string; far_id: unknown })[]
    >(links);
  return rows.map(({ id, type, near_id, far_comp, far_id }) => ({
    id,
    type,
    nearComponent,
    nearId: near_id,
    farComponent: far_comp,
    farId: far_id,
  }));
}

export function toLink({ id, type, nearComponent, nearId, farComponent, farId }: FarLink, far: Side): Link {
  const near = otherSide(far);
  return {
    id,
    type,
    [`${near}_comp`]: nearComponent,
    [`${near}_id`]: nearId,
    [`${far}_comp`]: farComponent,
    [`${far}_id`]: farId,
  } as unknown as Link;
}
