import { print } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import {
  forgetReader,
  enqueueItem,
  indexOf,
  type Reader,
  type ReadIndex,
  type RerunQueue,
} from './tracking.ts';
import { faultOf, refuseAsync, sourceOf, type Fault } from '../rules/fault.ts';
import { expose, type StandIn } from '../seeing/stand-ins/index.ts';

export type ItemTest = (item: unknown, key: unknown) => unknown;

/** Once a check is garbage, its state stops queueing changes for it. */
const retiredScans = new FinalizationRegistry<{ index: WeakRef<ReadIndex>; queue: WeakRef<RerunQueue> }>(
  (held) => {
    const [index, queue] = [held.index.deref(), held.queue.deref()];
    if (!index || !queue) return;
    queue.retired = true;
    index.queues = index.queues.filter((other) => other !== queue);
  },
);

/** Runs one check over the items of tracked state, each time over those whose reads have changed. */
export class IncrementalScan {
  private readonly standIn: StandIn;
  private readonly check: ItemTest;
  private readonly onGone: ((key: unknown) => void) | undefined;
  private readonly index: ReadIndex;
  /** The Map or Set, if the state is one. */
  private readonly collection: Map<unknown, unknown> | undefined;
  private readonly queue: RerunQueue = { readers: [], retired: false };
  private readonly failing = new Map<unknown, Reader>();
  private epoch = -1;

  /** `onGone` hears of an item that has left, by the key that `check` was given. */
  constructor(standIn: StandIn, check: ItemTest, onGone?: (key: unknown) => void) {
    this.onGone = onGone;
    this.standIn = standIn;
    this.check = check;
    this.index = indexOf(standIn);
    this.collection =
      standIn.kind === 'map' || standIn.kind === 'set' ? (standIn.raw as Map<unknown, unknown>) : undefined;
    this.index.queues.push(this.queue);
    retiredScans.register(this, { index: new WeakRef(this.index), queue: new WeakRef(this.queue) });
  }

  /** The fault that a full scan would meet first. */
  update(): Fault | undefined {
    const { queue, failing } = this;
    const { readers } = queue;
    if (context.checksEveryItem || this.epoch !== context.unseenChanges)
      for (const key of this.keys()) enqueueItem(this.index, queue, key);
    this.epoch = context.unseenChanges;
    let faults: Map<Reader, Fault> | undefined;
    // Readers that join the queue meanwhile wait for the next time.
    const due = readers.length;
    for (let index = 0; index < due; index++) {
      const reader = readers[index]!;
      reader.queued = false;
      const fault = this.runItem(reader);
      if (fault) (faults ??= new Map()).set(reader, fault);
    }
    if (readers.length > due) readers.splice(0, due);
    // Popping keeps the array's storage, which setting its length would give up.
    else while (readers.pop());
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
    return this.collection?.keys() ?? Object.keys(this.standIn.raw);
  }

  private has(key: unknown): boolean {
    if (this.collection) return this.collection.has(key);
    return (
      typeof key === 'string' &&
      Object.prototype.propertyIsEnumerable.call(this.standIn.raw, key) &&
      (this.standIn.kind !== 'array' || `${+key >>> 0}` === key)
    );
  }

  private shown(key: unknown): unknown {
    return this.standIn.kind === 'array' ? Number(key) : expose(this.standIn, key, 'item', key);
  }

  private itemAt(key: unknown): unknown {
    const { standIn, collection } = this;
    if (!collection) return (standIn.proxy as Record<string, unknown>)[key as string];
    return expose(standIn, standIn.kind === 'set' ? key : collection.get(key), 'entry', key);
  }

  private runItem(reader: Reader): Fault | undefined {
    const { check, failing } = this;
    const { key } = reader;
    reader.run++;
    if (failing.size) failing.delete(key);
    if (!this.has(key)) {
      this.onGone?.(this.shown(key));
      return void forgetReader(this.index, reader);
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
