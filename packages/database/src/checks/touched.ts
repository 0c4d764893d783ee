import { endText, recordText, SIDES, type LinkEnds } from '../links.ts';

/** The records and links that tie-in calls made or removed. */
export class Touched {
  readonly records: { component: string; id: unknown }[] = [];
  readonly added: LinkEnds[] = [];
  readonly removed: LinkEnds[] = [];
  private names: Set<string> | undefined;

  static ofAll(parts: Iterable<Touched>): Touched {
    const all = new Touched();
    for (const { records, added, removed } of parts) {
      for (const record of records) all.records.push(record);
      for (const link of added) all.added.push(link);
      for (const link of removed) all.removed.push(link);
    }
    return all;
  }

  get size(): number {
    return this.records.length + this.added.length + this.removed.length;
  }

  /** Whether a record, named as `recordText` does, is among the records or at an end of a link. */
  has(record: string): boolean {
    this.names ??= new Set([
      ...this.records.map(({ component, id }) => recordText(component, id)),
      ...[...this.added, ...this.removed].flatMap((link) => SIDES.map((side) => endText(link, side))),
    ]);
    return this.names.has(record);
  }
}
