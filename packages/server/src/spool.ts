// A socket loses what it holds when its process crashes. So each failure is also written to a file, at once.
import {
  closeSync,
  fstatSync,
  ftruncateSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rm,
  rmSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { HoldfastEvent } from '../../core/src/index.ts';
import { withoutPasswords } from './url-text.ts';

/** Past this the file starts again, and so always has the latest. */
const MAX_BYTES = 2 * 2 ** 20;

const FOLDER_PREFIX = 'holdfast-run-';

/** Whether the process whose id starts this name is running. */
export function isAlive(name: string): boolean {
  try {
    return process.kill(parseInt(name), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Makes the folder for a run's spools. Those of runs that were killed, as Playwright kills its server, go now. */
export function makeSpoolFolder(): string {
  for (const name of readdirSync(tmpdir())) {
    const owner = new RegExp(`^${FOLDER_PREFIX}(\\d+)-\\w{6}$`).exec(name)?.[1];
    // Another user's cannot be removed, and need not be.
    if (owner && !isAlive(owner)) rm(join(tmpdir(), name), { recursive: true, force: true }, () => {});
  }
  return mkdtempSync(join(tmpdir(), `${FOLDER_PREFIX}${process.pid}-`));
}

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
      // The collector removes the file once it has read it, which it does when the socket closes.
      if (this.file !== undefined && !fstatSync(this.file).nlink) {
        closeSync(this.file);
        [this.file, this.size] = [undefined, Infinity];
      }
      this.file ??= openSync(this.path, 'a', 0o600);
      const lines: unknown[] = [...events];
      if (this.size > MAX_BYTES) {
        ftruncateSync(this.file, (this.size = 0));
        lines.unshift(this.name);
      }
      this.size += writeSync(
        this.file,
        lines.map((line) => `${withoutPasswords(JSON.stringify(line))}\n`).join(''),
      );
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
