import { create } from 'zustand';
import type { Selection, Tab } from '../packages/panel/src/index.ts';
import { Log, savedInspector, type Feed } from '../packages/feed/src/index.ts';
import type { ConsoleLine } from './runner/messages.ts';
import type { PageId } from './scenarios/index.ts';

export type Status = 'idle' | 'running' | 'done' | 'failed' | 'stopped';

export interface AppState {
  page: PageId;
  code: string;
  /** Where the code came from. Only a draft is saved as it is edited. */
  origin: 'draft' | 'link' | 'tour';
  /** The code of the current run, whose lines the failures name. */
  ranCode?: string;
  /** Counts runs, so that controls start afresh with each. */
  runNumber: number;
  status: Status;
  /** Whether the worker is there to be stopped or asked. */
  alive: boolean;
  lines: ConsoleLine[];
  feed: Feed;
  /** A message about the playground itself. */
  notice?: { text: string; bad?: boolean };
  /** Requests to the editor and the panel. Each is a new object, so that the same one can be made twice. */
  jump?: { line: number; focus: boolean };
  tab?: { name: Tab; failure?: number };
  selection?: Selection;
  touring: boolean;
}

export const emptyFeed = (): Feed => ({ log: new Log(), inspector: savedInspector([]) });

export const useApp = create<AppState>(() => ({
  page: 'sites',
  code: '',
  origin: 'draft',
  runNumber: 0,
  status: 'idle',
  alive: false,
  lines: [],
  feed: emptyFeed(),
  touring: false,
}));

export const showTab = (name: Tab): void => useApp.setState({ tab: { name } });
/** Picks the failure at this place in the list. */
export const showFailure = (failure: number): void => useApp.setState({ tab: { name: 'failures', failure } });
export const complain = (text: string): void => useApp.setState({ notice: { text, bad: true } });
