import type { Knex } from 'knex';
import { camelCase, isPlainObject } from 'lodash-es';
import { familyOf, fromStoredDate, rowsOf } from '../../database/src/index.ts';
import type { Definition, Row } from './component.ts';

export interface Column {
  name: string;
  /** The name in camelCase. */
  field: string;
  type: 'datetime' | 'boolean' | 'text' | 'other';
  /** The default, as SQL on SQLite. */
  defaultValue: unknown;
}

function typeOf(declared: string): Column['type'] {
  if (/^(datetime|timestamp)/i.test(declared)) return 'datetime';
  if (/^(bool|tinyint\(1\))/i.test(declared)) return 'boolean';
  return /char|text|uuid|uniqueidentifier/i.test(declared) ? 'text' : 'other';
}

async function readColumns(knex: Knex, table: string): Promise<Column[]> {
  let described: [name: string, type: string, defaultValue: unknown][];
  if (familyOf(knex) === 'mysql') {
    // columnInfo leaves out the width, which is all that tells a boolean from a small integer.
    const rows = (await knex.schema.hasTable(table))
      ? rowsOf(knex, await knex.raw('show columns from ??', [table]))
      : [];
    described = rows.map((row) => [
      String(row.Field ?? row.field),
      String(row.Type ?? row.type),
      row.Default ?? row.default,
    ]);
  } else {
    const query = knex(table).columnInfo();
    described = Object.entries(await withoutPostProcessing(query)).map(([name, info]) => [
      name,
      info.type,
      info.defaultValue,
    ]);
  }
  return described.map(([name, type, defaultValue]) => ({
    name,
    field: camelCase(name),
    type: typeOf(type),
    defaultValue,
  }));
}

/** Keeps a knex instance's `postProcessResponse` from renaming the columns that tie-in reads. */
export function withoutPostProcessing<T extends object>(query: T): T {
  const builder = query as { client: Knex.Client };
  if (builder.client.config.postProcessResponse) {
    builder.client = Object.create(builder.client, {
      postProcessResponse: { value: (rows: unknown) => rows },
    }) as Knex.Client;
  }
  return query;
}

/** A registered component's table. */
export class Table {
  readonly name: string;
  readonly sqlName: string;
  readonly columns: readonly Column[];
  /** The columns that results show. */
  readonly shown: readonly Column[];
  readonly shownNames: string[];
  readonly id: Column;

  private constructor(definition: Definition, sqlName: string, columns: Column[]) {
    const id = columns.find(({ name }) => name === 'id');
    if (!columns.length)
      throw new Error(`The schema of "${definition.name}" did not create the table "${sqlName}"`);
    if (!id) throw new Error(`The table "${sqlName}" needs an id column`);
    this.name = definition.name;
    this.sqlName = sqlName;
    this.columns = columns;
    this.shown = definition.columns().flatMap((name) => columns.filter((column) => column.name === name));
    this.shownNames = this.shown.map(({ name }) => name);
    this.id = id;
  }

  static async read(knex: Knex, definition: Definition, prefix: string): Promise<Table> {
    const sqlName = prefix + definition.name;
    return new Table(definition, sqlName, await readColumns(knex, sqlName));
  }

  /** The column with this name, in snake_case or camelCase. */
  find(name: unknown): Column | undefined {
    const bare = String(name).startsWith(`${this.sqlName}.`)
      ? String(name).slice(this.sqlName.length + 1)
      : name;
    return (
      this.columns.find((column) => column.name === bare) ?? this.columns.find(({ field }) => field === bare)
    );
  }

  column(name: unknown, role: string): Column {
    const column = this.find(name);
    if (column) return column;
    const known = this.columns.map(({ field }) => field).join(', ');
    throw new TypeError(`${role}: "${this.name}" has no column "${String(name)}". It has: ${known}`);
  }

  /** Fields as they should be bound. ISO text for a date becomes a Date, which every database then stores alike. */
  encode(fields: Row): Row {
    const encoded = { ...fields };
    for (const { name, type } of this.columns) {
      const value = encoded[name];
      // knex does this for an insert, but not for an update.
      if (isPlainObject(value)) encoded[name] = JSON.stringify(value);
      if (type === 'datetime' && typeof value === 'string' && value.includes('T'))
        encoded[name] = fromStoredDate(value);
    }
    return encoded;
  }

  /** A row as results give it. */
  decode(row: Row): Row {
    const fields: Row = {};
    for (const column of this.shown) fields[column.field] = decodeValue(column, row[column.name]);
    return fields;
  }
}

export function decodeValue({ type }: Column, value: unknown): unknown {
  if (type === 'datetime') return fromStoredDate(value);
  return type === 'boolean' && (typeof value === 'number' || typeof value === 'bigint') ? !!value : value;
}
