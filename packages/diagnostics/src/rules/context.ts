/** Takes note of what the running check reads, so that it need run again only when that changes. */
export interface ReadListener {
  read(owner: object, key: unknown): void;
  /** It has read something whose changes cannot be seen. */
  readUnseen(): void;
}

/** What is running right now. */
export const context = {
  /** Above 0 inside an invariant or a condition, which then reports a failed `assert` as its own failure. */
  ruleDepth: 0,
  /** Set while `each` must check every item. */
  rescan: false,
  /** Set by `each`, so that a rule learns that it is incremental. */
  sawEach: false,
  /** The investigator of the object whose rules or `state` option are running. */
  examined: undefined as object | undefined,
  reader: undefined as ReadListener | undefined,
};

/** Runs user's code that only looks at the state, such as the `state` option. What it calls is not an operation. */
export function looking<T>(look: () => T): T {
  context.ruleDepth++;
  try {
    return look();
  } finally {
    context.ruleDepth--;
  }
}

/** Runs `work` at the end of the microtask. By a promise, since fake timers replace queueMicrotask. */
export const soon = (work: () => void): void => void Promise.resolve().then(work);

let turn = 0;
let turnEnds = false;

/** A number that stays the same until the running code gives way to the next microtask. */
export function currentTurn(): number {
  if (!turnEnds) soon(() => ((turnEnds = false), turn++));
  turnEnds = true;
  return turn;
}
