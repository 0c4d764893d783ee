import { print } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import { dismiss, enqueueItem, indexOf, type Reader, type ReadIndex, type Roster } from './tracking.ts';
import { faultOf, refuseAsync, sourceOf, type Fault } from '../rules/verdict.ts';
import { expose, unseenChanges, type View } from '../seeing/stand-ins/index.ts';

export type ItemTest = (item: unknown, key: unknown) => unknown;

/** Once a check is garbage, its state stops queueing changes for it. */
const retiredScans = new FinalizationRegistry<{ index: WeakRef<ReadIndex>; roster: WeakRef<Roster> }>(
  (held) => {
    const [index, roster] = [held.index.deref(), held.roster.deref()];
    if (!index || !roster) return;
    roster.retired = true;
    index.rosters = index.rosters.filter((other) => other !== roster);
  },
);

/** Runs one check over the items of tracked state, each time over those whose reads have changed. */
export class IncrementalScan {
  private readonly view: View;
  private readonly check: ItemTest;
  private readonly onGone: ((key: unknown) => void) | undefined;
  private readonly index: ReadIndex;
  /** The Map or Set, if the state is one. */
  private readonly collection: Map<unknown, unknown> | undefined;
  private readonly roster: Roster = { queue: [], retired: false };
  private readonly failing = new Map<unknown, Reader>();
  private epoch = -1;

  /** `onGone` hears of an item that has left, by the key that `check` was given. */
  constructor(view: View, check: ItemTest, onGone?: (key: unknown) => void) {
    this.onGone = onGone;
    this.view = view;
    this.check = check;
    this.index = indexOf(view);
    this.collection =
      view.kind === 'map' || view.kind === 'set' ? (view.raw as Map<unknown, unknown>) : undefined;
    this.index.rosters.push(this.roster);
    retiredScans.register(this, { index: new WeakRef(this.index), roster: new WeakRef(this.roster) });
  }

  /** The fault that a full scan would meet first. */
  update(): Fault | undefined {
    const { roster, failing } = this;
    const { queue } = roster;
    if (context.rescan || this.epoch !== unseenChanges.count)
      for (const key of this.keys()) enqueueItem(this.index, roster, key);
    this.epoch = unseenChanges.count;
    let faults: Map<Reader, Fault> | undefined;
    // Readers that join the queue meanwhile wait for the next time.
    const due = queue.length;
    for (let index = 0; index < due; index++) {
      const reader = queue[index]!;
      reader.queued = false;
      const fault = this.runItem(reader);
      if (fault) (faults ??= new Map()).set(reader, fault);
    }
    if (queue.length > due) queue.splice(0, due);
    // Popping keeps the array's storage, which setting its length would give up.
    else while (queue.pop());
    if (!failing.size) return undefined;
    for (const key of failing.size === 1 ? [...failing.keys()] : this.keys()) {
      const reader = failing.get(key);
      // An old failure is confirmed before it is raised, in case untracked state repaired it.
      const fault = reader && (faults?.get(reader) ?? this.runItem(reader));
      if (fault) return fault;
    }
    return undefined;
  }

  private keys(): Iterable<unknown> {
    return this.collection?.keys() ?? Object.keys(this.view.raw);
  }

  private has(key: unknown): boolean {
    if (this.collection) return this.collection.has(key);
    return (
      typeof key === 'string' &&
      Object.prototype.propertyIsEnumerable.call(this.view.raw, key) &&
      (this.view.kind !== 'array' || `${+key >>> 0}` === key)
    );
  }

  private shown(key: unknown): unknown {
    return this.view.kind === 'array' ? Number(key) : expose(this.view, key, 'item', key);
  }

  private itemAt(key: unknown): unknown {
    const { view, collection } = this;
    if (!collection) return (view.proxy as Record<string, unknown>)[key as string];
    return expose(view, view.kind === 'set' ? key : collection.get(key), 'entry', key);
  }

  private runItem(reader: Reader): Fault | undefined {
    const { check, failing } = this;
    const { key } = reader;
    reader.run++;
    if (failing.size) failing.delete(key);
    if (!this.has(key)) {
      this.onGone?.(this.shown(key));
      return void dismiss(this.index, reader);
    }
    context.reader = reader;
    let fault: Fault | undefined;
    try {
      const shownKey = this.shown(key);
      const result = check(this.itemAt(key), shownKey);
      if (typeof result === 'object') refuseAsync(result);
      if (result === false)
        fault = { message: `Item ${print(shownKey).text} fails ${check.name || sourceOf(check)}` };
    } catch (error) {
      fault = faultOf(error);
    }
    if (fault) failing.set(key, reader);
    return fault;
  }
}
