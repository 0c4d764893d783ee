import { hub } from './hub.ts';
import type { SourceLocation } from './violation.ts';

export type AnyFunction = (...args: never[]) => unknown;

/** A captured stack. The engine turns it into text only when it is read. */
export interface Trace {
  stack?: string;
}

export interface Frame extends SourceLocation {
  name: string;
}

const INVOKE = 'holdfast$invoke';
/** The name of a wrapper that is too hot for `invoke`, and calls the user's function itself. Its frame is dropped. */
const WRAPPER = 'holdfast$wrapper';
/** Enough to get from a store's listener, through its middleware, to the user's line. */
const STACK_DEPTH = 50;
const KEPT_FRAMES = 12;

// A method, because minifiers rename functions but not properties.
const trampoline = {
  holdfast$invoke(this: void, fn: AnyFunction, self: unknown, ...args: unknown[]): unknown {
    // A rest list that is only passed on is never allocated.
    return Reflect.apply(fn, self, args);
  },
};

/**
 * Calls the user's function. A bundle puts our code and theirs in one file, so file names cannot tell the frames
 * apart. Instead a wrapper calls this directly, and `framesOf` drops this frame and the wrapper's.
 */
export const invoke = trampoline.holdfast$invoke;

/** WebKit drops the frame of a function that ends in a call, so one of ours may be running and not on the stack. */
const DROPS_FRAMES = /* @__PURE__ */ (() => 'line' in new Error())();
const OWN_FRAMES = 15;

/** A wrapper that a stack is cut at returns `keepingFrame(call())`, so that WebKit keeps its frame during the call. */
export const keepingFrame = <T>(result: T): T => result;

function capture(entry: AnyFunction | undefined, depth: number): Trace {
  const holder: Trace = {};
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', depth);
  Error.captureStackTrace?.(holder, entry);
  Reflect.set(Error, 'stackTraceLimit', limit);
  return holder;
}

/** Captures the stack outside `entry`, a function of ours that is running now. */
export function trace(entry: AnyFunction, depth = STACK_DEPTH): Trace {
  const cut = capture(entry, depth);
  // Our frames are then told from the user's by their files alone.
  return DROPS_FRAMES && !cut.stack ? capture(undefined, depth + OWN_FRAMES) : cut;
}

export const isOnStack = (fn: AnyFunction): boolean => !!capture(fn, 1).stack?.includes(':');

/** A host that knows which files are the user's gives each frame's file its name, or none to leave the frame out. */
export const fileNames: { of?: (file: string) => string | undefined } = {};

// V8 writes `at name (file:1:2)` or `at file:1:2`; Firefox and Safari write `name@file:1:2`.
const FRAME = /^\s*(?:at (?:async )?(?:([^(]*?) \()?|([^@]*)@)(.+):(\d+):(\d+)\)?$/;

/** A trace's text. The first reading fixes it, so it is always read this way. */
export const stackOf = (captured: Trace): string | undefined => hub.readStack?.(captured) ?? captured.stack;

/** The frames of a trace that have a line and are not wrappers of ours, innermost first. */
export function framesOf(captured: Trace): Frame[] {
  const stack = stackOf(captured);
  const frames: Frame[] = [];
  const lines = typeof stack === 'string' ? stack.split('\n') : [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!;
    const match = FRAME.exec(line);
    if (line.includes(INVOKE)) index++;
    else if (match && !match[3]!.startsWith('node:') && !line.includes(WRAPPER)) {
      const name = (match[1] ?? match[2] ?? '').replace(/^(Object|Proxy|Module|Function)\.| \[as .*/g, '');
      const file = fileNames.of ? fileNames.of(match[3]!) : match[3];
      if (file) frames.push({ name, file, line: +match[4]!, column: +match[5]! });
    }
  }
  return frames;
}

export const isInstalled = ({ file }: SourceLocation): boolean => file.includes('node_modules');

/** The places of these frames, leaving out installed packages unless there is nothing else. */
function placesOf(frames: Frame[]): SourceLocation[] {
  const own = frames.filter((frame) => !isInstalled(frame));
  const chosen = own.length ? own : frames.filter(({ file }) => !/node_modules.*holdfast/.test(file));
  return chosen.slice(0, KEPT_FRAMES).map(({ file, line, column }) => ({ file, line, column }));
}

export function locate(captured: Trace | undefined): SourceLocation | undefined {
  return captured && placesOf(framesOf(captured))[0];
}

/** The `location` and `stack` of a violation. */
export function whereabouts(frames: Frame[]): { location?: SourceLocation; stack: SourceLocation[] } {
  const stack = placesOf(frames);
  return { location: stack[0], stack };
}
