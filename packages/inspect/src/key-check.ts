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
function isBroken(knex: Knex, key: ForeignKey): Sql {
  const { parent, columns, matchFull } = key;
  const anyPart = join(
    columns.map((column) => sql`${columnOf('c', column)} is not null`),
    ' or ',
  );
  const refers = matchFull ? sql`(${anyPart})` : hasReference(key);
  if (!parent) return refers;
  const matches = refersTo(key, dialectOf(knex).bare);
  return sql`${refers} and not exists (select 1 from ${parent.ownRows ?? parent.source} p where ${matches})`;
}

/** Every row that holds a foreign key has its parent. */
export function keyCheck(knex: Knex, key: ForeignKey, id: string): Check {
  const { child, parent, parentName, columns, parentColumns } = key;
  const column = columns.join(', ');
  const rule = `${child.name}.${column} → ${parentName}`;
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
        message: `${child.name} (${rowText}) has ${column} ${valueText}, but ${problem}.`,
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
    title: `The foreign key ${rule}`,
    reads: [
      { table: child.stored, columns: [...columns, ...child.key, ...shown], breaking: ['insert', 'update'] },
      { table: parent?.stored ?? parentName, columns: parentColumns, breaking: ['update', 'delete'] },
    ],
    blindSpot: child.filtered ? hiddenRows(child.name) : undefined,
    find(pace) {
      const reason = whyUncheckable(key);
      if (reason) return Promise.reject(new Error(reason));
      const table = sql`${child.ownRows ?? child.source} c`;
      const ofChild = (names: string[]): Sql[] => names.map((name) => columnOf('c', name));
      const broken = isBroken(knex, key);
      const rows = (slice: Sql): Sql => sql`from ${table} where ${slice} and ${broken}`;
      const wanted = ofChild([...child.key, ...shown, ...columns]);
      return scan(
        knex,
        { table, order: child.order && ofChild(child.order), columns: wanted, rows, toFinding },
        pace,
      );
    },
  };
}
