import { framesOf, print, type Trace } from '../../packages/core/src/index.ts';
import { CompileError } from './compile.ts';
import { SCENARIO_FILE, type ConsoleLine } from './messages.ts';
import { send } from './outbox.ts';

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

let count = 0;

const lineIn = (trace: Trace): number | undefined =>
  framesOf(trace).find(({ file }) => file === SCENARIO_FILE)?.line;

function textOf(value: unknown): string {
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  return typeof value === 'string' ? value : print(value, LIMITS).text;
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
      write(() => ({ level, text: values.map(textOf).join(' '), line: lineIn(new Error()) }));
  }
  addEventListener('error', (event) => (event.preventDefault(), reportError(event.error)));
  addEventListener('unhandledrejection', (event) => (event.preventDefault(), reportError(event.reason)));
}
