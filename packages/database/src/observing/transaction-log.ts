import type { ServerRequest, Trace } from '../../../core/src/index.ts';
import type { Call } from './query-label.ts';
import type { Effect } from './statement.ts';

/** A statement that ran, and may have changed something. */
export interface Write extends Effect {
  sql: string;
  /** How many rows it changed, where the driver says. */
  count?: number;
  /** Its id in the stream, if it was recorded. */
  queryId?: string;
  site?: Trace;
  call?: Call;
  request?: ServerRequest;
}

interface Frame {
  writes: Write[];
  /** PostgreSQL answers COMMIT with a rollback once a statement has failed. */
  aborted: boolean;
  savepoint?: string;
}

/** Past this, one transaction's writes are kept only as a count for each table and action. */
const MAX_WRITES = 10_000;
const CONTROL =
  /^\s*(begin|start transaction|savepoint|release|commit|end|rollback)\b(?:\s+transaction)?(\s+to\b)?(?:\s+savepoint)?\s*([^\s;]*)/i;
const newFrame = (savepoint?: string): Frame => ({ writes: [], aborted: false, savepoint });

function summaryOf(writes: readonly Write[]): Write[] {
  const kinds = new Map<string, Write>();
  for (const { table, actions, opaque, changesSchema, calls, change, count } of writes) {
    const effect = { table, actions, opaque, changesSchema, calls, change };
    const key = JSON.stringify(effect);
    const total = (kinds.get(key)?.count ?? 0) + (count ?? 1);
    kinds.set(key, { ...effect, count: total, sql: `many statements on ${table ?? 'the database'}` });
  }
  return [...kinds.values()];
}

function absorb(frame: Frame, writes: readonly Write[]): void {
  for (const write of writes) frame.writes.push(write);
  if (frame.writes.length > MAX_WRITES) frame.writes = summaryOf(frame.writes);
}

/** Follows one connection's transactions and savepoints, to tell which of its writes were committed. */
export class TransactionLog {
  private open: Frame[] = [];
  private committed = newFrame();
  private committing: Frame | undefined;

  get idle(): boolean {
    return !this.open.length;
  }

  /** Whether there are writes that others may already see, and that `take` has not given out. */
  get hasNews(): boolean {
    return !!(this.committed.writes.length || this.committing?.writes.length);
  }

  /** Takes note of a statement that is about to run, and returns whether it controls a transaction. */
  control(sql: string): boolean {
    const match = CONTROL.exec(sql);
    if (!match) return false;
    this.settleCommit();
    const [, word, to, name] = match;
    const verb = word!.toLowerCase();
    const at = this.open.findLastIndex(({ savepoint }) => savepoint === name);
    if (verb === 'savepoint') this.open.push(newFrame(name));
    else if (verb === 'begin' || verb === 'start transaction') this.open = [newFrame()];
    else if (verb === 'rollback' && !to) this.open = [];
    else if (verb === 'rollback' && at >= 0) this.open.splice(at, Infinity, newFrame(name));
    else if (verb === 'release' && at > 0) this.merge(this.open.splice(at), this.open[at - 1]!);
    else if (verb === 'commit' || verb === 'end' || (verb === 'release' && at === 0)) {
      this.merge(this.open.splice(0), (this.committing = newFrame()));
    }
    return true;
  }

  wrote(write: Write): void {
    absorb(this.open.at(-1) ?? this.committed, [write]);
  }

  failed(sql: string, aborts: boolean): void {
    if (/^\s*(commit|end)\b/i.test(sql)) this.committing = undefined;
    else if (aborts && this.open.length) this.open.at(-1)!.aborted = true;
  }

  /** The writes committed since the last call. */
  take(): Write[] {
    this.settleCommit();
    const { writes } = this.committed;
    this.committed = newFrame();
    return [...new Set(writes)];
  }

  private merge(frames: Frame[], into: Frame): void {
    for (const frame of frames) {
      absorb(into, frame.writes);
      into.aborted ||= frame.aborted;
    }
  }

  private settleCommit(): void {
    if (this.committing && !this.committing.aborted) absorb(this.committed, this.committing.writes);
    this.committing = undefined;
  }
}
