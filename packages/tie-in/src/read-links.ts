import type { Knex } from 'knex';
import { otherSide, type Link, type Side } from '../../database/src/index.ts';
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

const ID_COLUMNS = ['id', 'near_id', 'far_id'] as const;
const TEXT_COLUMNS = ['far_comp', 'type'] as const;
type Packed = Record<(typeof ID_COLUMNS | typeof TEXT_COLUMNS)[number], string | null>;

/** Reads the links as one row, with a list in each column. */
async function readPacked(
  session: Session,
  links: Knex.QueryBuilder,
  nearComponent: string,
): Promise<FarLink[] | undefined> {
  const { db, packing } = session;
  if (!packing) return undefined;
  const lists = [
    ...ID_COLUMNS.map((name) => `${packing.numbers(name)} as ${name}`),
    ...TEXT_COLUMNS.map((name) => `${packing.texts(name)} as ${name}`),
  ];
  const query = db.from(links.clone().as('l')).select(db.raw(lists.join(', ')));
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
  const packed = await readPacked(session, links, nearComponent);
  if (packed) return packed;
  const rows = await session.read(links, [...ID_COLUMNS, ...TEXT_COLUMNS]);
  return rows.map(({ id, type, near_id, far_comp, far_id }) => ({
    id,
    type: type as string | null,
    nearComponent,
    nearId: near_id,
    farComponent: far_comp as string,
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
