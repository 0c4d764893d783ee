import { createContext, use } from 'react';
import { createStore, useStore, type StoreApi } from 'zustand';
import { recordNodeId, type Activity, type Query, type Violation } from '../../../core/src/index.ts';
import {
  clearLog,
  type Failure,
  type GraphQuery,
  type Log,
  type Feed,
  type SubjectInfo,
} from '../../../feed/src/index.ts';
import type { Caveat, Selection, Tab, UiOptions } from '../dock/index.ts';
import type { SchemaChoice } from './graph/schema-part.ts';

/** The log as it stood at one frame. */
export interface Snapshot {
  failures: Failure[];
  queries: Query[];
  timelines: Map<string, Activity[]>;
  notices: string[];
  dropped: Log['dropped'];
  revision: number;
}

export interface GraphChoice {
  subjectId?: string;
  /** Absent until the user chooses; then the size of the data decides. */
  level?: 'schema' | 'records';
  query: GraphQuery;
  schema?: SchemaChoice;
  selected?: Partial<Selection>;
}

export interface PanelState extends Snapshot {
  readonly host: Pick<UiOptions, 'open' | 'reveal' | 'frame' | 'onSelect'>;
  side: NonNullable<UiOptions['frame']>['side'];
  liveFeed: Feed;
  /** What is shown: the live feed, or an opened report. */
  feed: Feed;
  report?: { name: string; savedAt: string };
  subjects: SubjectInfo[];
  /** How many argument checks, assertions and contracts have held. */
  passed: number;
  caveat?: Caveat;
  /** Goes up when the views should ask their questions again. */
  freshness: number;
  tab: Tab;
  paused: boolean;
  failureKey?: string;
  objectId?: string;
  /** A query's id, or the key of a group of them. */
  queryKey?: string;
  /** The inferred references that the user is trying, by subject and path. */
  checkedGuesses: string[];
  graph: GraphChoice;
  alert?: string;
  setLiveFeed: (feed: Feed) => void;
  show: (feed: Feed, report?: PanelState['report']) => void;
  showInGraph: (violation: Violation) => void;
  /** Shows what the host has picked. */
  select: (selection: Selection) => void;
  /** Also resumes, or the list would not be seen to empty. */
  clear: (what: 'failures' | 'queries') => void;
}

export type PanelStore = StoreApi<PanelState>;

export function snapshotOf(log: Log): Snapshot {
  return {
    failures: [...log.failures.values()],
    queries: [...log.queries],
    timelines: new Map(log.timelines),
    notices: log.notices,
    dropped: { ...log.dropped },
    revision: log.revision,
  };
}

/** The part of a graph that a violation is about. */
export function queryFor({ records }: Violation): GraphQuery {
  return { focus: records?.map(({ table, id }) => recordNodeId(table, id)) };
}

export const selectionOf = ({ focus }: GraphQuery): GraphChoice['selected'] => ({ node: focus?.[0] });

export function createPanelStore({ feed, open, reveal, frame, onSelect }: UiOptions): PanelStore {
  return createStore<PanelState>((set, get) => ({
    ...snapshotOf(feed.log),
    host: { open, reveal, frame, onSelect },
    side: frame?.side,
    liveFeed: feed,
    feed,
    subjects: [],
    passed: 0,
    freshness: 0,
    tab: 'failures',
    paused: false,
    checkedGuesses: [],
    graph: { query: {} },
    setLiveFeed(liveFeed) {
      set({ liveFeed });
      get().show(liveFeed);
    },
    clear(what) {
      set({ paused: false });
      clearLog(get().feed.log, what);
    },
    show(shown, report) {
      const fresh = {
        subjects: [],
        passed: 0,
        paused: false,
        failureKey: undefined,
        objectId: undefined,
        queryKey: undefined,
        alert: undefined,
      };
      set({
        ...snapshotOf(shown.log),
        ...fresh,
        feed: shown,
        report,
        graph: { level: get().graph.level, query: {} },
      });
    },
    select(selected) {
      const { graph } = get();
      const { node } = selected;
      if (node !== undefined)
        return set({
          tab: 'graph',
          graph: { ...graph, level: 'records', query: { focus: [node] }, selected },
        });
      set({
        graph: {
          ...graph,
          level: 'schema',
          selected,
          schema: { ...graph.schema, search: '', pages: 1, focus: undefined },
        },
      });
    },
    showInGraph: (violation) =>
      set({
        tab: 'graph',
        graph: {
          subjectId: violation.subjectId,
          level: 'records',
          query: queryFor(violation),
          selected: selectionOf(queryFor(violation)),
        },
      }),
  }));
}

export const PanelContext = createContext<PanelStore | undefined>(undefined);

export const usePanelStore = (): PanelStore => use(PanelContext)!;

export function usePanel<T>(selector: (state: PanelState) => T): T {
  return useStore(usePanelStore(), selector);
}
