import type { Change } from '../../core/src/index.ts';

interface Frame {
  changes: Change[];
  wrote: boolean;
  /** PostgreSQL answers COMMIT with a rollback once a statement has failed. */
  aborted: boolean;
  savepoint?: string;
}

const CONTROL =
  /^\s*(begin|start transaction|savepoint|release|commit|end|rollback)\b(?:\s+transaction)?(\s+to\b)?(?:\s+savepoint)?\s*(\w*)/i;
const newFrame = (savepoint?: string): Frame => ({ changes: [], wrote: false, aborted: false, savepoint });

function absorb(frame: Frame, changes: readonly Change[]): void {
  frame.wrote = true;
  for (const change of changes) {
    const same = frame.changes.find(
      ({ action, table }) => action === change.action && table === change.table,
    );
    if (same) same.count += change.count;
    else frame.changes.push({ ...change });
  }
}

/** Follows one connection's transactions and savepoints, to tell which of its writes were committed. */
export class TransactionLog {
  private open: Frame[] = [];
  private committed = newFrame();
  private committing: Frame | undefined;

  get idle(): boolean {
    return !this.open.length;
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

  wrote(changes: readonly Change[]): void {
    absorb(this.open.at(-1) ?? this.committed, changes);
  }

  failed(sql: string, aborts: boolean): void {
    if (/^\s*(commit|end)\b/i.test(sql)) this.committing = undefined;
    else if (aborts && this.open.length) this.open.at(-1)!.aborted = true;
  }

  /** The changes committed since the last call, or undefined if nothing was written. */
  take(): Change[] | undefined {
    this.settleCommit();
    const { wrote, changes } = this.committed;
    this.committed = newFrame();
    return wrote ? changes : undefined;
  }

  private merge(frames: Frame[], into: Frame): void {
    for (const frame of frames) {
      if (frame.wrote) absorb(into, frame.changes);
      into.aborted ||= frame.aborted;
    }
  }

  private settleCommit(): void {
    if (this.committing?.wrote && !this.committing.aborted) absorb(this.committed, this.committing.changes);
    this.committing = undefined;
  }
}
