// A socket loses what it holds when its process crashes. So each failure is also written to a file, at once.
import { ftruncateSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { HoldfastEvent } from '../../core/src/index.ts';

/** Past this the file starts again, and so always has the latest. */
const MAX_BYTES = 2 * 2 ** 20;

/** A process's file: its name on the first line, then an event a line. */
export class Spool {
  private readonly path: string;
  private readonly name: string;
  private file: number | undefined;
  private size = Infinity;

  constructor(folder: string, id: string, name: string) {
    this.path = join(folder, id);
    this.name = name;
  }

  /** Says whether it could, which it cannot once the collector has ended. */
  write(events: readonly HoldfastEvent[]): boolean {
    try {
      this.file ??= openSync(this.path, 'a', 0o600);
      const lines: unknown[] = [...events];
      if (this.size > MAX_BYTES) {
        ftruncateSync(this.file, (this.size = 0));
        lines.unshift(this.name);
      }
      this.size += writeSync(this.file, lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
      return true;
    } catch {
      return false;
    }
  }
}

/** Reads and removes the file of a process that has ended. A line that the crash cut short is left out. */
export function takeSpool(folder: string, id: string): { name: string; events: unknown[] } | undefined {
  try {
    const [name, ...events] = readFileSync(join(folder, id), 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line) as unknown);
    rmSync(join(folder, id));
    return typeof name === 'string' ? { name, events } : undefined;
  } catch {
    return undefined;
  }
}
