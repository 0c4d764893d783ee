import type { Knex } from 'knex';
import { chunk } from 'lodash-es';
import { mayBeRounded, storedName, type Dialect } from '../../database/src/index.ts';
import type { Row } from './component.ts';
import type { LinkKind, NewLink } from './new-link.ts';
import { MANY_IDS, type Session } from './session.ts';
import type { Table } from './table.ts';
import { noteNewLinks, noteRecords } from './touching.ts';

function columnsOf(rows: readonly Row[]): string[] {
  const columns = new Set<string>();
  for (const row of rows) for (const column in row) columns.add(column);
  return [...columns];
}

/** A VALUES list, with each column's own default in its gaps. `returning` is a template whose `??` are the id. */
function speltInsert({ db }: Session, table: Table, rows: readonly Row[], returning = ''): Knex.Raw {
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
  const ids = returning.match(/\?\?/g)?.map(() => 'id') ?? [];
  return db.raw(sql + returning, [...bindings, ...ids] as Knex.RawBinding[]);
}

function knexInsert(session: Session, table: Table, rows: readonly Row[]): Knex.QueryBuilder {
  // Spelt out, because with useNullAsDefault knex would write NULL.
  const gaps = Object.fromEntries(
    (columnsOf(rows).length ? columnsOf(rows) : ['id']).map((name) => [name, session.db.raw('DEFAULT')]),
  );
  return session.from(table).insert(rows.map((row) => ({ ...gaps, ...row })));
}

type Insert = (session: Session, table: Table, rows: readonly Row[]) => Promise<unknown[]>;

/** MySQL takes an id of 0 as a request for the next one. */
export const isZero = (id: unknown): boolean => String(id) === '0';

/** For each way that a database gives new ids: inserts rows, and gives their exact ids in order. */
const INSERTS: Record<Dialect['insertedIds'], Insert> = {
  async returning(session, table, rows) {
    const { db, dialect } = session;
    const insert = knexInsert(session, table, rows).returning('id');
    const id = storedName(db, 'id');
    const stored = await (dialect.readExactly?.(db, insert, [id], (query) => session.run(query)) ??
      session.run<Row[]>(insert));
    return stored.map((row) => row[id]);
  },

  async 'spelt out'(session, table, rows) {
    const returning = ` returning ?? as id${session.isSqlJs ? '' : ', cast(?? as text) as digits'}`;
    const stored = await session.run<Row[]>(speltInsert(session, table, rows, returning));
    return stored.map(({ id, digits }) =>
      mayBeRounded(id) && /^-?\d+$/.test(digits as string) ? BigInt(digits as string) : id,
    );
  },

  async 'first only'(session, table, rows) {
    const given = rows.filter(({ id }) => id != null && !isZero(id));
    const generated = rows.filter(({ id }) => id == null);
    if (given.length) await session.run(knexInsert(session, table, given));
    for (const row of rows.filter(({ id }) => isZero(id))) {
      const [taken] = await session.run<[number]>(knexInsert(session, table, [row]));
      if (taken) await session.run(session.from(table).where('id', taken).update({ id: 0 }));
    }
    if (!generated.length) return rows.map(({ id }) => id);
    const [first] = await session.run<[number | string]>(knexInsert(session, table, generated));
    // The rest follow at a set step.
    const setting = session.db.raw('select @@auto_increment_increment as step');
    const step = generated.length > 1 ? session.dialect.rowsOf(await session.run(setting))[0]!.step : 1;
    let count = 0n;
    return rows.map(({ id }) => {
      if (id != null) return id;
      const exact = BigInt(String(first)) + BigInt(step as number) * count++;
      return Number.isSafeInteger(Number(exact)) ? Number(exact) : String(exact);
    });
  },
};

function batches(session: Session, rows: readonly Row[]): Row[][] {
  return chunk(rows, Math.max(1, Math.floor(session.dialect.maxBindings / (columnsOf(rows).length || 1))));
}

/** Inserts rows, which need not have the same columns, and gives their ids in order. */
export async function insertRecords(
  session: Session,
  table: Table,
  records: readonly Row[],
): Promise<unknown[]> {
  const { insertedIds } = session.dialect;
  // MySQL cannot say which text id a default produced.
  const makesIds =
    table.id.type === 'text' && (table.id.defaultValue == null || insertedIds === 'first only');
  const rows = records.map((fields) => {
    const { id, ...rest } = table.encode(fields);
    const chosen = id ?? (makesIds ? crypto.randomUUID() : undefined);
    return chosen === undefined ? rest : { id: chosen, ...rest };
  });
  let ids: unknown[] = [];
  for (const batch of batches(session, rows))
    ids = ids.concat(await INSERTS[insertedIds](session, table, batch));
  noteRecords(session, table, ids);
  return ids;
}

const MAX_PACKED_KINDS = 50;

/** Binds each kind once and writes the integer ids out, which is several times quicker than binding every value. */
function packedInsert(
  { db, packing, registry }: Session,
  kinds: LinkKind[],
  links: readonly NewLink[],
): Knex.Raw {
  const pick = `case column1 ${kinds.map((_, index) => `when ${index} then cast(? as text)`).join(' ')} end`;
  const rows = links.map(([kind, source, target]) => [
    kinds.indexOf(kind),
    source as number,
    target as number,
  ]);
  const texts = (['source_comp', 'target_comp', 'type'] as const).flatMap((column) =>
    kinds.map((kind) => kind[column]),
  );
  return db.raw(
    `insert into ?? (source_comp, target_comp, type, source_id, target_id) select ${pick}, ${pick}, ${pick}, column2, column3 from ${packing!.table(rows)}`,
    [registry.rel.sqlName, ...texts],
  );
}

export async function insertLinks(session: Session, links: readonly NewLink[]): Promise<void> {
  const { rel } = session.registry;
  noteNewLinks(session, links);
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
    session.packing &&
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
    const speltOut = session.dialect.insertedIds === 'spelt out';
    await session
      .run(speltOut ? speltInsert(session, rel, batch) : session.from(rel).insert(batch))
      .catch((cause: { code?: string }) => {
        if (cause.code !== 'ER_DUP_ENTRY') throw cause;
        throw new Error(
          `The table "${rel.sqlName}" takes a new link for one that it has, because its collation ignores the case, accents or trailing spaces by which their types differ. Give its type column a binary collation, or use one spelling.`,
          { cause },
        );
      });
  }
}
