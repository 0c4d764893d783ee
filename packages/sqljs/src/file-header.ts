const MAGIC = 'SQLite format 3\0';
const HEADER_SIZE = 100;

function looksRandom(bytes: Uint8Array): boolean {
  return bytes.length >= 512 && bytes.length % 512 === 0 && new Set(bytes.subarray(0, 512)).size > 190;
}

/** Why these bytes are not a whole SQLite database, as words that follow "the file", or undefined if they are. */
export function headerProblem(bytes: Uint8Array): string | undefined {
  if (!bytes.length) return 'is empty';
  const start = String.fromCharCode(...bytes.subarray(0, MAGIC.length));
  if (!MAGIC.startsWith(start)) {
    if (start.startsWith('PK') || start.startsWith('\x1f\x8b'))
      return 'is a compressed archive, not a SQLite database: unpack it first';
    if (/^\x37\x7f.[\x82\x83]/s.test(start))
      return 'is a write-ahead log (-wal), not a SQLite database: open the database itself';
    return looksRandom(bytes) ? 'is encrypted, or not a SQLite database' : 'is not a SQLite database';
  }
  if (bytes.length < HEADER_SIZE)
    return `is truncated: it ends after ${bytes.length} bytes, inside the header`;
  const header = new DataView(bytes.buffer, bytes.byteOffset, HEADER_SIZE);
  const pageSize = header.getUint16(16) === 1 ? 65536 : header.getUint16(16);
  if (pageSize < 512 || pageSize & (pageSize - 1))
    return 'is damaged or encrypted: its header has no valid page size';
  // The page count is valid only if the last writer kept it up, which it shows by these two counters agreeing.
  const pages = header.getUint32(24) === header.getUint32(92) ? header.getUint32(28) : 0;
  const expected = (pages || Math.ceil(bytes.length / pageSize)) * pageSize;
  return bytes.length < expected ? `is truncated: it has ${bytes.length} of ${expected} bytes` : undefined;
}
