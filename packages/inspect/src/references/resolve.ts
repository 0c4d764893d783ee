import { checkOptions, print } from '../../../core/src/index.ts';
import type { ForeignKey } from '../../../database/src/index.ts';
import { kindOf, spelling, type CatalogTable } from '../catalogs/catalog.ts';
import { nearest } from './nearest.ts';
import type { TableReference } from './types.ts';

const FIELDS = ['table', 'column', 'parent', 'parentColumn', 'typeColumn', 'parents', 'ignore', 'evidence'];

/** A reference as the keys that check it: one, or one for each type. */
export function keysFor(tables: CatalogTable[], reference: TableReference, index: number): ForeignKey[] {
  const owner = `Reference ${index + 1}`;
  if (typeof reference !== 'object' || !reference)
    throw new TypeError(`${owner} must be { table, column, parent }, got ${print(reference).text}`);
  checkOptions(owner, reference, FIELDS);

  function find(given: unknown, field: string, names: readonly string[], among: string): string {
    if (typeof given !== 'string')
      throw new TypeError(`${owner}: ${field} must be a name, got ${print(given).text}`);
    const found = spelling(names, given);
    if (found !== undefined) return found;
    const meant = nearest(given, names);
    throw new TypeError(
      `${owner}: ${among} "${given}".${meant === undefined ? '' : ` Did you mean "${meant}"?`}`,
    );
  }
  function tableOf(given: unknown, field: string): CatalogTable {
    const name = find(
      given,
      field,
      tables.map((table) => table.name),
      'there is no table',
    );
    return tables.find((table) => table.name === name)!;
  }
  const columnsOf = (table: CatalogTable, given: unknown, field: string): string[] =>
    [given].flat().map((name) => find(name, field, table.columns, `${table.name} has no column`));

  const { typeColumn, parents, parentColumn, ignore = [] } = reference;
  const child = tableOf(reference.table, 'table');
  const columns = columnsOf(child, reference.column, 'column');
  const isPlain = (value: unknown): boolean => typeof value === 'string' || Number.isFinite(value);
  if (!Array.isArray(ignore) || !ignore.every(isPlain))
    throw new TypeError(`${owner}: ignore must be a list of numbers and strings`);

  function keyTo(parent: CatalogTable, when?: ForeignKey['when']): ForeignKey {
    const usual = parent.primaryKey.length ? parent.primaryKey : (spelling(parent.columns, 'id') ?? columns);
    const parentColumns = columnsOf(parent, parentColumn ?? usual, 'parentColumn');
    if (!columns.length || parentColumns.length !== columns.length)
      throw new TypeError(
        `${owner}: (${columns.join(', ')}) does not fit ${parent.name} (${parentColumns.join(', ')}). Give parentColumn.`,
      );
    const kinds = columns.map((name, at) => ({
      child: kindOf(child, name),
      parent: kindOf(parent, parentColumns[at]!),
    }));
    const unindexed = parent.uniqueSets?.every((set) => set.join() !== parentColumns.join());
    return { child, columns, parent, parentName: parent.name, parentColumns, kinds, ignore, when, unindexed };
  }

  if (typeColumn === undefined && parents === undefined) return [keyTo(tableOf(reference.parent, 'parent'))];
  if (
    reference.parent !== undefined ||
    typeof parents !== 'object' ||
    !parents ||
    !Object.keys(parents).length
  )
    throw new TypeError(`${owner}: give either parent, or typeColumn with parents such as { Post: 'posts' }`);
  const [column] = columnsOf(child, typeColumn, 'typeColumn') as [string];
  const types = Object.keys(parents);
  return types.map((type) => keyTo(tableOf(parents[type], 'each of parents'), { column, type, types }));
}
