import { framesOf, print, type Trace } from '../../packages/core/src/index.ts';
import { saveTree } from '../../packages/feed/src/index.ts';
import { SCENARIO_FILE, type ConsoleLine } from './messages.ts';
import { send } from './outbox.ts';
import { CompileError } from './syntax.ts';

const MAX_LINES = 1000;
const MAX_LENGTH = 10_000;
const LIMITS = { depth: 8, items: 50, characters: 2000 };
const LEVELS = {
  log: 'log',
  info: 'log',
  debug: 'log',
  table: 'log',
  dir: 'log',
  warn: 'warn',
  error: 'error',
} as const;

/** A value that prints longer than this, and has parts, is shown as a tree. */
const LONGEST_INLINE = 80;
const TREE_PAGES = { ofValue: 300, ofRun: 10_000 };

let count = 0;
let treePages = TREE_PAGES.ofRun;

const lineIn = (trace: Trace): number | undefined =>
  framesOf(trace).find(({ file }) => file === SCENARIO_FILE)?.line;

function textOf(value: unknown): string {
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  return typeof value === 'string' ? value : print(value, LIMITS).text;
}

/** The values as text, apart from those that are better opened a level at a time. */
function contentOf(values: unknown[]): Pick<ConsoleLine, 'text' | 'trees'> {
  const texts: string[] = [];
  const trees: ConsoleLine['trees'] = [];
  for (const value of values) {
    const text = textOf(value);
    const isLarge = typeof value === 'object' && text.length > LONGEST_INLINE && treePages > 0;
    const tree = isLarge ? saveTree(value, TREE_PAGES.ofValue) : [];
    treePages -= tree.length;
    if (tree[0]?.[1].entries[0]?.step) trees.push({ summary: text.slice(0, 300), tree });
    else if (trees.length) trees.push({ summary: text.slice(0, MAX_LENGTH) });
    else texts.push(text);
  }
  return { text: texts.join(' '), trees };
}

function write(make: () => ConsoleLine): void {
  if (++count > MAX_LINES + 1) return;
  const line =
    count > MAX_LINES ? { level: 'warn' as const, text: `Output stops after ${MAX_LINES} lines.` } : make();
  send({
    type: 'console',
    ...line,
    text: line.text.length > MAX_LENGTH ? `${line.text.slice(0, MAX_LENGTH)}…` : line.text,
  });
}

/** Says something about the playground itself. */
export const note = (text: string): void => write(() => ({ level: 'note', text, line: lineIn(new Error()) }));

export function reportError(error: unknown): void {
  // An error is worth its place even after much output.
  if (count > MAX_LINES && count < 2 * MAX_LINES) count = MAX_LINES - 1;
  write(() =>
    error instanceof CompileError
      ? { level: 'error', text: error.message, line: error.line }
      : { level: 'error', text: `Uncaught ${textOf(error)}`, line: lineIn(error ?? {}), uncaught: true },
  );
}

/** Sends the worker's console output and uncaught errors to the page, with their lines. */
export function captureConsole(): void {
  Error.stackTraceLimit = 30;
  for (const [method, level] of Object.entries(LEVELS)) {
    console[method as keyof typeof LEVELS] = (...values: unknown[]) =>
      write(() => ({ level, ...contentOf(values), line: lineIn(new Error()) }));
  }
  addEventListener('error', (event) => (event.preventDefault(), reportError(event.error)));
  addEventListener('unhandledrejection', (event) => (event.preventDefault(), reportError(event.reason)));
}
