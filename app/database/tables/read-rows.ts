// Runs in the database's worker.
import type { Knex } from 'knex';
import {
  isSecret,
  recordNodeId,
  type GraphNode,
  type GraphReader,
} from '../../../packages/core/src/index.ts';
import {
  ALWAYS,
  columnsOf,
  contains,
  COUNT,
  dialectOf,
  join,
  keyIn,
  labelOf,
  limit,
  LINK_COLUMNS,
  readNodes,
  reveal,
  select,
  SIDES,
  sql,
  trusted,
  type DatabaseModel,
  type LinkTable,
  type Sql,
  type TableModel,
} from '../../../packages/database/src/index.ts';
import { isBroken } from '../../../packages/inspect/src/index.ts';

/** A view can be endless. */
const MOST_OF_VIEW = 10_000;
const COMPARISON = /^\s*(.+?)\s*(!=|<=|>=|=|<|>|:)\s*(.*?)\s*$/s;

export interface TableInfo {
  name: string;
  isView?: boolean;
  unreadable?: string;
  columns: string[];
  primaryKey: string[];
  hasReferences: boolean;
}

export interface RowsQuery {
  table: string;
  sort?: { column: string; descending: boolean };
  filter?: string;
  brokenOnly?: boolean;
  /** The id of the one row to show. */
  only?: string;
}

export interface Cell {
  text: string;
  refersTo?: { group: string; node: string; broken: boolean };
}

export interface Row {
  id: string;
  cells: Cell[];
}

export interface OpenDatabase {
  knex: Knex;
  model: DatabaseModel;
  reader: GraphReader;
}

const asTable = ({ name, stored, source }: LinkTable): TableModel => ({
  name,
  stored,
  source,
  columns: ['id', ...LINK_COLUMNS],
  key: ['id'],
  primaryKey: ['id'],
});

const tablesOf = ({ tables, linkTables }: DatabaseModel): TableModel[] => [
  ...tables,
  ...linkTables.map(asTable),
];

const keysOf = ({ foreignKeys }: DatabaseModel, table: TableModel): DatabaseModel['foreignKeys'] =>
  foreignKeys.filter(({ child, defect }) => child === table && !defect);

export function listTables(model: DatabaseModel): TableInfo[] {
  return tablesOf(model).map((table) => {
    const { name, isView, unreadable, columns, primaryKey } = table;
    return { name, isView, unreadable, columns, primaryKey, hasReferences: keysOf(model, table).length > 0 };
  });
}

/** `price > 10`, `city = Oslo`, `name: tea` and `note = null` test one column. Any other text is sought in all. */
function filterOf(knex: Knex, { columns }: TableModel, text: string): Sql {
  const [, name, operator, written = ''] = COMPARISON.exec(text) ?? [];
  const column = columns.find((other) => other.toLowerCase() === name?.toLowerCase() && !isSecret(other));
  if (column === undefined) return contains(knex, columns, text.trim());
  if (!written) return ALWAYS;
  const value = written.replace(/^(["'])(.*)\1$/s, '$2');
  const [cell] = columnsOf([column]);
  if (operator === ':') return contains(knex, [column], value);
  if (/^null$/i.test(written) && operator!.endsWith('='))
    return sql`${cell} ${trusted(operator === '=' ? 'is' : 'is not')} null`;
  const isNumber = /^-?\d+(\.\d+)?$/.test(written) && Math.abs(+written) <= Number.MAX_SAFE_INTEGER;
  return sql`${cell} ${trusted(operator!)} ${isNumber ? +written : value} collate nocase`;
}

function resolve({ knex, model }: OpenDatabase, query: RowsQuery): { table: TableModel; where: Sql } {
  const table = tablesOf(model).find(({ name }) => name === query.table);
  if (!table || table.unreadable) throw new Error(table?.unreadable ?? `There is no table ${query.table}.`);
  const key = query.only && (JSON.parse(reveal(query.only)) as string[])[1]!;
  const broken = keysOf(model, table).map((foreignKey) => sql`(${isBroken(knex, foreignKey)})`);
  const conditions = [
    key !== undefined && keyIn(dialectOf(knex), columnsOf(table.key), [key]),
    !!query.filter?.trim() && filterOf(knex, table, query.filter),
    !!query.brokenOnly && sql`(${join([sql`1 = 0`, ...broken], ' or ')})`,
  ];
  return { table, where: sql`where ${join([ALWAYS, ...conditions.filter(Boolean)], ' and ')}` };
}

/** How many rows match, and whether counting stopped early. */
export async function countRows(
  database: OpenDatabase,
  query: RowsQuery,
): Promise<{ count: number; atLeast: boolean }> {
  const { table, where } = resolve(database, query);
  const rows = sql`from ${table.source} c ${where}`;
  const from = table.isView ? sql`from (select 1 ${rows} ${limit(MOST_OF_VIEW)})` : rows;
  const count = Number((await select(database.knex, [COUNT], from))[0]![0]);
  return { count, atLeast: !!table.isView && count === MOST_OF_VIEW };
}

/** For each row, the node that each of its columns refers to. */
async function targetsOf(
  { model, reader }: OpenDatabase,
  table: TableModel,
  nodes: GraphNode[],
): Promise<Map<string, string>[]> {
  const links = model.linkTables.find(({ name }) => name === table.name);
  if (links) {
    return nodes.map(({ fields }) => {
      const row = Object.fromEntries(fields!);
      const tableOf = (component: string): string => links.components.get(component)?.name ?? component;
      return new Map(
        SIDES.map((side) => [`${side}_id`, recordNodeId(tableOf(row[`${side}_comp`]!), row[`${side}_id`]!)]),
      );
    });
  }
  const keys = keysOf(model, table);
  const query = { direction: 'upstream' as const, limit: keys.length, hiddenGroups: [], hiddenLabels: [] };
  const found =
    keys.length && nodes.length
      ? await reader.links(
          nodes.map(({ id }) => id),
          query,
        )
      : undefined;
  return nodes.map(({ id }) => {
    const edges = found?.get(id)?.edges ?? [];
    const columnsFor = (label: string | undefined): string[] =>
      keys.find((key) => labelOf(key) === label)?.columns ?? [];
    return new Map(
      edges.flatMap(({ from, label }) => columnsFor(label).map((column) => [column, from] as const)),
    );
  });
}

export async function readRows(
  database: OpenDatabase,
  query: RowsQuery,
  offset: number,
  count: number,
): Promise<Row[]> {
  const { table, where } = resolve(database, query);
  const { sort } = query;
  const sorted = sort && table.columns.includes(sort.column) && !isSecret(sort.column);
  const order = [
    ...(sorted
      ? [sql`${columnsOf([sort.column])[0]} collate nocase ${trusted(sort.descending ? 'desc' : 'asc')}`]
      : []),
    ...(table.isView ? [] : columnsOf(table.key)),
  ];
  const rest = sql`${where} ${order.length ? sql`order by ${join(order)}` : sql``} ${limit(count)} offset ${offset}`;
  const nodes = await readNodes(database.knex, table, rest);
  const targets = await targetsOf(database, table, nodes);
  const parents = await database.reader.nodes([...new Set(targets.flatMap((row) => [...row.values()]))]);
  const byId = new Map(parents.map((parent) => [parent.id, parent]));
  return nodes.map(({ id, fields }, index) => ({
    id,
    cells: fields!.map(([column, text]) => {
      const parent = byId.get(targets[index]!.get(column)!);
      return { text, refersTo: parent && { group: parent.group, node: parent.id, broken: !!parent.ghost } };
    }),
  }));
}
