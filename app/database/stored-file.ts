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

/** The same with bytes in place of the Blob, for a browser that cannot store one, as WebKit's private windows. */
type StoredBytes = Omit<StoredFile, 'version' | 'file' | 'wal'> & {
  version: 2;
  file: ArrayBuffer;
  wal?: ArrayBuffer;
};

export async function loadFile(slot: Slot): Promise<StoredFile | undefined> {
  const stored = await get<StoredFile | StoredBytes>(slot, store);
  if (stored?.version === 2)
    return {
      ...stored,
      version: 1,
      file: new Blob([stored.file]),
      wal: stored.wal && new Blob([stored.wal]),
    };
  if (stored && stored.version !== 1)
    throw new Error('The kept file was saved by a newer Holdfast. It was left as it is.');
  return stored;
}

function put(slot: Slot, file: StoredFile | StoredBytes, replaces: string | undefined): Promise<void> {
  return update<StoredFile | StoredBytes>(
    slot,
    (present) => {
      if (replaces !== undefined && present?.revision !== replaces)
        throw new Error('another tab has changed or removed the kept file');
      return file;
    },
    store,
  );
}

/** With `replaces`, it saves only over that revision. */
export async function saveFile(slot: Slot, stored: StoredFile, replaces?: string): Promise<void> {
  try {
    await put(slot, stored, replaces);
  } catch {
    const [file, wal] = [await stored.file.arrayBuffer(), await stored.wal?.arrayBuffer()];
    await put(slot, { ...stored, version: 2, file, wal }, replaces);
  }
}

export const removeFile = (slot: Slot): Promise<void> => del(slot, store);
