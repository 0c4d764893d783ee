import { invoke, print } from '../../core/src/index.ts';
import type { Component, Instance, Schema } from './types.ts';

export type Row = Record<string, unknown>;

/** What is known of an instance beyond its public face. */
export interface Search {
  name: string;
  relType: string | null | undefined;
  /** The defined fields, by column. */
  fields: Row;
  /** The keys of the input, other than `relType`. */
  namedKeys: string[];
}

export interface Definition {
  name: string;
  schema: Schema;
  /** The columns that `data` maps. */
  columns(): string[];
}

// Registered symbols, so that components made by another copy of the package work.
const SEARCH = Symbol.for('holdfast.tie-in.search');
const DEFINITION = Symbol.for('holdfast.tie-in.definition');

export function define(name: string, schema: Schema, data: (input: never) => object): Component {
  if (typeof name !== 'string' || !name) throw new TypeError(`define needs a name, got ${print(name).text}`);
  if (typeof schema !== 'function' || typeof data !== 'function') {
    throw new TypeError(`define("${name}") needs a schema function and a data function`);
  }
  const definition: Definition = {
    name,
    schema,
    columns: () => Object.keys({ id: undefined, ...data(undefined as never) }),
  };

  function component(input?: unknown): Instance {
    const given = (input ?? {}) as { relType?: string | null; id?: unknown };
    if (typeof given !== 'object' || Array.isArray(given)) {
      throw new TypeError(`${name}() takes an object of fields, such as { id: 1 }, got ${print(input).text}`);
    }
    const { relType } = given;
    if (relType != null && typeof relType !== 'string')
      throw new TypeError(`relType must be a string, got ${print(relType).text}`);
    const mapped = invoke(data, undefined, input);
    if (typeof mapped !== 'object' || !mapped || mapped instanceof Promise) {
      throw new TypeError(`The data function of "${name}" must return an object of columns`);
    }
    const row: Row = { id: given.id, ...mapped };
    const search: Search = {
      name,
      relType,
      fields: Object.fromEntries(Object.entries(row).filter(([, value]) => value !== undefined)),
      namedKeys: Object.keys(given).filter((key) => key !== 'relType'),
    };
    const instance = { name, relType, schema, data: () => ({ ...row }) };
    return Object.freeze(
      Object.defineProperties(instance, { [SEARCH]: { value: search }, [DEFINITION]: { value: definition } }),
    );
  }
  return Object.defineProperties(component, { name: { value: name }, [DEFINITION]: { value: definition } });
}

export function definitionOf(component: unknown, role: string): Definition {
  const definition = (component as Record<symbol, Definition> | null)?.[DEFINITION];
  if (!definition)
    throw new TypeError(`${role} must be a component made by define(), got ${print(component).text}`);
  return definition;
}

export function searchOf(instance: unknown, role: string): Search {
  const search = (instance as Record<symbol, Search> | null)?.[SEARCH];
  if (search) return search;
  const hint =
    typeof instance === 'function' ? `: call it, as in ${instance.name}()` : `, got ${print(instance).text}`;
  throw new TypeError(`${role} must be an instance of a component${hint}`);
}

/** As `searchOf`, refusing a search that would match everything by accident. */
export function writeSearchOf(instance: unknown, role: string): Search {
  const search = searchOf(instance, role);
  if (search.namedKeys.length && !Object.keys(search.fields).length) {
    const { name, namedKeys } = search;
    throw new TypeError(
      `${role}: ${name}({ ${namedKeys.join(', ')} }) gives no condition, because its fields are undefined or unknown. To match every record, write ${name}().`,
    );
  }
  return search;
}
