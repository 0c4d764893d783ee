import type { Knex } from 'knex';
import type { Violation } from '../../core/src/index.ts';
import type { Is } from '../../is/src/index.ts';
import type {
  Aggregate,
  Component,
  Fields,
  Filters,
  IdOf,
  Instance,
  LinkColumns,
  LinkRow,
  MatchFilters,
  RecordNode,
  Rels,
  Rule,
  Schema,
} from './types.ts';

type Trx = Knex.Transaction;

/** Records that can be linked to any other record. Every method works when destructured. */
export interface TieIn {
  readonly knex: Knex;
  /** For validation in a component's `data`. By default an instance of its own, set to throw. */
  readonly is: Is;
  /** The component of the link table. */
  readonly rel: Component<'rel', Partial<LinkRow>, LinkColumns>;

  /** Defines a component. `data` maps camelCase input to every snake_case column, undefined where not given. */
  readonly define: <Name extends string, Row extends object, Input = Record<string, unknown>>(
    name: Name,
    schema: Schema,
    data: (input: Input) => Row,
  ) => Component<Name, NonNullable<Input>, Row>;

  /** Runs the components' schemas in order, and creates the link table. It can be called again. */
  readonly register: (components?: readonly (Component | Instance)[]) => Promise<void>;

  /** Inserts a record and links it, atomically. Gives the new id. */
  readonly create: <Row>(
    record: Instance<string, Row>,
    rels?: Rels | Trx | null,
    trx?: Trx,
  ) => Promise<IdOf<Row>>;

  /** Inserts records of one component and links each to `rels`, atomically. Gives the ids in order. */
  readonly createMany: <Row>(
    records: readonly Instance<string, Row>[],
    rels?: Rels | Trx | null,
    trx?: Trx,
  ) => Promise<IdOf<Row>[]>;

  /** Links every match to every match, leaving existing links alone. Gives the number of new links. */
  readonly createRels: (search: Instance, rels?: Rels | null, trx?: Trx) => Promise<number>;

  /** Removes the links between the matches: of any type, unless `relType` is given. Gives their number. */
  readonly delRels: (search: Instance, rels: Rels, trx?: Trx) => Promise<number>;

  /** The links of all matches. */
  readonly getRels: (
    search: Instance,
    filters?: MatchFilters | Trx | null,
    trx?: Trx,
  ) => Promise<{ upstream: LinkRow[]; downstream: LinkRow[] }>;

  /** The matches with their related records nested, or aggregates over the matches. */
  readonly get: {
    <Name extends string>(
      search: Instance<Name>,
      filters: Filters & { aggregate: readonly Aggregate[] },
      trx?: Trx,
    ): Promise<Record<Name, { aggregate: Record<string, unknown> }[]>>;
    <Name extends string, Row>(
      search: Instance<Name, Row>,
      filters?: Filters | Trx | null,
      trx?: Trx,
    ): Promise<Record<Name, RecordNode<Fields<Row>>[]>>;
  };

  /** Sets the defined fields of `source` on all matches. Gives their number. */
  readonly update: (
    target: Instance,
    filters: MatchFilters | null | undefined,
    source: Instance,
    trx?: Trx,
  ) => Promise<number>;

  /** Deletes all matches and their links, but not the linked records. Gives their number. */
  readonly del: (search: Instance, filters?: MatchFilters | Trx | null, trx?: Trx) => Promise<number>;

  /** Declares something that must hold of the links. `diagnostics` checks it. */
  readonly rule: (rule: Rule) => void;

  /** Finds broken rules, dangling links, duplicate links and unknown components. */
  readonly diagnostics: () => Promise<Violation[]>;
}
