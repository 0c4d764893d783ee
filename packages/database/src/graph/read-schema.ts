import type { Knex } from 'knex';
import type { GraphSchema } from '../../../core/src/index.ts';
import { dialectOf } from '../dialects/index.ts';
import { labelOf } from './edge-sets.ts';
import type { DatabaseModel, TableModel } from '../model.ts';
import { hasReference } from '../row-keys.ts';
import { select } from '../select.ts';
import { COUNT, limit, sql, type Sql } from '../sql.ts';

/** A quick count stops here, so that a large database opens as fast as a small one. */
const SAMPLE = 10_000;

function columnsOf(
  table: TableModel,
  { foreignKeys }: DatabaseModel,
): GraphSchema['groups'][number]['columns'] {
  const own = foreignKeys.filter(({ child }) => child === table);
  return table.columns.map((name) => {
    const parents = new Set(
      own.filter(({ columns }) => columns.includes(name)).map(({ parentName }) => parentName),
    );
    return {
      name,
      ...(table.primaryKey.includes(name) && { key: true }),
      ...(parents.size > 0 && { refersTo: [...parents].join(', ') }),
    };
  });
}

export async function readSchema(knex: Knex, model: DatabaseModel, exact: boolean): Promise<GraphSchema> {
  const schema: GraphSchema = { groups: [], links: [] };

  async function count(rows: Sql, sampled = !exact): Promise<number> {
    const from = sampled ? sql`from (select 1 as one ${rows} ${limit(SAMPLE)}) sample` : rows;
    const total = Number((await select(knex, [COUNT], from))[0]![0]);
    if (!exact && total >= SAMPLE) schema.partial = true;
    return total;
  }

  for (const table of model.tables) {
    const { name, source, unreadable, isView } = table;
    if (unreadable) schema.groups.push({ name, count: 0, isView, unreadable });
    else {
      // A view can be endless, and can fail only once it runs.
      const counted = await count(sql`from ${source} t`, !exact || isView).catch((error: Error) => {
        if (!isView) throw error;
        return error.message;
      });
      const atLeast = isView && counted === SAMPLE;
      schema.groups.push(
        typeof counted === 'string'
          ? { name, count: 0, isView, unreadable: counted }
          : { name, count: counted, isView, atLeast, columns: columnsOf(table, model) },
      );
    }
  }
  for (const key of model.foreignKeys) {
    const total = await count(sql`from ${key.child.source} c where ${hasReference(dialectOf(knex), key)}`);
    schema.links.push({
      from: key.parentName,
      to: key.child.name,
      label: labelOf(key),
      count: total,
      ...(key.inferred && { inferred: true }),
    });
  }
  for (const { source, components } of model.linkTables) {
    const rows = exact
      ? source
      : sql`(select source_comp, target_comp, type from ${source} ${limit(SAMPLE)})`;
    const kinds = [sql`source_comp`, sql`target_comp`, sql`type`];
    const found = await select(
      knex,
      [...kinds, COUNT],
      sql`from ${rows} l group by source_comp, target_comp, type`,
    );
    const nameOf = (stored: unknown): string => components.get(String(stored))?.name ?? String(stored);
    for (const [from, to, type, total] of found) {
      schema.links.push({
        from: nameOf(from),
        to: nameOf(to),
        label: (type as string | null) ?? '',
        count: Number(total),
      });
    }
    if (!exact && found.reduce((sum, row) => sum + Number(row[3]), 0) >= SAMPLE) schema.partial = true;
  }
  return schema;
}
