import type { Knex } from 'knex';
import { camelCase, isPlainObject } from 'lodash-es';
import {
  dialectOf,
  fromStoredDate,
  idKindOf,
  select,
  storedName,
  withoutPostProcessing,
  type IdKind,
} from '../../database/src/index.ts';
import type { Definition, Row } from './component.ts';

export interface Column {
  /** The name to give knex, which may map it. */
  name: string;
  /** The name in the database. */
  stored: string;
  /** The name in camelCase. */
  field: string;
  type: 'datetime' | 'boolean' | 'json' | 'array' | 'text' | 'other';
  idKind: IdKind;
  /** The default, as SQL on SQLite. */
  defaultValue: unknown;
}

type Described = [stored: string, type: string, defaultValue: unknown, filtered?: unknown];

function typeOf(declared: string): Column['type'] {
  if (/\[\]$|^array$/i.test(declared)) return 'array';
  if (/^(datetime|timestamp)/i.test(declared)) return 'datetime';
  if (/^(bool|tinyint\(1\))/i.test(declared)) return 'boolean';
  if (/^json/i.test(declared)) return 'json';
  return ['text', 'uuid'].includes(idKindOf(declared)) ? 'text' : 'other';
}

/** A table's name in the database, and its schema if the prefix names one. */
export function storedPath(knex: Knex, sqlName: string): [table: string, schema: string | undefined] {
  const [table, schema] = sqlName
    .split('.')
    .map((part) => storedName(knex, part))
    .reverse();
  return [table!, schema];
}

/** A table's columns: none if the instance's statements would not find it. */
export async function describe(knex: Knex, sqlName: string): Promise<Described[]> {
  const selection = dialectOf(knex).columnsOf?.(...storedPath(knex, sqlName));
  // A database that only speaks another's protocol may lack its catalog functions.
  const rows = selection && (await select(knex, ...selection).catch(() => undefined));
  if (rows) return rows as Described[];
  const info = await withoutPostProcessing(knex(sqlName).columnInfo());
  return Object.entries(info).map(([name, { type, defaultValue }]) => [name, type, defaultValue]);
}

/** The name that knex turns into a column's: the one that `data` lists, if it lists one. */
function nameFor(knex: Knex, stored: string, listed: readonly string[], all: readonly string[]): string {
  const exact = (name: string): boolean => storedName(knex, name) === stored;
  const butForCase = (name: string): boolean =>
    storedName(knex, name).toLowerCase() === stored.toLowerCase() && !all.includes(storedName(knex, name));
  const joined = stored.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  const guesses = [stored, stored.toLowerCase(), joined];
  const caseless = dialectOf(knex).strictTypes ? undefined : listed.find(butForCase);
  return listed.find(exact) ?? caseless ?? guesses.find(exact) ?? stored;
}

/** Whether a value is to be stored as JSON text. Drivers would make a list or `[object Object]` of it. */
function needsJson({ type }: Column, value: unknown): boolean {
  if (Array.isArray(value)) return type !== 'array';
  if (type !== 'json' || value === null) return isPlainObject(value);
  if (typeof value !== 'object') return typeof value === 'boolean' || typeof value === 'number';
  return !('toSQL' in value) && !ArrayBuffer.isView(value);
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
  /** Whether knex maps the name of any column. */
  readonly isRenamed: boolean;
  /** Whether row-level security may hide some of its rows. */
  readonly filtered: boolean;

  constructor(knex: Knex, definition: Definition, sqlName: string, described: Described[]) {
    const listed = definition.columns();
    const all = described.map(([stored]) => String(stored));
    const columns = described.map(([, declared, defaultValue], index): Column => {
      const stored = all[index]!;
      const name = nameFor(knex, stored, listed, all);
      const type = String(declared);
      return {
        name,
        stored,
        // A name that a mapper turns into the column's is in camelCase already, in the user's own spelling.
        field: storedName(knex, name) !== name && !name.includes('_') ? name : camelCase(name),
        type: typeOf(type),
        idKind: idKindOf(type),
        defaultValue,
      };
    });
    const id = columns.find(({ name }) => name === 'id');
    if (!columns.length)
      throw new Error(`The schema of "${definition.name}" did not create the table "${sqlName}"`);
    if (!id) throw new Error(`The table "${sqlName}" needs an id column`);
    this.name = definition.name;
    this.sqlName = sqlName;
    this.columns = columns;
    this.shown = listed.flatMap((name) => columns.filter((column) => column.name === name));
    this.shownNames = this.shown.map(({ name }) => name);
    this.id = id;
    this.isRenamed = columns.some(({ name, stored }) => name !== stored || storedName(knex, name) !== name);
    this.filtered = described[0]![3] === true;
  }

  /** The column with this name, in snake_case or camelCase. */
  find(name: unknown): Column | undefined {
    const bare = String(name).startsWith(`${this.sqlName}.`)
      ? String(name).slice(this.sqlName.length + 1)
      : name;
    return (
      this.columns.find((column) => column.name === bare) ??
      this.columns.find(({ field, stored }) => field === bare || stored === bare)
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
    for (const column of this.columns) {
      const value = encoded[column.name];
      if (needsJson(column, value)) encoded[column.name] = JSON.stringify(value);
      if (column.type === 'datetime' && typeof value === 'string' && value.includes('T'))
        encoded[column.name] = fromStoredDate(value);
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
