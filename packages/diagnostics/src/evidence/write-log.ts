import type { Trace } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import type { Route } from '../rules/route.ts';
import type { Trigger } from '../rules/trigger.ts';
import type { Verdicts } from '../rules/verdicts.ts';
import { isSame, type Held, type Slot } from './slots.ts';
import type { Snapshot } from './snapshot.ts';

/** How a write was spelt: an assignment, a `delete`, a definition, or a call of the method with this name. */
export type Verb = '=' | 'delete' | 'define' | { method: PropertyKey };

/** A write that is about to happen. */
export interface PlannedWrite {
  slot: Slot;
  verb: Verb;
  /** What was written or passed. Absent for an assignment whose value shows only in the slot. */
  args?: readonly unknown[];
  before: Held;
  /** How the writer reached the slot's owner. */
  via: Route;
  /** Set when `via` is only the writer's own name for the owner, so that its path in the state must be looked up. */
  traced?: boolean;
  /** Set when the writer reached the owner through `this`, and so through no reference that was handed to it. */
  throughThis?: boolean;
  trace: Trace | undefined;
  /** Whether one of the object's calls made it, in its own code or in code that it called. */
  inside: boolean;
  /** For a write in an async function: says whether that is the object's own code, which may not have finished. */
  writer?: Trigger['writer'];
  /** The name of the async method that made it, if that is known. */
  method?: unknown;
}

/** A write that the rules have not judged yet. */
export interface RecordedWrite extends PlannedWrite {
  after: Held;
  /** How many writes came before it. */
  serial: number;
  /** What some rules said just before it and just after it. See probes.ts. */
  verdictsBefore: Verdicts | undefined;
  verdictsAfter: Verdicts | undefined;
}

const MAX_WRITES = 10_000;

/** The writes to one object's state since its rules were last judged. */
export class WriteLog {
  writes: RecordedWrite[] = [];
  /** The state before the first write from outside, which shows what else changed unseen. */
  snapshot: Snapshot | undefined = undefined;
  /** Goes up each time that it is cleared, which is when the rules have been judged. */
  generation = 0;
  private verdicts: Verdicts | undefined = undefined;
  private count = 0;
  /** The serial number of the first write that the next may be merged into. */
  private mergeableFrom = 0;
  private hasMissedWrite = false;
  /** The value of `recording.pauses` when the log was last cleared. */
  private pauses = context.recording.pauses;

  /** Whether there may have been writes that were not recorded, to save time. */
  get isIncomplete(): boolean {
    const { tracer, recording } = context;
    // While recording is paused, traced code does not even say that it writes.
    return this.hasMissedWrite || (!!tracer && (recording.paused || recording.pauses !== this.pauses));
  }

  add(write: RecordedWrite): void {
    const last = this.writes.at(-1);
    // A loop that writes one slot from one line is one write.
    if (last && last.serial >= this.mergeableFrom && continues(last, write)) {
      last.after = write.after;
      last.verdictsAfter = write.verdictsAfter;
      return;
    }
    write.serial = this.count++;
    if (this.writes.push(write) <= MAX_WRITES) return;
    this.writes.splice(0, MAX_WRITES / 2);
    this.noteMissedWrite();
  }

  /** The writes that a call may have made. Overlapping calls of one async method cannot be told apart. */
  writesOf({ firstWrite = Infinity, operation }: Trigger): RecordedWrite[] {
    const since = this.writes.slice(this.writes.findLastIndex(({ serial }) => serial < firstWrite) + 1);
    return since.filter(({ inside, method = operation.key }) => inside && method === operation.key);
  }

  /** For a store that runs the rules after each change: keeps what they said, for the write that made the change. */
  noteVerdicts(verdicts: Verdicts): void {
    this.verdicts = verdicts;
  }

  takeVerdicts(): Verdicts | undefined {
    const { verdicts } = this;
    this.verdicts = undefined;
    return verdicts;
  }

  noteMissedWrite(): void {
    this.hasMissedWrite = true;
  }

  /** Gives the serial number of the next write, and keeps that write apart from the one before. */
  mark(): number {
    return (this.mergeableFrom = this.count);
  }

  clear(): void {
    if (this.writes.length) this.writes = [];
    this.snapshot = this.verdicts = undefined;
    this.generation++;
    this.hasMissedWrite = false;
    this.pauses = context.recording.pauses;
  }
}

function continues(last: RecordedWrite, { trace, slot, inside, method, before }: RecordedWrite): boolean {
  const isSameWriter = !!trace && last.trace === trace && last.inside === inside && last.method === method;
  const isSameSlot =
    last.slot.owner === slot.owner && last.slot.key === slot.key && !slot.wide && !last.slot.wide;
  return isSameWriter && isSameSlot && isSame(last.after, before);
}
