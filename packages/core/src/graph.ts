/** A card in the graph. */
export interface GraphNode {
  id: string;
  title: string;
  /** The table, component or other family that it belongs to. */
  group: string;
  /** What identifies it within its group, for people. */
  key?: string;
  /** Set on a record that is referred to but does not exist. */
  ghost?: boolean;
  /** Why this node is marked as broken. */
  broken?: string;
  fields?: [name: string, text: string][];
}

/** An arrow from an upstream node to a downstream one. */
export interface GraphEdge {
  id: string;
  from: string;
  to: string;
  label?: string;
  broken?: string;
  /** Set on a guess. */
  inferred?: boolean;
}

export type Direction = 'upstream' | 'downstream';

/** The shape of a graph: its groups and the kinds of link between them. */
export interface GraphSchema {
  groups: {
    name: string;
    count: number;
    atLeast?: boolean;
    isView?: boolean;
    unreadable?: string;
    /** For a table: `key` marks its primary key, and `refersTo` is the table that a column refers to. */
    columns?: { name: string; key?: boolean; refersTo?: string }[];
  }[];
  links: { from: string; to: string; label: string; count: number; inferred?: boolean }[];
  /** Set when counting stopped early, so that counts are lower bounds. */
  partial?: boolean;
}

export interface LinkQuery {
  direction: Direction;
  /** The most edges to return for one node. */
  limit: number;
  hiddenGroups: readonly string[];
  hiddenLabels: readonly string[];
}

/** Reads a graph piece by piece, so that its size does not matter. */
export interface GraphReader {
  schema(exact: boolean): Promise<GraphSchema>;
  /** The first nodes of a group that contain `search`. */
  find(group: string, search: string, limit: number): Promise<GraphNode[]>;
  groups(): Promise<string[]>;
  /** These nodes, with a ghost for each that does not exist. */
  nodes(ids: readonly string[]): Promise<GraphNode[]>;
  /** For each of these nodes that has any: its first edges, and how many there are in all. */
  links(
    ids: readonly string[],
    query: LinkQuery,
  ): Promise<Map<string, { edges: GraphEdge[]; total: number }>>;
}

/** What the `graph` option of `watch` returns. An edge to an id that is no node's is drawn as broken. */
export interface ObjectGraph {
  nodes: { id: string | number; title?: string; group?: string; broken?: string; fields?: object }[];
  edges: { from: string | number; to: string | number; label?: string; broken?: string }[];
}

/** The id of a database record's node. */
export function recordNodeId(table: string, id: string): string {
  return JSON.stringify([table, id]);
}
