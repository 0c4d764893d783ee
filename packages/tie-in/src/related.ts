import { entryOf } from '../../core/src/index.ts';
import { otherSide, type Link, type Side } from '../../database/src/index.ts';
import type { Row } from './component.ts';
import { MAX_LEVELS } from './filters.ts';
import { readFarLinks, toLink, type FarLink } from './read-links.ts';
import type { Session } from './session.ts';
import type { Table } from './table.ts';

/** A loaded record. There is one for each row, however many links lead to it. */
export interface Loaded {
  table: Table;
  id: unknown;
  /** Absent until its row is read, and afterwards if there is no such row. */
  fields: Row | undefined;
  /** Its links by the side that the other record is on. Absent until they are read. */
  source: Hop[] | undefined;
  target: Hop[] | undefined;
  /** Whether it is on the path from the root, while the result is built. */
  onPath: boolean;
  /** The batch that last asked for its row. The two directions may ask at once, and each waits for its own. */
  askedBy: Loaded[] | undefined;
}

export interface Hop {
  linkId: number;
  type: string | null;
  record: Loaded;
}

export function tooManyRecords(limit: number): RangeError {
  return new RangeError(
    `The result would hold more than ${limit} related records. Lower limit, upstreamLimit or downstreamLimit, or raise the maxRecords option.`,
  );
}

/** Ids of one record come as a number from one table and as text from another. */
function keyOf(id: unknown): unknown {
  return typeof id === 'number' ? id : `${Number(id)}` === `${id as string}` ? Number(id) : String(id);
}

function idsByTable(records: readonly Loaded[]): Map<Table, unknown[]> {
  const ids = new Map<Table, unknown[]>();
  for (const { table, id } of records) entryOf(ids, table, () => []).push(id);
  return ids;
}

/** The last level is often the widest, and of a component that links no further. One look-up can tell. */
const WORTH_A_PROBE = 200;

/** Loads the records around some roots, a level at a time, with a few queries for each level and component. */
export class Neighbourhood {
  /** The links that lead nowhere, with the side that is missing. */
  readonly broken: [Link, Side][] = [];
  private readonly session: Session;
  private readonly records = new Map<string, Map<unknown, Loaded>>();
  private latest: { name: string; table: Table | undefined; byId: Map<unknown, Loaded> } | undefined;
  private readonly probed = { source: new Map<Table, boolean>(), target: new Map<Table, boolean>() };
  private linksRead = 0;

  constructor(session: Session) {
    this.session = session;
  }

  add(table: Table, row: Row): Loaded {
    const record = this.recordAt(table, row.id);
    record.id = row.id;
    record.fields ??= table.decode(row);
    return record;
  }

  /** Follows links away from the roots, to the records on their `far` side. */
  async spread(roots: readonly Loaded[], far: Side, levels: number): Promise<void> {
    let frontier = roots;
    for (const root of roots) root[far] = [];
    for (let level = 0; level < levels && level <= MAX_LEVELS && frontier.length; level++) {
      const links = await this.readLinks(frontier, far);
      const { ends, unread } = this.endsOf(links);
      // A pool can probe the next level meanwhile, which saves a round trip.
      const probes = level + 1 < levels && this.session.isPooled ? [...unread] : [];
      await Promise.all([
        this.readRows(unread),
        ...probes.map(([table, ids]) => this.mayLink(table, ids, far)),
      ]);
      frontier = this.connect(links, ends, far);
    }
  }

  private recordsOf(name: string): { table: Table | undefined; byId: Map<unknown, Loaded> } {
    // Links come in long runs of one component.
    if (this.latest?.name !== name) {
      if (!this.records.has(name)) this.records.set(name, new Map());
      this.latest = { name, table: this.session.registry.find(name), byId: this.records.get(name)! };
    }
    return this.latest;
  }

  private recordAt(table: Table, id: unknown): Loaded {
    const { byId } = this.recordsOf(table.name);
    const key = keyOf(id);
    let record = byId.get(key);
    if (!record) {
      record = {
        table,
        id,
        fields: undefined,
        source: undefined,
        target: undefined,
        onPath: false,
        askedBy: undefined,
      };
      byId.set(key, record);
    }
    return record;
  }

  /** False only if no record of the table has a link to the `far` side. */
  private async mayLink(table: Table, ids: readonly unknown[], far: Side): Promise<boolean> {
    const { session, probed } = this;
    if (ids.length >= WORTH_A_PROBE && !probed[far].has(table)) {
      const column = `${otherSide(far)}_comp`;
      const query = session.from(session.registry.rel).where(column, table.name).select(column).limit(1);
      probed[far].set(table, (await session.run<Row[]>(query)).length > 0);
    }
    return probed[far].get(table) ?? true;
  }

  private async readLinks(frontier: readonly Loaded[], far: Side): Promise<FarLink[]> {
    const { session } = this;
    let links: FarLink[] = [];
    for (const [table, ids] of idsByTable(frontier)) {
      if (!(await this.mayLink(table, ids, far))) continue;
      for (const query of session.linksOf(otherSide(far), table, ids)) {
        const found = await readFarLinks(session, query, table.name, far, session.maxRecords + 1);
        if ((this.linksRead += found.length) > session.maxRecords) throw tooManyRecords(session.maxRecords);
        links = links.concat(found);
      }
    }
    return links;
  }

  /** The record at the far end of each link, if its component is known, and the ids of those not read yet. */
  private endsOf(links: readonly FarLink[]): { ends: (Loaded | undefined)[]; unread: Map<Table, unknown[]> } {
    const wanted: Loaded[] = [];
    const ends: (Loaded | undefined)[] = [];
    for (const { farComponent, farId } of links) {
      const { table } = this.recordsOf(farComponent);
      const record = table && this.recordAt(table, farId);
      if (record && !record.fields && record.askedBy !== wanted) {
        record.askedBy = wanted;
        wanted.push(record);
      }
      ends.push(record);
    }
    return { ends, unread: idsByTable(wanted) };
  }

  private async readRows(unread: Map<Table, unknown[]>): Promise<void> {
    const { session } = this;
    for (const [table, ids] of unread) {
      for (const row of await session.readAll(session.rowsOf(table, ids), table.shownNames))
        this.add(table, row);
    }
  }

  /** Returns the records whose own links have not been read yet. */
  private connect(links: readonly FarLink[], ends: readonly (Loaded | undefined)[], far: Side): Loaded[] {
    const next: Loaded[] = [];
    const unordered = new Set<Hop[]>();
    for (let index = 0; index < links.length; index++) {
      const link = links[index]!;
      const record = ends[index];
      if (!record?.fields) {
        this.broken.push([toLink(link, far), far]);
        continue;
      }
      const hops = this.recordsOf(link.nearComponent).byId.get(keyOf(link.nearId))?.[far] ?? [];
      const linkId = Number(link.id);
      if (hops.length && hops[hops.length - 1]!.linkId > linkId) unordered.add(hops);
      hops.push({ linkId, type: link.type, record });
      if (!record[far]) next.push(record);
      record[far] ??= [];
    }
    for (const hops of unordered) hops.sort((a, b) => a.linkId - b.linkId);
    return next;
  }
}
