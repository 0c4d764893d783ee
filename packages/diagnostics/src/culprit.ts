import type { Preview } from '../../core/src/index.ts';
import { previewSlot, type PendingWrite } from './writes.ts';

const SEARCH_BUDGET_MS = 250;

export interface Culprit extends PendingWrite {
  before: Preview;
  after: Preview;
}

/**
 * Finds the write that caused a failure by undoing the writes, newest first, until the failure is gone. All are
 * redone before it returns. A write is blamed only on that proof, never for being the latest.
 */
export function findCulprit(writes: readonly PendingWrite[], stillFails: () => boolean): Culprit | undefined {
  const redos: (() => void)[] = [];
  const deadline = performance.now() + SEARCH_BUDGET_MS;
  try {
    for (const write of writes.toReversed()) {
      const after = previewSlot(write.slot, write.route);
      redos.push(write.slot.save());
      write.undo();
      if (!stillFails()) return { ...write, before: previewSlot(write.slot, write.route), after };
      if (performance.now() > deadline) break;
    }
    return undefined;
  } finally {
    for (const redo of redos.reverse()) redo();
  }
}
