import { createStore, get, set } from 'idb-keyval';

/** The version of the record kept in IndexedDB. */
const FORMAT_VERSION = 1;
/** After a reload, the old page's lock may take a moment to go. */
const LOCK_WAIT_MS = 1500;

interface Stored {
  version: number;
  bytes: Uint8Array;
}

/** A named database file in IndexedDB, held by this tab alone. */
export interface Storage {
  bytes: Uint8Array | undefined;
  save(bytes: Uint8Array): Promise<void>;
  close(): void;
}

function takeLock(name: string): Promise<() => void> {
  return new Promise((resolve, reject) => {
    const hold = (): Promise<void> => new Promise((release) => resolve(release));
    navigator.locks
      .request(`holdfast-sqljs:${name}`, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, hold)
      .catch((cause: unknown) => {
        reject(
          new Error(`The database "${name}" is open in another tab or worker. Close it there first.`, {
            cause,
          }),
        );
      });
  });
}

export async function openStorage(name: string): Promise<Storage> {
  if (typeof indexedDB === 'undefined' || !globalThis.navigator?.locks) {
    throw new Error(
      'persist needs IndexedDB and Web Locks, which a browser has on https and localhost. Elsewhere, save exportDatabase() yourself.',
    );
  }
  const close = await takeLock(name);
  try {
    const store = createStore('holdfast-sqljs', 'databases');
    const stored = await get<Stored>(name, store);
    if (stored && stored.version !== FORMAT_VERSION) {
      throw new Error(
        `The database "${name}" was saved by a newer Holdfast (format ${stored.version}). It was left as it is.`,
      );
    }
    return {
      bytes: stored?.bytes,
      save: (bytes) => set(name, { version: FORMAT_VERSION, bytes } satisfies Stored, store),
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
