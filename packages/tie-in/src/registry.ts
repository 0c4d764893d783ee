import type { Knex } from 'knex';
import {
  familyOf,
  trusted,
  type DatabaseModel,
  type LinkTable,
  type Sql,
  type TableModel,
} from '../../database/src/index.ts';
import { definitionOf } from './component.ts';
import { Table } from './table.ts';
import type { Component } from './types.ts';

/** `self` is a key in results, beside the components' names. */
const RESERVED = ['rel', 'self', '__proto__'];

/** The registered components of one tie-in. */
export class Registry {
  private readonly knex: Knex;
  private readonly prefix: string;
  private readonly relComponent: Component;
  private readonly tables = new Map<string, Table>();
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
    const sourceOf = ({ sqlName }: Table): Sql => trusted(this.knex.raw('??', [sqlName]).toQuery());
    const tables = [...this.tables.values()]
      .filter((table) => table !== this.rel)
      .map((table): TableModel => ({
        name: table.name,
        source: sourceOf(table),
        columns: table.shownNames,
        key: ['id'],
        primaryKey: ['id'],
      }));
    const components = new Map(tables.map((table) => [table.name, table]));
    const links = { name: this.rel.sqlName, source: sourceOf(this.rel), textIds: this.textIds, components };
    return { tables, foreignKeys: [], linkTables: [links] };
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
      tables.push(await Table.read(this.knex, definition, this.prefix));
    }
    const textual = tables.find(({ id }) => id.type === 'text');
    // SQLite stores text in any column, so such databases made by the original work.
    if (textual && tables.at(-1)!.find('source_id')?.type !== 'text' && familyOf(this.knex) !== 'sqlite') {
      throw new TypeError(
        `"${textual.name}" has text ids, but the link table stores integers. Pass { idType: 'string' } as tieIn's fourth argument before the link table is created.`,
      );
    }
    for (const table of tables) this.tables.set(table.name, table);
  }
}
