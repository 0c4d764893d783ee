import type { Knex } from 'knex';

/** A database that a command has opened, and only reads. */
export interface Opened {
  knex: Knex;
  /** What the reader should know about how it was opened. */
  notes: string[];
  /** Throws if these tables are damaged. */
  refuseDamage?: (tables: string[]) => Promise<void>;
}

/** A file or a server that a command was given. */
export interface Target {
  /** Fit to print: it has no password. */
  name: string;
  /** Whether an open database is a copy, which does not follow later changes. */
  isCopy: boolean;
  open(): Promise<Opened>;
  /** Why it could not be read, as sentences with no password. */
  explain(error: Error): Promise<string>;
}
