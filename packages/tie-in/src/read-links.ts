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
function parseIds(list: string | null, count: number): number[] | undefined {
  try {
    const ids = JSON.parse(`[${list ?? ''}]`) as number[];
    return ids.length === count && ids.every(Number.isSafeInteger) ? ids : undefined;
  } catch {
    return undefined;
  }
}

export const otherSide = (side: Side): Side => (side === 'source' ? 'target' : 'source');

const ID_COLUMNS = ['id', 'near_id', 'far_id'] as const;
const TEXT_COLUMNS = ['far_comp', 'type'] as const;
type Packed = Record<(typeof ID_COLUMNS | typeof TEXT_COLUMNS)[number], string | null>;

const PACKING = {
  sqlite: [
    ...ID_COLUMNS.map((name) => `group_concat(${name}) as ${name}`),
    ...TEXT_COLUMNS.map((name) => `json_group_array(cast(${name} as text)) as ${name}`),
  ].join(', '),
  postgres: [
    ...ID_COLUMNS.map((name) => `string_agg(${name}::text, ',') as ${name}`),
    ...TEXT_COLUMNS.map((name) => `to_json(array_agg(${name}))::text as ${name}`),
  ].join(', '),
};

/** A driver spends more on a row than the database does, so the links come as one row, with a list in each column. */
async function readPacked(
  session: Session,
  links: Knex.QueryBuilder,
  nearComponent: string,
): Promise<FarLink[] | undefined> {
  const { db, family } = session;
  const query = db.from(links.clone().as('l')).select(db.raw(PACKING[family as keyof typeof PACKING]));
  const [packed] = await session.run<[Packed]>(query);
  const [components, types] = TEXT_COLUMNS.map((name) => JSON.parse(packed[name] ?? '[]') as string[]);
  const [ids, nearIds, farIds] = ID_COLUMNS.map((name) => parseIds(packed[name], types!.length));
  if (!ids || !nearIds || !farIds) return undefined;
  return ids.map((id, at) => ({
    id,
    type: types![at]!,
    nearComponent,
    nearId: nearIds[at],
    farComponent: components![at]!,
    farId: farIds[at],
  }));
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
