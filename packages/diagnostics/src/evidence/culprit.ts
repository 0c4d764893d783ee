// A write is blamed only on proof, never for being the latest: it is undone, the rule runs, and it is redone.
import { entryOf, preview, type Preview } from '../../../core/src/index.ts';
import { nativesOf } from './kind.ts';
import { entrySlot, isSame, propertySlot, type Held, type Slot } from './slots.ts';
import type { Snapshot } from './snapshot.ts';
import type { SeenWrite } from './write-log.ts';

const SEARCH_BUDGET_MS = 250;

/** A write with what its slot showed around it. */
export interface ShownWrite {
  write: SeenWrite;
  before: Preview;
  after: Preview;
}

/** Undoes a write, unless code that was not seen has overwritten it: the slot's value is then not its doing. */
function undo(write: SeenWrite): ShownWrite | undefined {
  const { slot } = write;
  if (!isSame(slot.save(), write.after)) return undefined;
  const after = preview(slot.read());
  slot.restore(write.before);
  return { write, before: preview(slot.read()), after };
}

const redoAll = (writes: readonly ShownWrite[]): void =>
  writes.forEach(({ write }) => write.slot.restore(write.after));
const undoAll = (writes: readonly ShownWrite[]): void =>
  writes.toReversed().forEach(({ write }) => write.slot.restore(write.before));

const keysOf = ({ owner, form }: Slot): unknown[] =>
  form === 'property'
    ? Reflect.ownKeys(owner)
    : [...nativesOf(form === 'entry' ? 'map' : 'set').keys.call(owner)];

/** A key that is taken out and put back goes last. Call the result to have the keys in today's order again. */
function keepOrder(writes: readonly SeenWrite[]): () => void {
  const adding = writes.filter(({ slot, before, after }) => !slot.wide && !before.length !== !after.length);
  const byOwner = new Map(adding.map(({ slot }) => [slot.owner, slot]));
  const orders = Array.from(byOwner.values(), (slot) => ({ slot, keys: keysOf(slot) }));
  return () => {
    for (const { slot, keys } of orders) {
      const first = keysOf(slot).findIndex((key, index) => !Object.is(key, keys[index]));
      for (const key of first < 0 ? [] : keys.slice(first)) {
        const { owner, form } = slot;
        const moved =
          form === 'property'
            ? propertySlot(owner, key as string)
            : entrySlot(owner, form === 'entry' ? 'map' : 'set', key);
        const held = moved.save();
        moved.restore([]);
        moved.restore(held);
      }
    }
  };
}

/** Runs `look` with the writes undone, and then redoes them. */
function whileUndone<T>(writes: readonly SeenWrite[], look: (undone: ShownWrite[]) => T): T {
  const restoreOrder = keepOrder(writes);
  const undone = writes
    .toReversed()
    .flatMap((write) => undo(write) ?? [])
    .reverse();
  try {
    return look(undone);
  } finally {
    redoAll(undone);
    restoreOrder();
  }
}

/** Whether these writes alone, with no change that went unseen beside them, lead to the failure. */
function suffice(writes: readonly SeenWrite[], snapshot: Snapshot, stillFails: () => boolean): boolean {
  return whileUndone(writes, (undone) => {
    const drift = snapshot.drift();
    if (!drift.length) return true;
    const present = drift.map(([slot]): [Slot, Held] => [slot, slot.save()]);
    for (const [slot, held] of drift) slot.restore(held);
    redoAll(undone);
    const fails = stillFails();
    undoAll(undone);
    for (const [slot, held] of present) slot.restore(held);
    return fails;
  });
}

/** Undoes the writes, newest first, until the failure is gone. `snapshot` is the state before the first of them. */
export function findCulprit(
  writes: readonly SeenWrite[],
  snapshot: Snapshot | undefined,
  stillFails: () => boolean,
): ShownWrite | undefined {
  const undone: ShownWrite[] = [];
  const deadline = performance.now() + SEARCH_BUDGET_MS;
  const restoreOrder = keepOrder(writes);
  let culprit: ShownWrite | undefined;
  try {
    for (let index = writes.length - 1; index >= 0 && !culprit && performance.now() < deadline; index--) {
      const shown = undo(writes[index]!);
      if (shown) undone.push(shown);
      if (shown && !stillFails()) culprit = shown;
    }
  } finally {
    redoAll(undone.reverse());
    restoreOrder();
  }
  return culprit && (!snapshot || suffice(writes, snapshot, stillFails)) ? culprit : undefined;
}

/** Writes that can only be undone together: those to one key, or to an object that one of them rearranged. */
function groupsOf(writes: readonly ShownWrite[]): ShownWrite[][] {
  const rearranged = new Set(
    writes.filter(({ write }) => write.slot.wide).map(({ write }) => write.slot.owner),
  );
  const byOwner = new Map<object, Map<unknown, ShownWrite[]>>();
  const groups: ShownWrite[][] = [];
  for (const shown of writes) {
    const { owner, key } = shown.write.slot;
    const byKey = entryOf(byOwner, owner, () => new Map());
    const groupKey = rearranged.has(owner) ? undefined : key;
    if (!byKey.has(groupKey)) byKey.set(groupKey, (groups[groups.length] = []));
    byKey.get(groupKey)!.push(shown);
  }
  return groups;
}

/** The last write to each slot that does not hold what it held before the first. */
export function lastingWrites(writes: readonly SeenWrite[]): ShownWrite[] {
  return whileUndone(writes, (undone) =>
    groupsOf(undone).flatMap((group) => {
      const last = group.at(-1)!;
      return isSame(last.write.slot.save(), last.write.after) ? [] : last;
    }),
  );
}

/**
 * Those of a call's writes that the rule depends on: one that breaks it alone, or without which it fails less.
 * Undefined unless the rule holds with all of them undone. `verdict` gives the rule's message, and `unseen` runs
 * while they are undone.
 */
export function findRelevant(
  writes: readonly SeenWrite[],
  verdict: () => string | undefined,
  unseen: () => void,
): ShownWrite[] | undefined {
  const deadline = performance.now() + SEARCH_BUDGET_MS;
  const failure = verdict();
  return whileUndone(writes, (undone) => {
    if (!undone.length || verdict() !== undefined) return undefined;
    unseen();
    const groups = groupsOf(undone);
    const inTime = (): boolean => performance.now() < deadline;
    const harmless = groups.filter((group) => {
      if (!inTime()) return false;
      redoAll(group);
      const holds = verdict() === undefined;
      undoAll(group);
      return holds;
    });
    redoAll(undone);
    const idle = harmless.filter((group) => {
      if (!inTime()) return false;
      undoAll(group);
      const unchanged = verdict() === failure;
      redoAll(group);
      return unchanged;
    });
    undoAll(undone);
    const leftOut = new Set(idle.length < groups.length ? idle.flat() : []);
    return undone.filter((shown) => !leftOut.has(shown));
  });
}
