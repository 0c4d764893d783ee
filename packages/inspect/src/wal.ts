// The format is SQLite's own: "Database File Format", section 4.
const WAL_HEADER = 32;
const FRAME_HEADER = 24;
const MAGIC = 0x377f0682;

export const isWalMode = (file: Uint8Array): boolean => file[18] === 2 && file[19] === 2;

/** A database file with the committed transactions of its write-ahead log applied. Neither input is changed. */
export function applyWal(file: Uint8Array, wal: Uint8Array): Uint8Array {
  if (wal.length < WAL_HEADER) return file;
  const log = new DataView(wal.buffer, wal.byteOffset, wal.byteLength);
  const littleEndian = log.getUint32(0) === MAGIC;
  const pageSize = log.getUint32(8);
  let [first, second] = [0, 0];

  /** Adds bytes to the running checksum. */
  function sum(start: number, length: number): void {
    for (let at = start; at < start + length; at += 8) {
      first = (first + log.getUint32(at, littleEndian) + second) >>> 0;
      second = (second + log.getUint32(at + 4, littleEndian) + first) >>> 0;
    }
  }
  const sumMatches = (at: number): boolean => first === log.getUint32(at) && second === log.getUint32(at + 4);

  sum(0, 24);
  if ((log.getUint32(0) & ~1) !== MAGIC || !sumMatches(24))
    throw new Error('Its -wal file is damaged, or is no write-ahead log.');
  const filePageSize = (file[16]! << 8) | (file[17]! << 16);
  if (filePageSize !== pageSize) throw new Error('Its -wal file belongs to another database.');

  const frames: number[] = [];
  let committed = { frames: 0, pages: 0 };
  for (let at = WAL_HEADER; at + FRAME_HEADER + pageSize <= wal.length; at += FRAME_HEADER + pageSize) {
    sum(at, 8);
    sum(at + FRAME_HEADER, pageSize);
    // A frame with other salts or a wrong checksum is left over from before the log was last reset.
    if (log.getBigUint64(at + 8) !== log.getBigUint64(16) || !sumMatches(at + 16)) break;
    frames.push(at);
    if (log.getUint32(at + 4)) committed = { frames: frames.length, pages: log.getUint32(at + 4) };
  }
  if (!committed.frames) return file;
  const merged = new Uint8Array(committed.pages * pageSize);
  merged.set(file.subarray(0, merged.length));
  for (const at of frames.slice(0, committed.frames)) {
    const page = log.getUint32(at);
    if (page <= committed.pages)
      merged.set(wal.subarray(at + FRAME_HEADER, at + FRAME_HEADER + pageSize), (page - 1) * pageSize);
  }
  return merged;
}
