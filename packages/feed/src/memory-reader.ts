import {
  isSecret,
  MASK,
  print,
  type GraphEdge,
  type GraphNode,
  type GraphReader,
  type GraphSchema,
  type ObjectGraph,
} from '../../core/src/index.ts';
import type { ReferenceGraph } from '../../references/src/index.ts';

/** Reads a graph that is already in memory: an object's, or a saved one. */
export function memoryReader(nodes: readonly GraphNode[], edges: readonly GraphEdge[]): GraphReader {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const real = nodes.filter(({ ghost }) => !ghost);
  const groups = [...new Set(real.map(({ group }) => group))];
  const nodeOf = (id: string): GraphNode =>
    byId.get(id) ?? {
      id,
      key: id,
      group: groups.length === 1 ? groups[0]! : '',
      title: 'missing',
      ghost: true,
      broken: 'This does not exist.',
    };

  return {
    groups: () => Promise.resolve(groups),
    nodes: (ids) => Promise.resolve(ids.map(nodeOf)),

    schema() {
      const links = new Map<string, GraphSchema['links'][number]>();
      for (const edge of edges) {
        const kind = {
          from: nodeOf(edge.from).group,
          to: nodeOf(edge.to).group,
          label: edge.label ?? '',
          ...(edge.inferred && { inferred: true }),
        };
        const key = JSON.stringify(kind);
        links.set(key, { ...kind, count: (links.get(key)?.count ?? 0) + 1 });
      }
      const counted = groups.map((name) => ({
        name,
        count: real.filter(({ group }) => group === name).length,
      }));
      return Promise.resolve({ groups: counted, links: [...links.values()] });
    },

    find(group, search, limit) {
      const wanted = search.toLowerCase();
      const contains = ({ title, key, fields = [] }: GraphNode): boolean =>
        [title, key, ...fields.map(([, text]) => text)].some((text) => text?.toLowerCase().includes(wanted));
      return Promise.resolve(
        real.filter((node) => node.group === group && (!search || contains(node))).slice(0, limit),
      );
    },

    links(ids, { direction, limit, hiddenGroups, hiddenLabels }) {
      const links = new Map(ids.map((id) => [id, { edges: [] as GraphEdge[], total: 0 }]));
      for (const edge of edges) {
        const [near, far] = direction === 'upstream' ? [edge.to, edge.from] : [edge.from, edge.to];
        const entry = links.get(near);
        if (!entry || hiddenLabels.includes(edge.label ?? '') || hiddenGroups.includes(nodeOf(far).group))
          continue;
        if (++entry.total <= limit) entry.edges.push(edge);
      }
      return Promise.resolve(links);
    },
  };
}

/** Reads what the `graph` option of `watch` returned, or what references give. */
export function objectReader(graph: ObjectGraph | ReferenceGraph, name: string): GraphReader {
  if (!Array.isArray(graph?.nodes) || !Array.isArray(graph.edges)) {
    throw new TypeError(`The graph option of ${name} must return { nodes: […], edges: […] }`);
  }
  const nodes = (graph as ReferenceGraph).nodes.map(
    ({ id, key = id, title, group = name, ghost, broken, fields }) => ({
      id: String(id),
      key: String(key),
      ...(ghost && { ghost }),
      title: String(title ?? id),
      group: String(group),
      broken: broken ? String(broken) : undefined,
      // Printed only for the few nodes that are shown or searched.
      get fields() {
        return Object.entries(Object.getOwnPropertyDescriptors(fields ?? {})).map(
          ([key, descriptor]): [string, string] => [
            key,
            isSecret(key) ? MASK : 'get' in descriptor ? '[getter]' : print(descriptor.value).text,
          ],
        );
      },
    }),
  );
  const seen = new Map<string, number>();
  const edges = (graph as ReferenceGraph).edges.map(({ from, to, label = '', broken, inferred }) => {
    const edge = { from: String(from), to: String(to), label: String(label), ...(inferred && { inferred }) };
    const id = JSON.stringify(edge);
    seen.set(id, (seen.get(id) ?? 0) + 1);
    return { ...edge, id: `${id}${seen.get(id)}`, broken: broken ? String(broken) : undefined };
  });
  return memoryReader(nodes, edges);
}
