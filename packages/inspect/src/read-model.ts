import type { Knex } from 'knex';
import { camelCase } from 'lodash-es';
import {
  clientOf,
  dialectOf,
  indexedSides,
  LINK_COLUMNS,
  linkSource,
  type DatabaseModel,
  type ForeignKey,
  type LinkTable,
} from '../../database/src/index.ts';
import {
  fold,
  kindOf,
  spelling,
  type Catalog,
  type CatalogTable,
  type DeclaredKey,
} from './catalogs/catalog.ts';
import { readMysqlCatalog } from './catalogs/mysql.ts';
import { readPostgresCatalog } from './catalogs/postgres.ts';
import { readSqliteCatalog } from './catalogs/sqlite.ts';
import { inferTableReferences } from './references/infer.ts';
import { keysFor } from './references/resolve.ts';
import type { TableReference } from './references/types.ts';

/** What to check, beyond the keys that the usual schemas declare. */
export interface Scope {
  /**
   * The PostgreSQL schemas, MySQL databases or attached SQLite databases to check. Default: the whole search path,
   * the current database, or `main`.
   */
  schemas?: readonly string[];
  /** References that the schema does not declare. */
  references?: readonly TableReference[];
  /** Whether to look for more, and check those too. The summary lists them. */
  infer?: boolean;
}

export interface InspectedModel extends DatabaseModel {
  tables: CatalogTable[];
  /** Set if the scope asked for it. */
  inferred?: TableReference[];
  /** Schemas whose absence is a failure: any that was asked for, or a whole search path. */
  absentSchemas: string[];
  /** What no check covers, and why. */
  leftOut: { name: string; reason: string }[];
}

const CATALOGS = { sqlite: readSqliteCatalog, postgres: readPostgresCatalog, mysql: readMysqlCatalog };
const LISTED_SCHEMAS = 10;

function resolveKey(tables: CatalogTable[], child: CatalogTable, declared: DeclaredKey): ForeignKey {
  const parentName =
    spelling(
      tables.map(({ name }) => name),
      declared.parentName,
    ) ?? declared.parentName;
  const parent = tables.find(({ name }) => name === parentName);
  const wanted = declared.parentColumns.length ? declared.parentColumns : (parent?.primaryKey ?? []);
  const parentColumns = wanted.map((column) => spelling(parent?.columns ?? [], column) ?? column);
  const key = { ...declared, child, parentName, parent, parentColumns };
  if (!parent) return key;
  const absent = parentColumns.find((column) => !parent.columns.includes(column));
  const sorted = (columns: string[]): string => JSON.stringify(columns.toSorted());
  let defect: string | undefined;
  if (parent.unreadable) defect = `${parentName} cannot be read (${parent.unreadable})`;
  else if (absent !== undefined) defect = `${parentName} has no column ${absent}`;
  else if (parentColumns.length !== key.columns.length)
    defect = `${parentName} has no primary key that fits it`;
  else if (parent.uniqueSets?.every((set) => sorted(set) !== sorted(parentColumns))) {
    defect = `${parentName}.${parentColumns.join(', ')} is not unique`;
  }
  return { ...key, defect };
}

const isLinkTable = ({ stored, columns, isView }: CatalogTable): boolean =>
  !isView &&
  fold(stored).endsWith('rel') &&
  ['id', ...LINK_COLUMNS].every((column) => spelling(columns, column));

async function linkTableOf(knex: Knex, tables: CatalogTable[], own: CatalogTable): Promise<LinkTable> {
  const { name, stored, schema, columns, filtered } = own;
  const prefix = stored.slice(0, -'rel'.length);
  const components = new Map<string, CatalogTable>();
  const isVisible = (table: CatalogTable): boolean => table.name === table.stored;
  for (const table of tables) {
    const id = spelling(table.columns, 'id');
    const isNear = table.schema === schema || (isVisible(table) && isVisible(own));
    if (!id || !isNear || !table.stored.startsWith(prefix) || ![id, ''].includes(table.primaryKey.join()))
      continue;
    // Links name their records by id, so the graph must too.
    Object.assign(table, { key: [id], idKind: kindOf(table, id) });
    components.set(table.stored.slice(prefix.length), table);
  }
  // An identifier mapper changes a table's name, but not the component's name in the links.
  for (const [bare, table] of [...components]) {
    for (const alias of [fold(bare), camelCase(bare)])
      if (!components.has(alias)) components.set(alias, table);
  }
  return {
    name,
    stored,
    filtered,
    components,
    source: linkSource(own.source, (column) => spelling(columns, column)!),
    idKind: kindOf(own, spelling(columns, 'source_id')!),
    indexed: await indexedSides(knex, stored, schema),
  };
}

function leftOutOf(
  { tables, chosen, existing }: Catalog,
  absentSchemas: string[],
): InspectedModel['leftOut'] {
  const others = existing.filter((name) => !chosen.includes(name));
  const listed = [...others.slice(0, LISTED_SCHEMAS), ...(others.length > LISTED_SCHEMAS ? ['…'] : [])].join(
    ', ',
  );
  return [
    ...tables.flatMap(({ name, unreadable }) =>
      unreadable ? [{ name: `the table ${name}`, reason: unreadable }] : [],
    ),
    ...chosen
      .filter((name) => !existing.includes(name) && !absentSchemas.includes(name))
      .map((name) => ({
        name: `the schema ${name}`,
        reason: 'it is on the search path, but does not exist',
      })),
    ...(others.length
      ? [{ name: `the other schemas (${listed})`, reason: 'the schemas option does not name them' }]
      : []),
  ];
}

/** The references that the data suggests, beyond those that the model has. */
export const likelyReferences = (
  knex: Knex,
  { tables, foreignKeys }: InspectedModel,
): Promise<TableReference[]> => inferTableReferences(knex, tables, foreignKeys);

/** Reads a database's tables, foreign keys and tie-in link tables from its catalog. */
export async function readModel(
  knex: Knex,
  { schemas, references = [], infer }: Scope = {},
): Promise<InspectedModel> {
  const { name } = dialectOf(knex);
  if (name === 'portable')
    throw new TypeError(`Only SQLite, PostgreSQL and MySQL can be inspected, not ${clientOf(knex).dialect}`);
  const catalog = await CATALOGS[name](knex, schemas && [...new Set(schemas)]);
  const { tables: all, chosen, existing } = catalog;
  if (!chosen.length)
    throw new Error('The connection has no current database or schema. Name one in the schemas option.');
  const absent = chosen.filter((schema) => !existing.includes(schema));
  const absentSchemas = schemas || absent.length === chosen.length ? absent : [];
  const own = all.filter((table) => isLinkTable(table) && chosen.includes(table.schema));
  const tables = all.filter((table) => !own.includes(table));
  const linkTables: LinkTable[] = [];
  for (const table of own) linkTables.push(await linkTableOf(knex, tables, table));
  const foreignKeys = all.flatMap((child) => child.keys.map((declared) => resolveKey(all, child, declared)));
  foreignKeys.push(...references.flatMap((reference, index) => keysFor(tables, reference, index)));
  const inferred = infer ? await inferTableReferences(knex, tables, foreignKeys) : undefined;
  for (const key of inferred?.flatMap((reference, index) => keysFor(tables, reference, index)) ?? [])
    foreignKeys.push({ ...key, inferred: true });
  return {
    tables,
    linkTables,
    foreignKeys,
    inferred,
    absentSchemas,
    leftOut: leftOutOf(catalog, absentSchemas),
  };
}
