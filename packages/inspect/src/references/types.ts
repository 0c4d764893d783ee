import type { Evidence } from '../../../references/src/index.ts';

/** A reference that the schema does not declare. */
export interface TableReference {
  table: string;
  column: string | readonly string[];
  /** The table that it points at. */
  parent?: string;
  /** Default: the parent's primary key, or else its `id`. */
  parentColumn?: string | readonly string[];
  /** In place of `parent`: the column that says which of `parents` a row points at. */
  typeColumn?: string;
  /** The table for each value of `typeColumn`. */
  parents?: Readonly<Record<string, string>>;
  /** Values that mean none, such as 0 or `''`. */
  ignore?: readonly (string | number)[];
  /** Set on what was inferred, and not read. */
  evidence?: Evidence;
}
