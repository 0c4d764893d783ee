import type { Knex } from 'knex';
import { chunk, isPlainObject } from 'lodash-es';
import { rowsOf } from '../../database/src/index.ts';
import type { Row } from './component.ts';
import type { Session } from './session.ts';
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
      bindings.push(
        value === undefined ? defaults[index] : isPlainObject(value) ? JSON.stringify(value) : value,
      );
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

export async function insertLinks(session: Session, links: readonly Row[]): Promise<void> {
  const { rel } = session.registry;
  // A link table made by other code may have no defaults for its timestamps.
  const unset = rel.columns.filter(
    ({ name, defaultValue }) => name.endsWith('ated_at') && defaultValue == null,
  );
  const stamps = Object.fromEntries(unset.map(({ name }) => [name, session.db.fn.now()]));
  for (const batch of batches(
    session,
    unset.length ? links.map((link) => ({ ...link, ...stamps })) : links,
  )) {
    await session.run(
      session.family === 'sqlite'
        ? sqliteInsert(session, rel, batch, false)
        : session.from(rel).insert(batch),
    );
  }
}
