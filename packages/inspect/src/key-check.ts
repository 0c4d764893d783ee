import type { Knex } from 'knex';
import { isSecret, MASK, preview, previewText, type Preview } from '../../core/src/index.ts';
import {
  columnOf,
  dialectOf,
  hasReference,
  hiddenRows,
  join,
  keyText,
  missingParentId,
  refersTo,
  scan,
  sql,
  type Check,
  type Finding,
  type ForeignKey,
  type Sql,
} from '../../database/src/index.ts';

/** A huge integer's digits, without the `n` of a BigInt. */
const cell = (value: unknown, column: string): Preview =>
  typeof value === 'bigint' || value instanceof Uint8Array
    ? { text: previewText(preview(keyText([value]), column)).replaceAll('"', '') }
    : preview(value, column);

function whyUncheckable({ child, parent, defect }: ForeignKey): string | undefined {
  if (child.unreadable) return `${child.name} cannot be read (${child.unreadable})`;
  return defect ?? (parent?.filtered ? hiddenRows(parent.name) : undefined);
}

/** The condition that row `c` breaks the key. */
export function isBroken(knex: Knex, key: ForeignKey): Sql {
  const { parent, columns, matchFull } = key;
  const anyPart = join(
    columns.map((column) => sql`${columnOf('c', column)} is not null`),
    ' or ',
  );
  const refers = matchFull ? sql`(${anyPart})` : hasReference(dialectOf(knex), key);
  if (!parent) return refers;
  if (key.unindexed && columns.length === 1) {
    // SQLite would scan the parent for each row of a correlated subquery.
    const own = columnOf('p', key.parentColumns[0]!);
    return sql`${refers} and ${columnOf('c', columns[0]!)} not in (select ${own} from ${parent.source} p where ${own} is not null)`;
  }
  const matches = refersTo(dialectOf(knex), key);
  return sql`${refers} and not exists (select 1 from ${parent.ownRows ?? parent.source} p where ${matches})`;
}

/** Every row that holds a foreign key has its parent. */
export function keyCheck(knex: Knex, key: ForeignKey, id: string, meant?: string): Check {
  const { child, parent, parentName, columns, parentColumns } = key;
  const column = columns.join(', ');
  const rule = `${child.name}.${column} → ${parentName}${key.inferred ? ' (inferred)' : ''}`;
  const note = meant && `The key was probably meant for ${child.name}.${meant}.`;
  const shown = child.primaryKey.length ? child.primaryKey : child.key;
  // A value is a secret wherever it stands, if either end of the key calls it one.
  const secrets = new Set(columns.filter((name, index) => isSecret(name) || isSecret(parentColumns[index])));
  const isMasked = (name: string): boolean => secrets.has(name) || isSecret(name);
  const show = (value: unknown, name: string): Preview =>
    isMasked(name) ? { text: MASK } : cell(value, name);

  function toFinding(row: unknown[]): Finding {
    const rowId = keyText(row.splice(0, child.key.length));
    const identity = shown.map((name) => [name, show(row.shift(), name)] as const);
    const values = row.map((value, index) => show(value, columns[index]!));
    const valueText =
      values.length === 1 ? previewText(values[0]) : `(${values.map(previewText).join(', ')})`;
    const rowText = identity.map(([name, value]) => `${name} ${previewText(value)}`).join(', ');
    const lack = parent
      ? `no row of ${parentName} has that ${parentColumns.join(', ')}`
      : `the table ${parentName} does not exist`;
    const problem = row.includes(null) ? 'MATCH FULL does not allow a key that is partly NULL' : lack;
    return {
      // The row's own key tells apart rows whose primary key is NULL or masked.
      identity: `${rowId} ${keyText(row)}`,
      rows: [
        [child.key.join(), rowId],
        [parentColumns.join(), keyText(row)],
      ],
      facts: {
        rule,
        message: `${child.name} (${rowText}) has ${column} ${valueText}, but ${problem}${key.inferred ? ' (an inferred reference)' : ''}.`,
        ...(key.inferred && { inferred: true }),
        ...(note && { note }),
        records: [
          ...(child.key.some(isMasked) ? [] : [{ table: child.name, id: rowId }]),
          ...(secrets.size ? [] : [{ table: parentName, id: missingParentId(key, row) }]),
        ],
        reference: {
          table: child.name,
          row: Object.fromEntries(identity),
          column,
          value: values.length === 1 ? values[0] : { text: valueText },
          parent: parentName,
        },
      },
    };
  }

  return {
    id,
    rule,
    title: `The ${key.kinds ? 'reference' : 'foreign key'} ${rule}`,
    reads: [
      {
        table: child.stored,
        columns: [...columns, ...child.key, ...shown, ...(key.when ? [key.when.column] : [])],
        breaking: ['insert', 'update'],
      },
      { table: parent?.stored ?? parentName, columns: parentColumns, breaking: ['update', 'delete'] },
    ],
    blindSpot: child.filtered ? hiddenRows(child.name) : undefined,
    find(pace) {
      const reason = whyUncheckable(key);
      if (reason) return Promise.reject(new Error(reason));
      const table = sql`${child.ownRows ?? child.source} c`;
      const ofChild = (names: string[]): Sql[] => names.map((name) => columnOf('c', name));
      // With no index on the parent, every slice would have to build one.
      const order = key.unindexed ? undefined : child.order;
      const broken = isBroken(knex, key);
      const rows = (slice: Sql): Sql => sql`from ${table} where ${slice} and ${broken}`;
      const wanted = ofChild([...child.key, ...shown, ...columns]);
      return scan(knex, { table, order: order && ofChild(order), columns: wanted, rows, toFinding }, pace);
    },
  };
}
