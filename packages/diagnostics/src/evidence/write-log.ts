import type { Trace } from '../../../core/src/index.ts';
import type { Route } from '../rules/route.ts';
import { isSame, type Held, type Slot } from './slots.ts';
import type { Snapshot } from './snapshot.ts';

/** How a write was spelt: an assignment, a `delete`, a definition, or a call of the method with this name. */
export type Verb = '=' | 'delete' | 'define' | { method: PropertyKey };

/** A write that the rules have not judged yet. */
export interface SeenWrite {
  slot: Slot;
  before: Held;
  after: Held;
  /** How the writer reached the slot's owner. */
  via: Route;
  /** Set when `via` is only the writer's own name for the owner, so that its path in the state must be looked up. */
  traced?: boolean;
  /** Set when the writer reached the owner through `this`, and so through no reference that was handed to it. */
  throughThis?: boolean;
  trace: Trace | undefined;
  /** Whether the object's own code made it, or code that it called. */
  inside: boolean;
  /** How many writes came before it. */
  serial?: number;
}

const MAX_WRITES = 1000;

/** The latest writes to one object's state, since its rules were last judged. */
export class WriteLog {
  writes: SeenWrite[] = [];
  count = 0;
  /** The state before the first write from outside, which shows what else changed unseen. */
  snapshot: Snapshot | undefined = undefined;
  private sealed = false;

  add(write: SeenWrite): void {
    const last = this.writes.at(-1);
    const { slot, trace, inside } = write;
    // A loop that writes one slot from one line is one write.
    const repeats = last && last.trace === trace && last.slot.owner === slot.owner && last.inside === inside;
    if (
      repeats &&
      trace &&
      last.slot.key === slot.key &&
      !slot.wide &&
      !last.slot.wide &&
      !this.sealed &&
      isSame(last.after, write.before)
    )
      last.after = write.after;
    else {
      write.serial = this.count++;
      if (this.writes.push(write) > 2 * MAX_WRITES) this.writes.splice(0, MAX_WRITES);
    }
    this.sealed = false;
  }

  /** Gives the serial of the next write, and keeps that write apart from the one before. */
  mark(): number {
    this.sealed = true;
    return this.count;
  }

  clear(): void {
    if (this.writes.length) this.writes = [];
    this.snapshot = undefined;
  }
}
