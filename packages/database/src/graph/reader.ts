import type { Knex } from 'knex';
import {
  entryOf,
  recordNodeId,
  type GraphEdge,
  type GraphNode,
  type GraphReader,
  type LinkQuery,
} from '../../../core/src/index.ts';
import { dialectOf } from '../dialects/index.ts';
import { edgeSetsOf, type EdgeSet } from './edge-sets.ts';
import type { DatabaseModel, TableModel } from '../model.ts';
import { columnsOf, contains, readNodes } from './read-nodes.ts';
import { readSchema } from './read-schema.ts';
import { hidingSecretKeys } from './secret-keys.ts';
import { keyIn, keyText } from '../row-keys.ts';
import { select } from '../select.ts';
import { COUNT, join, limit, sql, type Sql } from '../sql.ts';

type Links = Map<string, { edges: GraphEdge[]; total: number }>;

function byTable(ids: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const id of ids) {
    const [table, key] = JSON.parse(id) as [string, string];
    entryOf(groups, table, () => []).push(key);
  }
  return groups;
}

/** Reads a database as a graph, a few rows at a time. */
export function createReader(
  knex: Knex,
  loadModel: () => DatabaseModel | Promise<DatabaseModel>,
): GraphReader {
  const dialect = dialectOf(knex);
  const readable = (model: DatabaseModel, name: string): TableModel | undefined =>
    model.tables.find((table) => table.name === name && !table.unreadable);

  async function readEdges(
    set: EdgeSet,
    table: TableModel,
    keys: string[],
    most: number,
    links: Links,
  ): Promise<void> {
    const among = (some: string[]): Sql => sql`${set.rows} and ${keyIn(dialect, set.near, some)}`;
    const linksOf = (key: string): { edges: GraphEdge[]; total: number } => {
      const id = recordNodeId(table.name, key);
      return entryOf(links, id, () => ({ edges: [], total: 0 }));
    };
    const counts = await select(knex, [COUNT, ...set.near], sql`${among(keys)} group by ${join(set.near)}`);
    const small: string[] = [];
    const pages: Sql[] = [];
    for (const [count, ...near] of counts) {
      const key = keyText(near);
      linksOf(key).total += Number(count);
      if (Number(count) <= most) small.push(key);
      else if (most) pages.push(sql`${among([key])} ${limit(most)}`);
    }
    for (const page of small.length ? [among(small), ...pages] : pages) {
      for (const row of await select(knex, [...set.near, ...set.columns], page)) {
        const key = keyText(row.slice(0, set.near.length));
        const { edges } = linksOf(key);
        if (edges.length < most) edges.push(set.toEdge(row.slice(set.near.length), key));
      }
    }
  }

  const reader: GraphReader = {
    schema: async (exact) => readSchema(knex, await loadModel(), exact),

    groups: async () =>
      (await loadModel()).tables.filter((table) => !table.unreadable).map(({ name }) => name),

    async find(group, search, most) {
      const table = readable(await loadModel(), group);
      if (!table) return [];
      const where = search ? sql`where ${contains(knex, table.columns, search)}` : sql``;
      const order = table.isView ? sql`` : sql`order by ${join(columnsOf(table.key))}`;
      // The schema says why a view cannot be read; the other tables still show.
      return readNodes(knex, table, sql`${where} ${order} ${limit(most)}`).catch((error: unknown) => {
        if (table.isView) return [];
        throw error;
      });
    },

    async nodes(ids) {
      const model = await loadModel();
      const nodes: GraphNode[] = [];
      for (const [group, keys] of byTable(ids)) {
        const table = readable(model, group);
        const found = table
          ? await readNodes(knex, table, sql`where ${keyIn(dialect, columnsOf(table.key), keys)}`)
          : [];
        for (const key of keys) {
          const id = recordNodeId(group, key);
          const broken = table ? 'This record does not exist.' : 'This table is not known.';
          nodes.push(
            found.find((node) => node.id === id) ?? { id, group, key, title: 'missing', ghost: true, broken },
          );
        }
      }
      return nodes;
    },

    async links(ids, query: LinkQuery) {
      const model = await loadModel();
      const links: Links = new Map();
      for (const [group, keys] of byTable(ids)) {
        const table = readable(model, group);
        for (const set of table ? edgeSetsOf(dialect, model, table, query) : []) {
          await readEdges(set, table!, keys, query.limit, links);
        }
      }
      return links;
    },
  };
  return hidingSecretKeys(reader, loadModel);
}
