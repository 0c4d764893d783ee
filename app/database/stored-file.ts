import { createStore, del, get, update } from 'idb-keyval';

/** A stored format: see docs/playground.md before changing it. */
export interface StoredFile {
  version: 1;
  name: string;
  file: Blob;
  wal?: Blob;
  /** Whether it came in WAL mode without its log. */
  walMissing: boolean;
  /** Changes with each save, so that a tab can tell that another has saved since. */
  revision: string;
}

/** The user's file and the sample are kept apart, so that trying the one never replaces the other. */
export type Slot = 'file' | 'sample';

const store = createStore('holdfast-playground', 'files');

export async function loadFile(slot: Slot): Promise<StoredFile | undefined> {
  const stored = await get<StoredFile>(slot, store);
  if (stored && stored.version !== 1)
    throw new Error('The kept file was saved by a newer Holdfast. It was left as it is.');
  return stored;
}

/** With `replaces`, it saves only over that revision. */
export function saveFile(slot: Slot, file: StoredFile, replaces?: string): Promise<void> {
  return update<StoredFile>(
    slot,
    (present) => {
      if (replaces !== undefined && present?.revision !== replaces)
        throw new Error('another tab has changed or removed the kept file');
      return file;
    },
    store,
  );
}

export const removeFile = (slot: Slot): Promise<void> => del(slot, store);
