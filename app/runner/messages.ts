import type { SavedTree } from '../../packages/feed/src/index.ts';

/** The name of the user's code in stack traces. */
export const SCENARIO_FILE = 'scenario.ts';
/** Starts the names of the snippets that the controls run. */
export const CONTROL_FILE = 'control-';

export interface ConsoleLine {
  level: 'log' | 'warn' | 'error' | 'input' | 'note';
  text: string;
  /** The values after `text`, each on a line of its own. */
  trees?: { summary: string; tree?: SavedTree }[];
  line?: number;
  /** Set on an error that nothing caught. */
  uncaught?: boolean;
}

/** What a worker sends unasked, beside Holdfast's events. */
export type PlaygroundMessage =
  ({ type: 'console' } & ConsoleLine) | { type: 'progress'; progress: unknown } | SearchStep;

/** A search is about to make a call. With no `call`, it has ended. */
export interface SearchStep {
  type: 'search';
  seed: number;
  index: number;
  call?: string;
}
