// These run in the page. Bytes and Blobs are written as { bytes } and { blob }, so that JSON can hold them.

export async function dumpStorage() {
  const databases = [];
  const settled = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const text = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  for (const { name } of await indexedDB.databases()) {
    const database = await settled(indexedDB.open(name));
    const [store] = database.objectStoreNames;
    for (const key of await settled(database.transaction(store).objectStore(store).getAllKeys())) {
      const record = await settled(database.transaction(store).objectStore(store).get(key));
      for (const [field, value] of Object.entries(record)) {
        if (value instanceof Blob) record[field] = { blob: text(new Uint8Array(await value.arrayBuffer())) };
        else if (value instanceof Uint8Array) record[field] = { bytes: text(value) };
      }
      databases.push({ name, store, key, record });
    }
  }
  return { local: { ...localStorage }, databases };
}

export async function restoreStorage({ local, databases }) {
  const bytesOf = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  Object.assign(localStorage, local);
  for (const { name, store, key, record } of databases) {
    for (const [field, value] of Object.entries(record)) {
      if (value?.blob) record[field] = new Blob([bytesOf(value.blob)]);
      else if (value?.bytes) record[field] = bytesOf(value.bytes);
    }
    const opening = indexedDB.open(name);
    opening.onupgradeneeded = () => opening.result.createObjectStore(store);
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const writing = opening.result.transaction(store, 'readwrite');
    writing.objectStore(store).put(record, key);
    await new Promise((resolve) => (writing.oncomplete = resolve));
    opening.result.close();
  }
}
