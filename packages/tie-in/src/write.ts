import { SIDES } from '../../database/src/index.ts';
import { searchOf, writeSearchOf } from './component.ts';
import { listOf, readFilters } from './filters.ts';
import { insertRecords, isZero } from './insert.ts';
import { link, readRels } from './links.ts';
import { matching, matchingIds } from './match.ts';
import { resolveSearches } from './resolve.ts';
import type { Session } from './session.ts';
import { noteRecords, removeLinks, startTouching } from './touching.ts';
import type { Filters, Rels } from './types.ts';

export async function createMany(
  outer: Session,
  instances: readonly unknown[],
  rels: Rels,
): Promise<unknown[]> {
  const records = listOf(instances ?? null, 'The first argument of createMany').map((item) =>
    searchOf(item, 'A record to create'),
  );
  const related = readRels(outer, rels);
  if (!records.length) return [];
  const table = outer.registry.table(records[0]!.name);
  const stranger = records.find(({ name }) => name !== table.name);
  if (stranger)
    throw new TypeError(`createMany takes one component, got "${table.name}" and "${stranger.name}"`);

  async function work(session: Session): Promise<unknown[]> {
    startTouching(session, table);
    // Before the insert, so that a search for all of the component does not find the new records themselves.
    const matches = await resolveSearches(session, related, true);
    const ids = await insertRecords(
      session,
      table,
      records.map(({ fields }) => fields),
    );
    if (related.length) await link(session, { name: table.name, ids }, related, matches);
    return ids;
  }
  const isPlain = records.length === 1 && !related.length && !isZero(records[0]!.fields.id);
  const oneStatement = isPlain && !outer.db.isTransaction;
  return oneStatement ? work(outer) : outer.atomically(work);
}

export async function update(
  outer: Session,
  target: unknown,
  filters: Filters,
  source: unknown,
): Promise<number> {
  const search = writeSearchOf(target, 'The first argument of update');
  const table = outer.registry.table(search.name);
  const match = readFilters('update', filters);
  const values = searchOf(source, 'The third argument of update');
  if (values.name !== table.name)
    throw new TypeError(`update cannot set fields of "${values.name}" on "${table.name}"`);
  if (!Object.keys(values.fields).length)
    throw new TypeError('update has nothing to set: every field of the source is undefined');
  const changes = table.encode(values.fields);

  return outer.atomically(async (session) => {
    const direct =
      match.limit < 0 && !match.offset && changes.id === undefined && session.dialect.updatesFromItself;
    if (direct) return session.run<number>(matching(session, search, match).update(changes));
    const ids = await matchingIds(session, search, match, true);
    await session.writeAll(session.rowsOf(table, ids).map((query) => query.update(changes)));
    // A record keeps its links when its id changes.
    const [newId] = session.linkIds([changes.id]);
    const moved = changes.id === undefined ? [] : ids.filter((id) => String(id) !== String(newId));
    for (const side of SIDES) {
      await session.writeAll(
        session.linksOf(side, table, moved).map((query) => query.update({ [`${side}_id`]: newId })),
      );
    }
    return ids.length;
  });
}

export async function del(outer: Session, instance: unknown, filters: Filters): Promise<number> {
  const search = writeSearchOf(instance, 'The first argument of del');
  const table = outer.registry.table(search.name);
  const match = readFilters('del', filters);
  return outer.atomically(async (session) => {
    const ids = await matchingIds(session, search, match, true);
    startTouching(session, table);
    noteRecords(session, table, ids);
    await removeLinks(
      session,
      SIDES.flatMap((side) => session.linksOf(side, table, ids)),
    );
    return session.writeAll(session.rowsOf(table, ids).map((query) => query.del()));
  });
}
