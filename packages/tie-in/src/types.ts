import type { Knex } from 'knex';

/** A record's id. */
export type Id = number | string | bigint;

/** Creates a component's table if it is absent. */
export type Schema = (knex: Knex, tablePrefix: string) => unknown;

type Camel<S> = S extends `${infer Head}_${infer Rest}` ? `${Head}${Capitalize<Camel<Rest>>}` : S;

/** A stored record, as results give it: the columns of `Row` in camelCase. */
export type Fields<Row> = {
  [K in keyof Row as Camel<K>]-?: Exclude<Row[K], undefined>;
} & ('id' extends keyof Row ? unknown : { id: number });

export type IdOf<Row> = Fields<Row> extends { id: infer I } ? NonNullable<I> : Id;

/** A record to write, or a search: it matches the records that have all its defined fields. */
export interface Instance<Name extends string = string, Row = object> {
  readonly name: Name;
  /** The type of the link, when the instance is used in `rels` or a filter. */
  readonly relType: string | null | undefined;
  readonly schema: Schema;
  /** The fields, by column. */
  data(): Row;
}

/** Makes instances of one kind of record. */
export type Component<Name extends string = string, Input = never, Row = object> = (
  input?: Input | (Input & { relType?: string | null }) | { relType: string | null },
) => Instance<Name, Row>;

/** The records to link to. Upstream records become the links' sources, downstream ones their targets. */
export interface Rels {
  upstream?: readonly Instance[];
  downstream?: readonly Instance[];
}

/** A row of the link table. */
export interface LinkRow {
  id: number;
  sourceComp: string;
  sourceId: Id;
  targetComp: string;
  targetId: Id;
  type: string | null;
  createdAt: Date;
  updatedAt: Date;
}

export type LinkColumns = {
  [
    K in keyof LinkRow as K extends `${infer A}${'Comp' | 'Id' | 'At'}`
      ? K extends `${A}${infer B}`
        ? `${A}_${Lowercase<B>}`
        : never
      : K
  ]: LinkRow[K] | undefined;
};

/** A record in the result of `get`, with its related records by component. */
export type RecordNode<Self = { relType: string | null } & Record<string, unknown>> = { self: Self } & {
  [component: string]: RecordNode[] | undefined;
};

export type AggregateFunction =
  'avg' | 'avgDistinct' | 'count' | 'countDistinct' | 'min' | 'max' | 'sum' | 'sumDistinct';

export interface Aggregate {
  fn: AggregateFunction;
  /** A column, or `'*'` for the counts. */
  args: string;
  /** The key in the result. Default: `fn`. */
  as?: string;
}

/** Narrows and orders the records that a call acts on. */
export interface MatchFilters {
  /** Only records with a link from each of these, which need an `id`, a `relType` or both. */
  filterUpstreamBy?: readonly Instance[];
  /** Another spelling of `filterUpstreamBy`. */
  filterByUpstream?: readonly Instance[];
  /** Only records with a link to each of these. */
  filterDownstreamBy?: readonly Instance[];
  /** Further conditions, on snake_case columns. */
  where?: (query: Knex.QueryBuilder) => unknown;
  orderBy?: readonly (
    { column: string; order?: 'asc' | 'desc' | 'ASC' | 'DESC'; nulls?: 'first' | 'last' } | string
  )[];
  offset?: number;
  /** -1 for all. `get` has a default of 10; the other calls have none. */
  limit?: number;
}

/** The filters of `get`. */
export interface Filters extends MatchFilters {
  /** Levels of upstream records. Default 10; -1 or Infinity for all. */
  upstreamLimit?: number;
  /** Levels of downstream records. Default 10; -1 or Infinity for all. */
  downstreamLimit?: number;
  aggregate?: readonly Aggregate[];
  /** One aggregate for each value of these columns of the upstream records. Default: for each such record. */
  group?: { by: Instance; columns?: readonly string[] };
}

/** Something that must hold of the links. */
export type Rule = { name?: string } & (
  | {
      /** Every record of this component has a number of links of type `has`. */
      every: Component;
      has: string | null;
      /** Which of its links count. Default: `'upstream'`, those whose target it is. */
      direction?: 'upstream' | 'downstream';
      exactly?: number;
      min?: number;
      max?: number;
    }
  | {
      /** Links of this type join only these components, and form no cycle if `acyclic`. */
      type: string | null;
      from?: Component | readonly Component[];
      to?: Component | readonly Component[];
      acyclic?: boolean;
    }
);

/** The fourth argument of `tieIn`. */
export interface TieInOptions {
  /** The type of the id columns in a new link table. `'string'` holds UUIDs and numbers too. Default `'integer'`. */
  idType?: 'integer' | 'bigint' | 'string';
  /** The most related records in one result of `get`, and the most links made by one call. Default 250,000. */
  maxRecords?: number;
}
