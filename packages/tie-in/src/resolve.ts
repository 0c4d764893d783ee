import { chunk, groupBy } from 'lodash-es';
import { print } from '../../core/src/index.ts';
import type { Row, Search } from './component.ts';
import { isById, whereFields } from './match.ts';
import type { Session } from './session.ts';

/** Well under SQLite's limit of 1,000 on the depth of an expression. */
const SEARCHES_PER_QUERY = 200;

/** A search, and a key that it shares with the searches that are to be treated alike. */
export interface Wanted {
  search: Search;
  role: string;
}

function missing({ name, fields }: Search): Error {
  const others = Object.keys(fields).length > 1 ? ' and the other fields given' : '';
  return new Error(
    `Cannot link to "${name}" with id ${print(fields.id).text}${others}: that record does not exist`,
  );
}

/** Finds a stored id from the caller's spelling of it: a UUID may differ in case, a number may be text. */
function lookup(rows: readonly Row[]): (id: unknown) => unknown {
  const exact = new Map(rows.map(({ id }) => [String(id), id]));
  let folded: Map<string, unknown> | undefined;
  return (id) =>
    exact.get(String(id)) ??
    (folded ??= new Map(rows.map((row) => [String(row.id).toLowerCase(), row.id]))).get(
      String(id).toLowerCase(),
    );
}

/**
 * The ids that each search matches, and locks those records. Searches with the same role are answered together, and
 * their matches listed under the first. With `mustExist`, a search for an id that is not there is an error.
 */
export async function resolveSearches(
  session: Session,
  wanted: readonly Wanted[],
  mustExist: boolean,
): Promise<Map<Search, unknown[]>> {
  const matches = new Map<Search, unknown[]>();
  const byComponent = groupBy(wanted, ({ search }) => `:${search.name}`);
  // Every caller locks in the same order, so that two cannot wait for each other.
  for (const key of Object.keys(byComponent).sort()) {
    const group = byComponent[key]!;
    const table = session.registry.table(key.slice(1));
    const select = (): ReturnType<Session['from']> => session.dialect.lock(session.from(table).orderBy('id'));

    const byId = group.map(({ search }) => search).filter(isById);
    const ids = [...new Set(byId.map(({ fields }) => fields.id as number))].sort((a, b) => (a < b ? -1 : 1));
    const queries = mustExist ? session.chunks(ids).map((some) => session.whereIn(select(), 'id', some)) : [];
    const find = lookup(await session.readAll(queries, ['id']));
    for (const search of byId) {
      const id = mustExist ? find(search.fields.id) : search.fields.id;
      if (id === undefined) throw missing(search);
      matches.set(search, [id]);
    }

    for (const alike of Object.values(
      groupBy(
        group.filter(({ search }) => !isById(search)),
        ({ role }) => role,
      ),
    )) {
      for (const some of chunk(
        alike.map(({ search }) => search),
        SEARCHES_PER_QUERY,
      )) {
        const query = select();
        const matchesAll = some.some(({ fields }) => !Object.keys(fields).length);
        for (const { fields } of matchesAll ? [] : some)
          query.orWhere((one) => void whereFields(session, one, table, fields));
        const rows = await session.readAll([query], ['id']);
        const found = lookup(rows);
        const absent = some.find(({ fields }) => fields.id !== undefined && found(fields.id) === undefined);
        if (absent && mustExist) throw missing(absent);
        matches.set(
          some[0]!,
          rows.map(({ id }) => id),
        );
      }
    }
  }
  return matches;
}
