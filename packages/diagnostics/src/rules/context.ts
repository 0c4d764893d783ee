// The engine's shared state: the flags, counters and slots that one module sets and another reads. Apart from these,
// a module keeps only caches, queues of its own work, and tables of what it knows about each object.
import type { Route } from './route.ts';

/** Records what an item's check reads, so that `each` reruns the check only when one of those values changes. */
export interface ReadListener {
  read(owner: object, key: unknown): void;
  /** The check has read something whose changes cannot be seen, so it must run every time. */
  readUnseen(): void;
}

/** A `Watcher`, as far as this lowest layer knows it. */
export interface Watched {
  readonly target: object;
}

/** Sees the writes that no proxy can. It is loaded only with traced code. */
export interface Tracer {
  /** Reports writes to `value`, and to all that it leads to. `leak` is the call that handed it in or out. */
  subscribe(watcher: Watched, value: unknown, leak?: Route): void;
  /** Goes through the watcher's whole state, to subscribe to objects that were added by untraced code. */
  rescan(watcher: Watched): void;
  /** Makes a write to `standIn` count as a write to `original`. */
  alias(standIn: object, original: object): void;
  /** Finishes the record of a write that has happened by now. */
  flush(): void;
  /** The closure variables and private fields of the watcher's object, by their names. */
  rootsOf(watcher: Watched): [Route, unknown][];
  /** The call that last handed this object in or out. */
  handoverOf(watcher: Watched, object: object): Route | undefined;
  /** Switches the hooks off while `context.recording` is paused, and on again afterwards. */
  recordingChanged(): void;
}

/** What the running code is doing. `recoverFromInterrupt` puts these back. */
const atRest = () => ({
  /** Above 0 inside an invariant or a condition, which then reports a failed `assert` as its own failure. */
  ruleDepth: 0,
  /** The object whose rules or `state` option are running. */
  examined: undefined as Watched | undefined,
  /** The check of the item that `each` is on. */
  reader: undefined as ReadListener | undefined,
  /** Set while `each` must check every item. */
  checksEveryItem: false,
  /** Set by `each`, so that a rule learns that it is incremental. */
  sawEach: false,
  /** While it is set, a traced rule adds the closure variables and private fields that it uses. */
  usedNames: undefined as Set<string> | undefined,
  /** The instance whose constructor made the running call. */
  constructing: undefined as object | undefined,
});

export const context = {
  ...atRest(),
  /** The objects whose calls are running, outermost first. */
  running: [] as Watched[],
  /** Set once traced code has loaded. */
  tracer: undefined as Tracer | undefined,
  /** Goes up when tracked state may have changed without passing through its stand-ins. */
  unseenChanges: 0,
  /** See `currentTurn`. */
  turn: { number: 0, isEnding: false },
  /** What has been learned of reactive libraries. See untracked.ts. */
  reactivity: { any: false, canPauseVue: false, vueInState: false, librariesSeen: 0 },
  /** What recording has cost lately. See evidence/recording.ts. */
  recording: {
    paused: false,
    pauses: 0,
    isCharged: false,
    costInTurn: 0,
    costInSecond: 0,
    secondStartedAt: 0,
  },
};

/** Resets the engine after code was stopped from outside, in which case no `finally` block runs. */
export function recoverFromInterrupt(): void {
  Object.assign(context, atRest());
  context.running.length = 0;
}

/** Runs user's code that only reads the state, such as the `state` option. Calls that it makes are not checked. */
export function withoutChecks<T>(read: () => T): T {
  context.ruleDepth++;
  try {
    return read();
  } finally {
    context.ruleDepth--;
  }
}
