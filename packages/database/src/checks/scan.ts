import type { Knex } from 'knex';
import { dialectOf } from '../dialects/index.ts';
import { keyText } from '../row-keys.ts';
import { select } from '../select.ts';
import { ALWAYS, COUNT, join, limit, sql, trusted, type Sql } from '../sql.ts';
import { MAX_FINDINGS, type Found } from './check.ts';
import { TURN_MS, type Pace } from './pace.ts';

const FEWEST_ROWS = 1000;
const MOST_ROWS = 20_000;

/** A table with its alias, and indexed columns of it. */
export interface Ordered {
  table: Sql;
  order: Sql[] | undefined;
}

/** Conditions that cover a table between them, each with as many rows as the caller handles in about one turn. */
export async function* slicesOf(
  knex: Knex,
  { table, order }: Ordered,
  pace: Pace,
): AsyncGenerator<Sql, void, void> {
  if (!order) return yield ALWAYS;
  const key = join(order);
  let after = ALWAYS;
  let previous: string | undefined;
  for (let size = FEWEST_ROWS; ;) {
    await pace.breathe();
    const start = performance.now();
    const rest = sql`from ${table} where ${after} order by ${key} limit 1 offset ${trusted(`${size}`)}`;
    const [last] = await select(knex, order, rest);
    // A value that does not survive the trip through the driver would give the same slice for ever.
    if (!last || last.includes(null) || previous === (previous = keyText(last))) return yield after;
    yield sql`${after} and (${key}) <= (${join(last)})`;
    after = sql`(${key}) > (${join(last)})`;
    const fitting = (size * TURN_MS) / (performance.now() - start);
    size = Math.round(Math.max(FEWEST_ROWS, Math.min(fitting, size * 2, MOST_ROWS)));
  }
}

/** A search for failures, one to a row. */
export interface Scan<F> extends Ordered {
  columns: Sql[];
  /** `from … where <slice> …` */
  rows(slice: Sql): Sql;
  toFinding(row: unknown[]): F;
}

/** Runs a search: in slices where a statement blocks the event loop, and otherwise whole. It counts past the cap. */
export async function scan<F>(knex: Knex, search: Scan<F>, pace: Pace): Promise<Found<F>> {
  const findings: F[] = [];
  let total = 0;
  const order = dialectOf(knex).inProcess ? search.order : undefined;
  for await (const slice of slicesOf(knex, { table: search.table, order }, pace)) {
    const rest = search.rows(slice);
    const room = MAX_FINDINGS - findings.length;
    const rows = room ? await select(knex, search.columns, sql`${rest} ${limit(room)}`) : [];
    await pace.each(rows, (row) => findings.push(search.toFinding(row)));
    if (rows.length < room) total += rows.length;
    else total += Number((await select(knex, [COUNT], sql`from (select 1 as one ${rest}) found`))[0]![0]);
  }
  return { findings, total };
}

/** Runs a search on the parts that these conditions pick. */
export async function scanParts<F>(knex: Knex, search: Scan<F>, parts: Sql[], pace: Pace): Promise<F[]> {
  const findings: F[] = [];
  for (const part of parts) {
    await pace.breathe();
    await pace.each(await select(knex, search.columns, search.rows(part)), (row) =>
      findings.push(search.toFinding(row)),
    );
  }
  return findings;
}
