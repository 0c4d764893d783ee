import type { SqlValue, Statement } from 'sql.js';
import { print, tagOf } from '../../core/src/index.ts';
import { mayBeRounded, toUtcText } from '../../database/src/index.ts';

const INT64_LIMIT = 2 ** 63;

/** A binding as sql.js must get it to store it exactly. */
export function toSqlValue(value: unknown, index: number): SqlValue | bigint {
  if (value === null || typeof value === 'string' || typeof value === 'bigint') return value;
  if (typeof value === 'boolean') return Number(value);
  if (typeof value === 'number' && !Number.isNaN(value)) {
    // sql.js binds anything past 32 bits as a float, which a text column would store as 2147483648.0.
    return value !== (value | 0) && Number.isInteger(value) && Math.abs(value) < INT64_LIMIT
      ? BigInt(value)
      : value;
  }
  const tag = tagOf(value);
  if (tag === 'Date') return toUtcText(value as Date);
  if (tag === 'Uint8Array') return value as Uint8Array;
  if (tag === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer);
  const hint =
    typeof value === 'object' ? ' Pass JSON.stringify(value) for JSON, or a Uint8Array for a blob.' : '';
  throw new TypeError(`Binding ${index + 1} is ${print(value).text}, which SQLite cannot store.${hint}`);
}

/** The current row. An integer that a number cannot hold exactly comes as a BigInt. */
export function readRow(statement: Statement): unknown[] {
  const row: unknown[] = statement.get();
  if (!row.some(mayBeRounded)) return row;
  const exact = (statement.get as (params: null, config: object) => unknown[]).call(statement, null, {
    useBigInt: true,
  });
  return row.map((value, index) => (mayBeRounded(value) ? exact[index] : value));
}
