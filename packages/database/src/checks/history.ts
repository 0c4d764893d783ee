import type { Knex } from 'knex';
import { hub } from '../../../core/src/index.ts';
import { dialectOf } from '../dialects/index.ts';
import type { Write } from '../observing/transaction-log.ts';
import { select } from '../select.ts';
import { isUnreachable } from './check.ts';

/** How many writes, and records and links that they touched, are kept while a check may need them, and otherwise. */
const KEPT = { needed: 100_000, spare: 2000 };
/** Another connection may add a trigger, so what is known of them expires. */
const SIDE_EFFECTS_MS = 10_000;

const weightOf = ({ sql, call }: Write): number => 4 + sql.length / 200 + (call?.touched?.size ?? 0);

/** The latest committed writes of one database. A position is the number of writes before it. */
export class History {
  private readonly knex: Knex;
  private writes: { write: Write; weight: number }[] = [];
  private start = 0;
  private weight = 0;
  private sideEffects: { known: Set<string> | undefined; time: number } | undefined;

  constructor(knex: Knex) {
    this.knex = knex;
  }

  get end(): number {
    return this.start + this.writes.length;
  }

  add(writes: readonly Write[]): void {
    for (const write of writes) {
      const weight = weightOf(write);
      this.writes.push({ write, weight });
      this.weight += weight;
      if (write.changesSchema) this.sideEffects = undefined;
    }
    const most = hub.listeners.length ? KEPT.needed : KEPT.spare;
    if (this.weight > most) this.trim(most / 2, this.end);
  }

  /** Says that no check needs the writes before a position. The last few stay, for a rule that is added later. */
  release(position: number): void {
    if (this.weight > KEPT.spare) this.trim(KEPT.spare / 2, position);
  }

  /** The writes from a position on, as far as they are kept. */
  since(position: number): Write[] {
    return this.writes.slice(Math.max(0, position - this.start)).map(({ write }) => write);
  }

  keeps(position: number | undefined): position is number {
    return position !== undefined && position >= this.start;
  }

  /** Learns which tables have triggers or cascades, and which functions may write. */
  async learnSideEffects(): Promise<void> {
    if (this.sideEffects && performance.now() - this.sideEffects.time < SIDE_EFFECTS_MS) return;
    const selection = dialectOf(this.knex).sideEffects;
    const rows =
      selection &&
      (await select(this.knex, ...selection).catch((error: unknown) => {
        if (isUnreachable(error)) throw error;
      }));
    const known = rows ? new Set(rows.map((row) => row.join(' ').toLowerCase())) : undefined;
    this.sideEffects = { known, time: performance.now() };
  }

  /** Whether a write may have reached tables that it does not name. */
  spreads({ opaque, table, actions, calls }: Write): boolean {
    const known = this.sideEffects?.known;
    if (opaque || !known) return !!(opaque ?? table ?? calls.length);
    return (
      calls.some((name) => known.has(`${name} call`)) ||
      (table !== undefined && ['any', ...actions].some((action) => known.has(`${table} ${action}`)))
    );
  }

  private trim(weight: number, position: number): void {
    let count = 0;
    while (this.weight > weight && this.start + count < position) this.weight -= this.writes[count++]!.weight;
    this.writes = this.writes.slice(count);
    this.start += count;
  }
}
