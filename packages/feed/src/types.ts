import type { Direction, GraphEdge, GraphNode, GraphSchema, SourceLocation } from '../../core/src/index.ts';
import type { Guess } from '../../references/src/index.ts';
import type { Log } from './log.ts';

/** A watched object or a database, as plain data. */
export interface SubjectInfo {
  id: string;
  kind: 'object' | 'database';
  name: string;
  /** The process or worker that has it, when that is not this page. */
  source?: string;
  hasGraph: boolean;
  /** For a database: how many of its checks found nothing, and how many have not run to their end. */
  checks?: { held: number; open: number };
  location?: SourceLocation;
  rules: { name: string; runs: number; totalMs?: number; broken?: string; undecided?: boolean }[];
  /** For an object with no rules: the references that it seems to have. */
  guesses?: GuessInfo[];
}

/** An inferred reference, and how it stands. */
export interface GuessInfo extends Guess {
  /** The first places where it does not hold. */
  broken: string[];
  brokenCount: number;
  heldEarlier: boolean;
}

/** One line of a state tree. */
export interface TreeEntry {
  /** Identifies it under its parent. */
  step: string;
  label: string;
  text: string;
  expandable: boolean;
  /** The line that last wrote it, where that was seen. */
  writer?: SourceLocation;
}

export interface TreePage {
  entries: TreeEntry[];
  total: number;
}

/** Which part of a graph to show. */
export interface GraphQuery {
  /** Start from these nodes and their neighbours, instead of from the first nodes of each group. */
  focus?: string[];
  /** Start from this group alone. */
  group?: string;
  search?: string;
  /** How many pages of starting nodes. Default 1. */
  pages?: number;
  expanded?: { node: string; direction: Direction; pages: number }[];
  hiddenGroups?: string[];
  hiddenLabels?: string[];
}

export interface GraphView {
  /** `more` counts a node's links that are not drawn. */
  nodes: (GraphNode & { more?: Record<Direction, number> })[];
  edges: GraphEdge[];
  /** Whether there are further starting nodes. */
  hasMore: boolean;
  /** Whether nodes were left out to keep the picture within its limit. */
  full?: boolean;
}

/** Answers the panel's questions. Questions and answers are plain data, so they can cross to a worker. */
export interface Inspector {
  subjects(): Promise<SubjectInfo[]>;
  /** The first `limit` children of the value at `path` in an object's state. */
  children(subjectId: string, path: string[], limit: number): Promise<TreePage>;
  schema(subjectId: string, exact: boolean): Promise<GraphSchema>;
  graph(subjectId: string, query: GraphQuery): Promise<GraphView>;
  /** Checks some of the watched objects in full, for about `budgetMs`, and gives the time taken. */
  checkSome(budgetMs: number): Promise<number>;
  /** Checks a database in full. */
  refresh(subjectId: string): Promise<void>;
  /** How many argument checks, assertions and contracts have held. */
  passed(): Promise<number>;
}

/** A location in the original source, with the lines around it. */
export interface CodeFrame {
  location: SourceLocation;
  firstLine: number;
  lines: string[];
}

/** One place that a panel can ask: this page, a worker or a process. */
export type Source = Inspector & Pick<Feed, 'codeFrame'>;

/** Where a panel gets everything that it shows: some sources, or a saved report. */
export interface Feed {
  log: Log;
  inspector: Inspector;
  codeFrame?: (location: SourceLocation) => Promise<CodeFrame | undefined>;
}
