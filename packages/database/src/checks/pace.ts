import { pause } from '../../../core/src/index.ts';

/** How long work may hold the event loop. */
export const TURN_MS = 15;

/** Lets the event loop turn during long work. With sql.js and better-sqlite3, awaiting a query does not. */
export class Pace {
  private since = performance.now();

  async breathe(): Promise<void> {
    if (performance.now() - this.since < TURN_MS) return;
    await pause();
    this.since = performance.now();
  }

  async each<T>(items: Iterable<T>, visit: (item: T) => unknown): Promise<void> {
    let count = 0;
    for (const item of items) {
      visit(item);
      if (++count % 256 === 0) await this.breathe();
    }
  }
}
