import { checkOptions, print } from '../../core/src/index.ts';
import { searchOf, writeSearchOf, type Search } from './component.ts';
import type { Filters, MatchFilters } from './types.ts';

export interface Ordering {
  column: string;
  order: 'asc' | 'desc';
  nulls?: 'first' | 'last';
}

/** Filters once they are checked, with one spelling for each. */
export interface Match {
  upstream: Search[];
  downstream: Search[];
  where: MatchFilters['where'];
  orderBy: Ordering[];
  offset: number;
  limit: number;
}

/** Deeper results could overflow the stack, ours or that of whoever reads them. */
export const MAX_LEVELS = 1000;
const DEFAULT_LEVELS = 10;
const MATCH_FILTERS = [
  'filterUpstreamBy',
  'filterByUpstream',
  'filterDownstreamBy',
  'where',
  'orderBy',
  'offset',
  'limit',
];
const LEVEL_FILTERS = ['upstreamLimit', 'downstreamLimit'];

export function listOf<T>(value: readonly T[] | null | undefined, role: string): readonly T[] {
  if (!Array.isArray(value ?? [])) throw new TypeError(`${role} must be an array, got ${print(value).text}`);
  return value ?? [];
}

/** Where -1 is allowed it means no limit, and so does Infinity. */
function wholeNumber(name: string, value: unknown, min: 0 | -1): number {
  // Page numbers often come from a query string.
  const number = typeof value === 'string' && value.trim() ? Number(value) : value;
  if (number === Infinity && min < 0) return -1;
  if (typeof number === 'number' && Number.isSafeInteger(number) && number >= min) return number;
  throw new TypeError(`${name} must be an integer of at least ${min}, got ${print(value).text}`);
}

export function levelsOf(filters: Filters, name: 'upstreamLimit' | 'downstreamLimit'): number {
  const levels = wholeNumber(name, filters[name] ?? DEFAULT_LEVELS, -1);
  return levels < 0 ? Infinity : levels;
}

function linkFilters(
  filters: Filters,
  name: 'filterUpstreamBy' | 'filterByUpstream' | 'filterDownstreamBy',
  writes: boolean,
): Search[] {
  return listOf(filters[name], name).map((instance) => {
    const search = searchOf(instance, `Each item of ${name}`);
    if (search.fields.id === undefined && search.relType === undefined) {
      throw new TypeError(`${name}: an id or a relType is required for "${search.name}"`);
    }
    return writes ? writeSearchOf(instance, name) : search;
  });
}

function orderingOf(item: NonNullable<Filters['orderBy']>[number]): Ordering {
  const given = typeof item === 'string' ? { column: item } : item;
  checkOptions('orderBy', given, ['column', 'order', 'nulls']);
  const order = String(given.order ?? 'asc').toLowerCase();
  if (order !== 'asc' && order !== 'desc')
    throw new TypeError(`orderBy: order must be 'asc' or 'desc', got "${order}"`);
  const nulls = given.nulls?.toLowerCase();
  if (nulls !== undefined && nulls !== 'first' && nulls !== 'last')
    throw new TypeError(`orderBy: nulls must be 'first' or 'last', got "${nulls}"`);
  return { column: given.column, order, nulls };
}

export function readFilters(call: 'get' | 'getRels' | 'update' | 'del', filters: Filters): Match {
  if (typeof filters !== 'object' || Array.isArray(filters)) {
    throw new TypeError(`${call}: filters must be an object, got ${print(filters).text}`);
  }
  checkOptions(`${call} filters`, filters, [
    ...MATCH_FILTERS,
    ...LEVEL_FILTERS,
    ...(call === 'get' ? ['aggregate', 'group'] : []),
  ]);
  const { where } = filters;
  if (where != null && typeof where !== 'function')
    throw new TypeError('where must be a function that takes a knex query');
  const writes = call === 'update' || call === 'del';
  return {
    upstream: [
      ...linkFilters(filters, 'filterUpstreamBy', writes),
      ...linkFilters(filters, 'filterByUpstream', writes),
    ],
    downstream: linkFilters(filters, 'filterDownstreamBy', writes),
    where,
    orderBy: listOf(filters.orderBy, 'orderBy').map(orderingOf),
    offset: wholeNumber('offset', filters.offset ?? 0, 0),
    limit: wholeNumber('limit', filters.limit ?? (call === 'get' ? 10 : -1), -1),
  };
}
