import type { Knex } from 'knex';
import {
  clientOf,
  familyOf,
  LINK_COLUMNS,
  type DatabaseModel,
  type ForeignKey,
  type LinkTable,
} from '../../database/src/index.ts';
import type { CatalogTable, DeclaredKey } from './catalog.ts';
import { readServerCatalog } from './server-catalog.ts';
import { readSqliteCatalog } from './sqlite-catalog.ts';

/** SQLite ignores case in names, for ASCII letters only. */
const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

function spelling(names: readonly string[], name: string): string | undefined {
  return names.find((other) => other === name) ?? names.find((other) => fold(other) === fold(name));
}

function resolveKey(tables: CatalogTable[], child: CatalogTable, declared: DeclaredKey): ForeignKey {
  const parentName =
    spelling(
      tables.map(({ name }) => name),
      declared.parentName,
    ) ?? declared.parentName;
  const parent = tables.find(({ name }) => name === parentName);
  const wanted = declared.parentColumns.length ? declared.parentColumns : (parent?.primaryKey ?? []);
  const parentColumns = wanted.map((column) => spelling(parent?.columns ?? [], column) ?? column);
  const key = { child, columns: declared.columns, parentName, parent, parentColumns };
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

const isLinkTable = ({ name, columns, isView }: CatalogTable): boolean =>
  !isView && name.endsWith('rel') && ['id', ...LINK_COLUMNS].every((column) => columns.includes(column));

function linkTableOf(tables: CatalogTable[], { name, source, textColumns }: CatalogTable): LinkTable {
  const prefix = name.slice(0, -'rel'.length);
  const linkable = tables.filter(
    (table) =>
      table.name.startsWith(prefix) &&
      table.columns.includes('id') &&
      ['id', ''].includes(table.primaryKey.join()),
  );
  // Links name their records by id, so the graph must too.
  for (const table of linkable) table.key = ['id'];
  const components = new Map(linkable.map((table) => [table.name.slice(prefix.length), table]));
  return { name, source, components, textIds: textColumns.includes('source_id') };
}

/** Reads a database's tables, foreign keys and tie-in link tables from its catalog. */
export async function readModel(knex: Knex): Promise<DatabaseModel> {
  const family = familyOf(knex);
  if (family === 'other') {
    throw new TypeError(`Only SQLite, PostgreSQL and MySQL can be inspected, not ${clientOf(knex).dialect}`);
  }
  const all =
    family === 'sqlite'
      ? await readSqliteCatalog(knex)
      : await readServerCatalog(knex, family === 'postgres');
  const tables = all.filter((table) => !isLinkTable(table));
  return {
    tables,
    linkTables: all.filter(isLinkTable).map((table) => linkTableOf(tables, table)),
    foreignKeys: all.flatMap((child) => child.keys.map((declared) => resolveKey(all, child, declared))),
  };
}
