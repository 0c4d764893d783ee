import type { Link, Side } from '../../database/src/index.ts';
import type { Row } from './component.ts';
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

/** Loads the records around some roots, a level at a time, with two queries for each level and component. */
export class Neighbourhood {
  /** The links that lead nowhere, with the side that is missing. */
  readonly broken: [Link, Side][] = [];
  private readonly session: Session;
  private readonly records = new Map<string, Map<unknown, Loaded>>();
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
      await this.readRecords(links, far);
      frontier = this.connect(links, far);
    }
  }

  private recordsOf(name: string): Map<unknown, Loaded> {
    let records = this.records.get(name);
    if (!records) this.records.set(name, (records = new Map<unknown, Loaded>()));
    return records;
  }

  private async readLinks(frontier: readonly Loaded[], far: Side): Promise<Link[]> {
    const { session } = this;
    const near = far === 'source' ? 'target' : 'source';
    const idsByTable = new Map<Table, unknown[]>();
    for (const record of frontier) {
      record[far] = [];
      if (!idsByTable.has(record.table)) idsByTable.set(record.table, []);
      idsByTable.get(record.table)!.push(record.fields.id);
    }
    let links: Link[] = [];
    for (const [table, ids] of idsByTable) {
      for (const query of session.linksOf(near, table, ids)) {
        query.select('id', 'type', `${near}_id`, `${far}_comp`, `${far}_id`).limit(session.maxRecords + 1);
        const rows = await session.run<Link[]>(query);
        if ((this.linksRead += rows.length) > session.maxRecords) throw tooManyRecords(session.maxRecords);
        const nearComponent = `${near}_comp` as const;
        for (const row of rows) row[nearComponent] = table.name;
        links = links.concat(rows);
      }
    }
    return links.sort((a, b) => Number(a.id) - Number(b.id));
  }

  private async readRecords(links: readonly Link[], far: Side): Promise<void> {
    const { session } = this;
    const [component, id] = [`${far}_comp`, `${far}_id`] as const;
    const wanted = new Map<string, Set<unknown>>();
    for (const link of links) {
      if (this.recordsOf(link[component]).has(keyOf(link[id]))) continue;
      if (!wanted.has(link[component])) wanted.set(link[component], new Set());
      wanted.get(link[component])!.add(link[id]);
    }
    for (const [name, ids] of wanted) {
      const table = session.registry.find(name);
      if (!table) continue;
      const columns = table.shown.map((column) => column.name);
      const queries = session
        .chunks([...ids])
        .map((some) => session.whereIn(session.from(table), 'id', some).select(columns));
      for (const row of await session.runAll<Row>(queries)) this.add(table, row);
    }
  }

  /** Returns the records whose own links have not been read yet. */
  private connect(links: readonly Link[], far: Side): Loaded[] {
    const near = far === 'source' ? 'target' : 'source';
    const [nearComponent, nearId, farComponent, farId] = [
      `${near}_comp`,
      `${near}_id`,
      `${far}_comp`,
      `${far}_id`,
    ] as const;
    const next = new Set<Loaded>();
    for (const link of links) {
      const record = this.recordsOf(link[farComponent]).get(keyOf(link[farId]));
      if (!record) this.broken.push([link, far]);
      else {
        this.recordsOf(link[nearComponent])
          .get(keyOf(link[nearId]))
          ?.[far]?.push({ type: link.type, record });
        if (!record[far]) next.add(record);
      }
    }
    return [...next];
  }
}
