import type { Link, Side } from '../../database/src/index.ts';
import type { Row } from './component.ts';
import { otherSide, readFarLinks, toLink, type FarLink } from './read-links.ts';
import type { Session } from './session.ts';
import type { Table } from './table.ts';

/** A loaded record. There is one for each row, however many links lead to it. */
export interface Loaded {
  table: Table;
  fields: Row;
  /** Its links by the side that the other record is on. Absent until they are read. */
  source: Hop[] | undefined;
  target: Hop[] | undefined;
  /** Whether it is on the path from the root, while the result is built. */
  onPath: boolean;
}

export interface Hop {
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

/** The last level is often the widest, and of a component that links no further. One look-up can tell. */
const WORTH_A_PROBE = 200;

async function hasLinks(session: Session, side: Side, table: Table): Promise<boolean> {
  const column = `${side}_comp`;
  const query = session.from(session.registry.rel).where(column, table.name).select(column).limit(1);
  return (await session.run<Row[]>(query)).length > 0;
}

/** Loads the records around some roots, a level at a time, with a few queries for each level and component. */
export class Neighbourhood {
  /** The links that lead nowhere, with the side that is missing. */
  readonly broken: [Link, Side][] = [];
  private readonly session: Session;
  private readonly records = new Map<string, Map<unknown, Loaded>>();
  private latest: { name: string; records: Map<unknown, Loaded> } | undefined;
  private linksRead = 0;

  constructor(session: Session) {
    this.session = session;
  }

  add(table: Table, row: Row): Loaded {
    const record = { table, fields: table.decode(row), source: undefined, target: undefined, onPath: false };
    const known = this.recordsOf(table.name);
    const key = keyOf(row.id);
    return known.get(key) ?? (known.set(key, record), record);
  }

  /** Follows links away from the roots, to the records on their `far` side. */
  async spread(roots: readonly Loaded[], far: Side, levels: number): Promise<void> {
    let frontier = roots;
    for (let level = 0; level < levels && frontier.length; level++) {
      const links = await this.readLinks(frontier, far);
      frontier = this.connect(links, await this.readRecords(links), far);
    }
  }

  private recordsOf(name: string): Map<unknown, Loaded> {
    // Links come in long runs of one component.
    if (this.latest?.name !== name) {
      if (!this.records.has(name)) this.records.set(name, new Map());
      this.latest = { name, records: this.records.get(name)! };
    }
    return this.latest.records;
  }

  private async readLinks(frontier: readonly Loaded[], far: Side): Promise<FarLink[]> {
    const { session } = this;
    const idsByTable = new Map<Table, unknown[]>();
    for (const record of frontier) {
      record[far] = [];
      if (!idsByTable.has(record.table)) idsByTable.set(record.table, []);
      idsByTable.get(record.table)!.push(record.fields.id);
    }
    let links: FarLink[] = [];
    for (const [table, ids] of idsByTable) {
      if (ids.length >= WORTH_A_PROBE && !(await hasLinks(session, otherSide(far), table))) continue;
      for (const query of session.linksOf(otherSide(far), table, ids)) {
        const found = await readFarLinks(session, query, table.name, far, session.maxRecords + 1);
        if ((this.linksRead += found.length) > session.maxRecords) throw tooManyRecords(session.maxRecords);
        links = links.concat(found);
      }
    }
    return links.sort((a, b) => Number(a.id) - Number(b.id));
  }

  /** The record at the far end of each link, or undefined where there is none. */
  private async readRecords(links: readonly FarLink[]): Promise<(Loaded | undefined)[]> {
    const { session } = this;
    const wanted = new Map<string, unknown[]>();
    const find = ({ farComponent, farId }: FarLink): Loaded | undefined =>
      this.recordsOf(farComponent).get(keyOf(farId));
    for (const link of links) {
      if (find(link)) continue;
      const ids = wanted.get(link.farComponent);
      if (ids) ids.push(link.farId);
      else wanted.set(link.farComponent, [link.farId]);
    }
    for (const [name, ids] of wanted) {
      const table = session.registry.find(name);
      if (!table) continue;
      const queries = session.rowsOf(table, [...new Set(ids)]).map((query) => query.select(table.shownNames));
      for (const row of await session.runAll<Row>(queries)) this.add(table, row);
    }
    return links.map(find);
  }

  /** Returns the records whose own links have not been read yet. */
  private connect(links: readonly FarLink[], ends: readonly (Loaded | undefined)[], far: Side): Loaded[] {
    const next: Loaded[] = [];
    links.forEach((link, index) => {
      const record = ends[index];
      if (!record) return void this.broken.push([toLink(link, far), far]);
      this.recordsOf(link.nearComponent).get(keyOf(link.nearId))?.[far]?.push({ type: link.type, record });
      if (!record[far]) next.push(record);
      record[far] ??= [];
    });
    return next;
  }
}
