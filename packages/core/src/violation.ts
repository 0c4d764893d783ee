/** What sort of rule broke. */
export type ViolationKind =
  'argument' | 'precondition' | 'postcondition' | 'invariant' | 'assertion' | 'data';

/** A violation lists no more possible causes than this, so a full list may lack the true one. */
export const LISTED_CAUSES = 10;

/** A place in the user's code. Lines and columns start at 1. */
export interface SourceLocation {
  file: string;
  line: number;
  column: number;
}

/** A value as plain data: itself where JSON can hold it, otherwise a bounded rendering. */
export type Preview = string | number | boolean | null | undefined | { text: string };

/** One change to a watched object's state. */
export interface Write {
  /** How the writer reached the value, such as `getSites().get(1).parentId`. */
  path: string;
  before: Preview;
  after: Preview;
  location?: SourceLocation;
}

/** A call or write, named so that a person can find it. */
export interface Operation {
  name: string;
  location?: SourceLocation;
  /** Set on a `leak` that took the reference as an argument, instead of returning it. */
  handedIn?: boolean;
}

/** A value that a failing rule read from its argument. */
export interface Read {
  path: string;
  value: Preview;
}

/** A broken reference between database rows. */
export interface BrokenReference {
  table: string;
  /** The key of the row that holds the reference, by column. */
  row: Record<string, Preview>;
  column: string;
  /** The value that no row of `parent` has. */
  value: Preview;
  parent: string;
}

/** An HTTP request that a server handled. */
export interface ServerRequest {
  id: string;
  /** Its method and path, such as `DELETE /users/3`. */
  name: string;
  /** The tag of the Playwright test that sent it. */
  test?: string;
  /** Set when the server was too busy for its queries to be recorded. They were still checked. */
  unrecorded?: boolean;
}

/** A committed SQL statement. */
export interface Statement {
  sql: string;
  /** The line that built it, or that made the tie-in call. */
  location?: SourceLocation;
  /** The tie-in call that it served, such as `del(user)`. */
  call?: string;
  /** Its id among the recorded queries. */
  queryId?: string;
  request?: ServerRequest;
}

/** A broken rule, as plain data that survives `structuredClone` and JSON. */
export interface Violation {
  /** Stays the same for as long as one failure persists. */
  id: string;
  kind: ViolationKind;
  message: string;
  /** The function, object or database whose rule broke. */
  subject: string;
  /** The id of the watched object or database. */
  subjectId?: string;
  /** How many calls and writes the watched object had seen, the failing one included. */
  sequence?: number;
  rule?: string;
  /** The line to look at first. Absent when no line of the user's code is involved. */
  location?: SourceLocation;
  /** Where the rule itself is written, when that is another line. */
  ruleLocation?: SourceLocation;
  /** The user's frames at the time, innermost first. */
  stack?: SourceLocation[];
  /** Whose fault it is: who made the call, the function called, or who wrote to the state from outside. */
  blame?: 'caller' | 'callee' | 'writer';
  expected?: string;
  given?: string;
  /** Where in the value the failure is, such as `address.zip`. */
  path?: string;
  /** The write that broke the invariant. Set only when the rule stopped holding with it. */
  write?: Write;
  /** The writes that could have broken it, when none is proven to have: at most ten, one for each line. */
  possibleWrites?: Write[];
  /** What the failing call or store update changed, where that is known. Traced writes have their `location`. */
  changes?: Write[];
  /** The last few values that the failing rule read from its argument, latest last. */
  reads?: Read[];
  /** The store's action: a zustand function, a Redux type or a Pinia action. */
  action?: string;
  /** The call that handed the reference, which `write` went through, out or in. */
  leak?: Operation;
  /** The operation after which the failure was first seen, when no write is to blame. */
  firstSeen?: Operation;
  /** The last operation after which the rule held, when no write is to blame. */
  lastHeld?: Operation;
  /** Set when the rule broke somewhere between `lastHeld` and `firstSeen`, so that neither is to blame. */
  changedBetween?: boolean;
  /** How many checks the `budget` skipped between those two. */
  skippedChecks?: number;
  /** The database records involved. */
  records?: { table: string; id: string }[];
  reference?: BrokenReference;
  /** Set when the reference that broke is a guess. */
  inferred?: boolean;
  /** The statement that broke the data. Set only when no other could have. */
  cause?: Statement;
  /** The latest statements that could have, when there is no telling which. */
  possibleCauses?: Statement[];
  /** The request that caused it. Set only under `holdfast run` or the Vite plugin, and only when no other could have. */
  request?: ServerRequest;
  /** The process or worker that it came from, when that is not the one that shows it. */
  source?: string;
  note?: string;
  /** How many checks have found this failure. */
  count: number;
  /** Milliseconds since the epoch. */
  time: number;
}

/** What a producer knows of a violation; core adds the rest. */
export type ViolationFacts = Omit<Violation, 'id' | 'count' | 'time'>;

/** Thrown when a rule breaks. `violation` holds the details. */
export class ViolationError extends Error {
  override name = 'ViolationError';
  declare readonly violation: Violation;

  constructor(violation: Violation, options?: ErrorOptions) {
    super(violation.message, options);
    attachViolation(this, violation);
  }

  toJSON(): object {
    return { ...this, violation: this.violation };
  }
}

/** Not enumerable, or Node would print all of it under an uncaught error. */
export function attachViolation(error: Error, violation: Violation): void {
  Reflect.defineProperty(error, 'violation', { value: violation, writable: true, configurable: true });
}
