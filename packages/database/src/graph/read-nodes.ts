import type { Knex } from 'knex';
import { isSecret, recordNodeId, type GraphNode } from '../../../core/src/index.ts';
import { dialectOf } from '../dialects/index.ts';
import type { TableModel } from '../model.ts';
import { cellText, keyText } from '../row-keys.ts';
import { select } from '../select.ts';
import { columnOf, join, sql, type Sql } from '../sql.ts';

const TITLE_COLUMNS = [
  /^(title|name|username|subject|label)$/i,
  /(name|title)$/i,
  /email|content|body|text|description/i,
];
const SEARCHED_COLUMNS = 40;

function titleOf(table: TableModel, row: unknown[], fallback: string): string {
  const texts = table.columns
    .map((column, index) => [column, row[index]] as const)
    .filter(([column, value]) => typeof value === 'string' && value.trim() && !isSecret(column));
  const best = TITLE_COLUMNS.map((pattern) => texts.find(([column]) => pattern.test(column))).find(Boolean);
  const chosen = best ?? texts.find(([, value]) => !/^\d{4}-\d\d-\d\d/.test(value as string));
  return chosen ? cellText(...chosen) : fallback;
}

/** Columns of the table that is read, which is called `c`. */
export const columnsOf = (names: readonly string[]): Sql[] => names.map((name) => columnOf('c', name));

/** The condition that one of these columns contains a text. A secret cannot be searched. */
export function contains(knex: Knex, columns: readonly string[], text: string): Sql {
  const dialect = dialectOf(knex);
  const pattern = `%${text.replace(/[!%_]/g, '!$&')}%`;
  const tests = columnsOf(columns.filter((name) => !isSecret(name)).slice(0, SEARCHED_COLUMNS)).map(
    (column) => sql`${dialect.asText(column)} ${dialect.like} ${pattern} escape '!'`,
  );
  return sql`(${join([sql`1 = 0`, ...tests], ' or ')})`;
}

export async function readNodes(knex: Knex, table: TableModel, rest: Sql): Promise<GraphNode[]> {
  const rows = await select(
    knex,
    columnsOf([...table.columns, ...table.key]),
    sql`from ${table.source} c ${rest}`,
  );
  return rows.map((row) => {
    const id = keyText(row.slice(table.columns.length));
    const fields = table.columns.map((column, index): [string, string] => [
      column,
      cellText(column, row[index]),
    ]);
    const key = table.primaryKey.map((column) => fields[table.columns.indexOf(column)]?.[1]).join(', ') || id;
    const title = titleOf(table, row, `#${key}`);
    return { id: recordNodeId(table.name, id), group: table.name, key, title, fields };
  });
}
