import type { Knex } from 'knex';
import {
  dialectOf,
  ident,
  indexedSides,
  join,
  linkSource,
  select,
  sql,
  type DatabaseModel,
  type LinkTable,
  type Sql,
  type TableModel,
} from '../../database/src/index.ts';
import { definitionOf } from './component.ts';
import { describe, storedPath, Table } from './table.ts';
import type { Component } from './types.ts';

/** `self` is a key in results, beside the components' names. */
const RESERVED = ['rel', 'self', '__proto__'];

/** The registered components of one tie-in. */
export class Registry {
  private readonly knex: Knex;
  private readonly prefix: string;
  private readonly relComponent: Component;
  private readonly tables = new Map<string, Table>();
  private indexed = { source: true, target: true };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(knex: Knex, prefix: string, rel: Component) {
    this.knex = knex;
    this.prefix = prefix;
    this.relComponent = rel;
  }

  get rel(): Table {
    return this.table('rel');
  }

  get isReady(): boolean {
    return this.tables.has('rel');
  }

  /** Whether the link table stores ids as text. */
  get textIds(): boolean {
    return this.rel.find('source_id')?.type === 'text';
  }

  find(name: string): Table | undefined {
    return this.tables.get(name);
  }

  table(name: string): Table {
    const table = this.tables.get(name);
    if (!table) throw new Error(`The component "${name}" is not registered. Call await register([…]) first.`);
    return table;
  }

  /** Calls wait their turn, so that two cannot both create a table. */
  register(components: readonly unknown[]): Promise<void> {
    const done = this.queue.then(() => this.add(components));
    this.queue = done.catch(() => {});
    return done;
  }

  /** The components and links, as the graph and the checks read them. */
  model(): DatabaseModel & { linkTables: [LinkTable] } {
    const { rel } = this;
    const tables = [...this.tables.values()]
      .filter((table) => table !== rel)
      .map((table): TableModel => ({
        name: table.name,
        stored: storedPath(this.knex, table.sqlName)[0],
        source: this.sourceOf(table),
        columns: table.shown.map(({ stored }) => stored),
        key: [table.id.stored],
        primaryKey: [table.id.stored],
        idKind: table.id.idKind,
        filtered: table.filtered,
      }));
    const links: LinkTable = {
      name: rel.sqlName,
      stored: storedPath(this.knex, rel.sqlName)[0],
      source: linkSource(this.sourceOf(rel), (name) => rel.find(name)?.stored ?? name),
      idKind: rel.find('source_id')?.idKind ?? 'other',
      indexed: this.indexed,
      filtered: rel.filtered,
      components: new Map(tables.map((table) => [table.name, table])),
    };
    return { tables, foreignKeys: [], linkTables: [links] };
  }

  async isEmpty(): Promise<boolean> {
    for (const table of this.tables.values()) {
      if (
        table.filtered ||
        (await select(this.knex, [sql`1`], sql`from ${this.sourceOf(table)} limit 1`)).length
      )
        return false;
    }
    return true;
  }

  private sourceOf({ sqlName }: Table): Sql {
    const [table, schema] = storedPath(this.knex, sqlName);
    return join([schema ?? [], table].flat().map(ident), '.');
  }

  private async add(components: readonly unknown[]): Promise<void> {
    if (!Array.isArray(components)) throw new TypeError('register needs an array of components');
    const definitions = components.map((component, index) =>
      definitionOf(component, `register: item ${index + 1}`),
    );
    const reserved = definitions.find(({ name }) => RESERVED.includes(name.toLowerCase()));
    if (reserved) throw new TypeError(`The component name "${reserved.name}" is reserved`);

    const tables: Table[] = [];
    for (const definition of [...definitions, definitionOf(this.relComponent, 'rel')]) {
      await definition.schema(this.knex, this.prefix);
      const sqlName = this.prefix + definition.name;
      tables.push(new Table(this.knex, definition, sqlName, await describe(this.knex, sqlName)));
    }
    const textual = tables.find(({ id }) => id.type === 'text');
    // SQLite stores text in any column, so such databases made by the original work.
    if (textual && tables.at(-1)!.find('source_id')?.type !== 'text' && !dialectOf(this.knex).looseTypes) {
      throw new TypeError(
        `"${textual.name}" has text ids, but the link table stores integers. Pass { idType: 'string' } as tieIn's fourth argument before the link table is created.`,
      );
    }
    this.indexed = await indexedSides(this.knex, ...storedPath(this.knex, tables.at(-1)!.sqlName));
    for (const table of tables) this.tables.set(table.name, table);
  }
}
