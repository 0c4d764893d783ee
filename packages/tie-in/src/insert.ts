import type { Knex } from 'knex';
import { chunk } from 'lodash-es';
import { rowsOf } from '../../database/src/index.ts';
import type { Row } from './component.ts';
import { MANY_IDS, type Session } from './session.ts';
import type { Table } from './table.ts';

function columnsOf(rows: readonly Row[]): string[] {
  const columns = new Set<string>();
  for (const row of rows) for (const column in row) columns.add(column);
  return [...columns];
}

/**
 * knex writes a SQLite multi-row insert as a union, which stops at 500 rows, and fills gaps with NULL. This writes
 * a VALUES list, with each column's own default in its gaps.
 */
function sqliteInsert({ db }: Session, table: Table, rows: readonly Row[], returnsIds: boolean): Knex.Raw {
  const used = columnsOf(rows);
  const columns = used.length ? used : ['id'];
  const defaults = columns.map((name) =>
    db.raw(`(${(table.find(name)?.defaultValue as string | null) ?? 'null'})`),
  );
  const bindings: unknown[] = [table.sqlName, ...columns];
  for (const row of rows) {
    columns.forEach((name, index) => {
      const value = row[name];
      bindings.push(value === undefined ? defaults[index] : value);
    });
  }
  const tuple = `(${columns.map(() => '?').join(', ')})`;
  const sql = `insert into ?? (${columns.map(() => '??').join(', ')}) values ${Array(rows.length).fill(tuple).join(', ')}`;
  return db.raw(returnsIds ? `${sql} returning id` : sql, bindings as Knex.RawBinding[]);
}

function knexInsert(session: Session, table: Table, rows: readonly Row[]): Knex.QueryBuilder {
  // Spelt out, because with useNullAsDefault knex would write NULL.
  const gaps = Object.fromEntries(
    (columnsOf(rows).length ? columnsOf(rows) : ['id']).map((name) => [name, session.db.raw('DEFAULT')]),
  );
  return session.from(table).insert(rows.map((row) => ({ ...gaps, ...row })));
}

/** MySQL gives only the first id of an insert, and the rest follow at a set step. */
async function mysqlIds(session: Session, table: Table, rows: readonly Row[]): Promise<unknown[]> {
  const given = rows.filter(({ id }) => id != null);
  const generated = rows.filter(({ id }) => id == null);
  if (given.length) await session.run(knexInsert(session, table, given));
  if (!generated.length) return rows.map(({ id }) => id);
  const [first] = await session.run<[number]>(knexInsert(session, table, generated));
  const setting = session.db.raw('select @@auto_increment_increment as step');
  const step = generated.length > 1 ? Number(rowsOf(session.db, await session.run(setting))[0]!.step) : 1;
  let count = 0;
  return rows.map(({ id }) => id ?? first + step * count++);
}

function batches(session: Session, rows: readonly Row[]): Row[][] {
  return chunk(rows, Math.max(1, Math.floor(session.maxBindings / (columnsOf(rows).length || 1))));
}

/** Inserts rows, which need not have the same columns, and gives their ids in order. */
export async function insertRecords(
  session: Session,
  table: Table,
  records: readonly Row[],
): Promise<unknown[]> {
  // MySQL cannot say which text id a default produced.
  const makesIds = table.id.type === 'text' && (table.id.defaultValue == null || session.family === 'mysql');
  const rows = records.map((fields) => {
    const { id, ...rest } = table.encode(fields);
    const chosen = id ?? (makesIds ? crypto.randomUUID() : undefined);
    return chosen === undefined ? rest : { id: chosen, ...rest };
  });
  let ids: unknown[] = [];
  for (const batch of batches(session, rows)) {
    if (session.family === 'mysql') ids = ids.concat(await mysqlIds(session, table, batch));
    else {
      const insert =
        session.family === 'sqlite'
          ? sqliteInsert(session, table, batch, true)
          : knexInsert(session, table, batch).returning('id');
      ids = ids.concat((await session.run<Row[]>(insert)).map(({ id }) => id));
    }
  }
  return ids;
}

/** What links have in common when they differ only in their ids. */
export interface LinkKind {
  source_comp: string;
  target_comp: string;
  type: string | null;
}

export type NewLink = [kind: LinkKind, sourceId: unknown, targetId: unknown];

const MAX_PACKED_KINDS = 50;

/** Binds each kind once and writes the integer ids out, which is several times quicker than binding every value. */
function packedInsert(
  { db, family, registry }: Session,
  kinds: LinkKind[],
  links: readonly NewLink[],
): Knex.Raw {
  const pick = `case column1 ${kinds.map((_, index) => `when ${index} then cast(? as text)`).join(' ')} end`;
  const rows = links.map(([kind, source, target]) => [
    kinds.indexOf(kind),
    source as number,
    target as number,
  ]);
  const arrayOf = (column: number): string => `'{${rows.map((row) => row[column]).join()}}'::bigint[]`;
  // PostgreSQL is slow to plan a long VALUES list.
  const source =
    family === 'postgres'
      ? `unnest(${[0, 1, 2].map(arrayOf).join()}) as link (column1, column2, column3)`
      : `(values ${rows.map(([kind, from, to]) => `(${kind},${from},${to})`).join()}) as link`;
  const texts = (['source_comp', 'target_comp', 'type'] as const).flatMap((column) =>
    kinds.map((kind) => kind[column]),
  );
  return db.raw(
    `insert into ?? (source_comp, target_comp, type, source_id, target_id) select ${pick}, ${pick}, ${pick}, column2, column3 from ${source}`,
    [registry.rel.sqlName, ...texts],
  );
}

export async function insertLinks(session: Session, links: readonly NewLink[]): Promise<void> {
  const { rel } = session.registry;
  // A link table made by other code may have no defaults for its timestamps.
  const unset = rel.columns.filter(
    ({ name, defaultValue }) => name.endsWith('ated_at') && defaultValue == null,
  );
  const kinds = [...new Set(links.map(([kind]) => kind))];
  const integers = links.every(
    ([, source, target]) => Number.isSafeInteger(source) && Number.isSafeInteger(target),
  );
  if (
    links.length >= MANY_IDS &&
    session.packsIds &&
    integers &&
    !unset.length &&
    kinds.length <= MAX_PACKED_KINDS
  ) {
    for (const batch of session.chunks(links)) await session.run(packedInsert(session, kinds, batch));
    return;
  }
  const stamps = Object.fromEntries(unset.map(({ name }) => [name, session.db.fn.now()]));
  const rows = links.map(([{ source_comp, target_comp, type }, source_id, target_id]) => ({
    source_comp,
    source_id,
    target_comp,
    target_id,
    type,
    ...stamps,
  }));
  for (const batch of batches(session, rows)) {
    await session.run(
      session.family === 'sqlite'
        ? sqliteInsert(session, rel, batch, false)
        : session.from(rel).insert(batch),
    );
  }
}
