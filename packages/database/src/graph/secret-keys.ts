import {
  entryOf,
  isSecret,
  MASK,
  recordNodeId,
  type GraphNode,
  type GraphReader,
} from '../../../core/src/index.ts';
import type { DatabaseModel } from '../model.ts';
import { missingParentId } from './edge-sets.ts';

const MAX_ALIASES = 100_000;
const ALIAS = `${MASK} `;

const [aliases, originals] = [new Map<string, string>(), new Map<string, string>()];
let count = 0;

/** The id that a stand-in was given out for. Any other is given back as it is. */
export const reveal = (id: string): string => originals.get(id) ?? id;

function aliasOf(id: string, table: string): string {
  if (aliases.size > MAX_ALIASES) [aliases, originals].forEach((map) => map.clear());
  const alias = entryOf(aliases, id, () => recordNodeId(table, ALIAS + ++count));
  originals.set(alias, id);
  return alias;
}

/** Tells whether a row is known by a secret, such as a session's token. */
function secretTest({ tables, foreignKeys }: DatabaseModel): (table: string, key: string) => boolean {
  const keyed = new Set(tables.filter(({ key }) => key.some(isSecret)).map(({ name }) => name));
  // A missing parent may be known by the value that refers to it, as `token = …`.
  const sought = foreignKeys
    .filter(({ columns, parentColumns }) => [...columns, ...parentColumns].some(isSecret))
    .map((key) => ({ table: key.parentName, start: missingParentId(key, ['']) }))
    .filter(({ start }) => start);
  return (table, key) =>
    keyed.has(table) || sought.some((other) => other.table === table && key.startsWith(other.start));
}

/** A node's id holds its row's key. Where that is a secret, this reader gives out a stand-in, and takes it back. */
export function hidingSecretKeys(
  reader: GraphReader,
  loadModel: () => DatabaseModel | Promise<DatabaseModel>,
): GraphReader {
  /** How to hide an id in this answer. One that the asker has given is no news to them, and stays as given. */
  async function hiderFor(given: readonly string[] = []): Promise<(id: string) => string> {
    const isHidden = secretTest(await loadModel());
    const asked = new Map(given.map((id) => [reveal(id), id]));
    return (id) => {
      const [table, key] = JSON.parse(id) as [string, string];
      return asked.get(id) ?? (isHidden(table, key) ? aliasOf(id, table) : id);
    };
  }

  function hideNodes(nodes: GraphNode[], hide: (id: string) => string): GraphNode[] {
    return nodes.map((node) => {
      const id = hide(node.id);
      const showsId = id !== node.id && node.key === (JSON.parse(node.id) as string[])[1];
      return { ...node, id, ...(showsId && { key: MASK, title: node.title.replace(node.key!, MASK) }) };
    });
  }

  return {
    ...reader,
    find: async (group, search, limit) =>
      hideNodes(await reader.find(group, search, limit), await hiderFor()),
    nodes: async (ids) => hideNodes(await reader.nodes(ids.map(reveal)), await hiderFor(ids)),
    async links(ids, query) {
      const hide = await hiderFor(ids);
      const found = [...(await reader.links(ids.map(reveal), query))].map(([id, { edges, total }]) => {
        const hidden = edges.map((edge) => {
          const [from, to] = [hide(edge.from), hide(edge.to)];
          return from === edge.from && to === edge.to
            ? edge
            : { ...edge, from, to, id: aliasOf(edge.id, '') };
        });
        return [hide(id), { edges: hidden, total }] as const;
      });
      return new Map(found);
    },
  };
}
