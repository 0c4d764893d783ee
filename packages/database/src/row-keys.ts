import { isSecret, MASK, print } from '../../core/src/index.ts';
import type { Dialect } from './dialects/index.ts';
import type { ForeignKey } from './model.ts';
import { columnOf, join, sql, type Sql } from './sql.ts';

const hex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

function partText(value: unknown): string {
  if (value instanceof Uint8Array) return `x'${hex(value)}'`;
  return value instanceof Date ? value.toISOString() : String(value);
}

/** A row's key as text. */
export function keyText(values: readonly unknown[]): string {
  return values.length === 1 ? partText(values[0]) : JSON.stringify(values.map(partText));
}

/** What a part of a key may have been before it became text. SQLite compares by type where a column has none. */
function candidates(dialect: Dialect, text: string): unknown[] {
  const bytes = /^x'((?:[\da-f]{2})*)'$/.exec(text)?.[1];
  if (bytes !== undefined) {
    const blob = Uint8Array.from(bytes.match(/../g) ?? [], (pair) => parseInt(pair, 16));
    return [globalThis.Buffer?.from(blob) ?? blob];
  }
  if (!dialect.looseTypes) return [text];
  if (/^(0|-?[1-9]\d{0,18})$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)) {
    return [text, Number.isSafeInteger(+text) ? +text : BigInt(text)];
  }
  return `${+text}` === text && text !== 'NaN' ? [text, +text] : [text];
}

function partsOf(key: string, count: number): string[] | undefined {
  try {
    const parts: unknown = JSON.parse(key);
    return Array.isArray(parts) && parts.length === count ? parts.map(String) : undefined;
  } catch {
    return undefined;
  }
}

/** The condition that `columns` hold one of these keys. */
export function keyIn(dialect: Dialect, columns: readonly Sql[], keys: readonly string[]): Sql {
  const oneOf = (column: Sql, texts: readonly string[]): Sql =>
    sql`${column} in (${join(texts.flatMap((text) => candidates(dialect, text)))})`;
  if (columns.length === 1) return oneOf(columns[0]!, keys);
  const rows = keys.flatMap((key) => {
    const parts = partsOf(key, columns.length);
    return parts
      ? [
          sql`(${join(
            columns.map((column, index) => oneOf(column, [parts[index]!])),
            ' and ',
          )})`,
        ]
      : [];
  });
  return sql`(${join([sql`1 = 0`, ...rows], ' or ')})`;
}

/** The condition that row `p` is the parent of row `c`. */
export function refersTo(dialect: Dialect, key: ForeignKey, sought: 'parent' | 'child' = 'parent'): Sql {
  const { columns, parentColumns, conversions, kinds } = key;
  function equal(column: string, index: number): Sql {
    const parent = { value: columnOf('p', parentColumns[index]!), kind: kinds?.[index]!.parent ?? 'other' };
    const child = { value: columnOf('c', column), kind: kinds?.[index]!.child ?? 'other' };
    if (parent.kind !== child.kind)
      return sought === 'parent' ? dialect.sameId(parent, child) : dialect.sameId(child, parent);
    // SQLite checks a key with the parent's affinity and collation. Made bare, the child's column can use no index.
    return sql`${parent.value} = ${sought === 'parent' ? dialect.bare(child.value) : child.value}${conversions?.[index] ?? sql``}`;
  }
  return join(columns.map(equal), ' and ');
}

/** The condition that row `c` refers to anything. */
export function hasReference(dialect: Dialect, { columns, ignore = [], when }: ForeignKey): Sql {
  const textOf = (column: string): Sql => dialect.asText(columnOf('c', column));
  return join(
    [
      ...columns.map((column) => sql`${columnOf('c', column)} is not null`),
      ...(ignore.length ? columns : []).map(
        (column) => sql`${textOf(column)} not in (${join(ignore.map(String))})`,
      ),
      ...(when ? [sql`${textOf(when.column)} = ${when.type}`] : []),
    ],
    ' and ',
  );
}

/** A database value, short enough for a card. */
export function cellText(column: string, value: unknown): string {
  if (value === null || value === undefined) return 'NULL';
  if (isSecret(column)) return MASK;
  if (value instanceof Uint8Array)
    return value.length <= 16 ? partText(value) : `blob of ${value.length} bytes`;
  const text = typeof value === 'object' && !(value instanceof Date) ? print(value).text : partText(value);
  return text.length > 300 ? `${text.slice(0, 300)}…` : text;
}
