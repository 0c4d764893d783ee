import type { Knex } from 'knex';
import { ALWAYS, columnOf, isUnreachable, Pace, sql, type ForeignKey } from '../../../database/src/index.ts';
import {
  best,
  isDistinctive,
  isOwnId,
  nameMatch,
  score,
  typeMatch,
  wordsOf,
  type Verdict,
} from '../../../references/src/index.ts';
import { kindOf, type CatalogTable } from '../catalogs/catalog.ts';
import { foundIn, sampleRows, sampleWhere, sizeOf } from './sampling.ts';
import type { TableReference } from './types.ts';

/** A column that others may point at. */
interface Parent {
  table: CatalogTable;
  column: string;
  size: number;
}

interface Child {
  table: CatalogTable;
  column: string;
  values: unknown[];
}

interface Candidate {
  parent: Parent;
  verdict: Verdict;
}

const WORTH_A_QUERY = 0.5;
const PROBED_VALUES = 4;
const MAX_TYPES = 50;

const isIdValue = (value: unknown): boolean =>
  typeof value === 'bigint' || Number.isInteger(value) || (typeof value === 'string' && value.length <= 200);

const evidenceOf = ({ rows, matched, why }: Verdict): TableReference['evidence'] => ({ rows, matched, why });

/** Finds likely references from names and samples. */
class Inference {
  private readonly knex: Knex;
  private readonly pace = new Pace();
  private readonly parents: Parent[] = [];

  constructor(knex: Knex) {
    this.knex = knex;
  }

  /** A table with no primary key may still have a column that is named and filled as one. */
  async addParent(table: CatalogTable): Promise<void> {
    const { primaryKey, columns, name } = table;
    const column = primaryKey.length === 1 ? primaryKey[0] : columns.find((other) => isOwnId(name, other));
    if (column === undefined || primaryKey.length > 1) return;
    if (primaryKey.join() !== column) {
      const values = (await sampleRows(this.knex, table, [column])).flat();
      if (new Set(values).size < values.length) return;
    }
    this.parents.push({ table, column, size: await sizeOf(this.knex, table) });
  }

  /** Gives what the names lead to, and the columns that only their values could explain. */
  async byNames(
    table: CatalogTable,
    columns: string[],
  ): Promise<{ found: TableReference[]; unnamed: Child[] }> {
    const found: TableReference[] = [];
    const unnamed: Child[] = [];
    const rows = await sampleRows(this.knex, table, columns);
    const sampleOf = (column: string): unknown[] =>
      rows.map((row) => row[columns.indexOf(column)]).filter((value) => value !== null);
    for (const column of columns) {
      await this.pace.breathe();
      const child = { table, column, values: sampleOf(column) };
      if (!child.values.every(isIdValue) || this.isOwnId(child)) continue;
      const typeColumn = columns.find((other) => this.pairs(column, other));
      const pair = typeColumn && (await this.byType(child, typeColumn, sampleOf(typeColumn)));
      if (pair) found.push(pair);
      if (pair) continue;
      const named = this.parents.filter(
        (parent) => this.nameOf(child, parent).score >= WORTH_A_QUERY && this.fits(child, parent),
      );
      if (named.length && !child.values.length && rows.length)
        child.values = await sampleWhere(this.knex, table, column, ALWAYS);
      const reference = await this.choose(child, named);
      if (reference) found.push(reference);
      else if (child.values.length && child.values.every(isDistinctive)) unnamed.push(child);
    }
    return { found, unnamed };
  }

  /** One query for each parent tells which of these columns are worth a closer look. */
  async byValues(children: readonly Child[]): Promise<TableReference[]> {
    const probeOf = ({ values }: Child): unknown[] => [...new Set(values)].slice(-PROBED_VALUES);
    const likely = new Map<Child, Parent[]>(children.map((child) => [child, []]));
    for (const parent of children.length ? this.parents : []) {
      await this.pace.breathe();
      const found = await foundIn(this.knex, parent.table, parent.column, children.flatMap(probeOf)).catch(
        skip,
      );
      for (const child of children)
        if (this.fits(child, parent) && probeOf(child).some((value) => found?.has(String(value))))
          likely.get(child)!.push(parent);
    }
    const references: TableReference[] = [];
    for (const [child, parents] of likely)
      references.push(...[(await this.choose(child, parents)) ?? []].flat());
    return references;
  }

  private isKey({ table, column }: Child): boolean {
    return this.parents.some((parent) => parent.table === table && parent.column === column);
  }

  /** The `territory_id` of `employee_territories` looks like its own, until there is a table of that name. */
  private isOwnId(child: Child): boolean {
    const namesAnother = this.parents.some((parent) => this.nameOf(child, parent).score === 1);
    return isOwnId(child.table.name, child.column) && this.isKey(child) && !namesAnother;
  }

  private nameOf({ table, column }: Child, parent: Parent): ReturnType<typeof nameMatch> {
    return nameMatch({ table: table.name, column, parent: parent.table.name, parentColumn: parent.column });
  }

  /** With no values to go by, the declared types must agree. */
  private fits({ table, column, values }: Child, parent: Parent): boolean {
    if (table === parent.table && column === parent.column) return false;
    return values.length > 0 || kindOf(table, column) === kindOf(parent.table, parent.column);
  }

  private pairs(idColumn: string, typeColumn: string): boolean {
    const [id, type] = [wordsOf(idColumn), wordsOf(typeColumn)];
    const endings = /^(id|uuid) (type|kind|class|model|table)$/.test(`${id.pop()} ${type.pop()}`);
    return endings && id.length > 0 && id.join() === type.join();
  }

  private async judge(child: Child, parent: Parent, name = this.nameOf(child, parent)): Promise<Candidate[]> {
    const { values } = child;
    const found = await foundIn(this.knex, parent.table, parent.column, values).catch(skip);
    const verdict =
      found && score(name, { values, found, targetSize: parent.size, isKey: this.isKey(child) });
    return verdict ? [{ parent, verdict }] : [];
  }

  private async choose(child: Child, parents: readonly Parent[]): Promise<TableReference | undefined> {
    const candidates: Candidate[] = [];
    for (const parent of parents) candidates.push(...(await this.judge(child, parent)));
    const chosen = best(candidates);
    if (!chosen) return undefined;
    const { parent, verdict } = chosen;
    const ignore = verdict.ignore.map((value) => (typeof value === 'string' ? value : Number(value)));
    return {
      table: child.table.name,
      column: child.column,
      parent: parent.table.name,
      ...(parent.table.primaryKey.join() !== parent.column && { parentColumn: parent.column }),
      ...(ignore.length > 0 && { ignore }),
      evidence: evidenceOf(verdict),
    };
  }

  private async byType(
    child: Child,
    typeColumn: string,
    sampled: unknown[],
  ): Promise<TableReference | undefined> {
    const types = [...new Set(sampled)].filter((type) => typeof type === 'string');
    const parents: [string, string][] = [];
    let [rows, hits] = [0, 0];
    for (const type of types.length <= MAX_TYPES ? types : []) {
      const [parent] = this.parents
        .filter(({ table, column }) => typeMatch(type, table.name) && table.primaryKey.join() === column)
        .sort((a, b) => typeMatch(type, b.table.name) - typeMatch(type, a.table.name));
      if (!parent) continue;
      const values = await sampleWhere(
        this.knex,
        child.table,
        child.column,
        sql`${columnOf('t', typeColumn)} = ${type}`,
      );
      const [candidate] = await this.judge({ ...child, values }, parent, { score: 0.9, why: '' });
      if (!candidate) continue;
      parents.push([type, parent.table.name]);
      rows += candidate.verdict.rows;
      hits += candidate.verdict.rows * (candidate.verdict.matched ?? 0);
    }
    if (!parents.length) return undefined;
    const evidence = {
      rows,
      matched: rows ? Math.round((hits / rows) * 1000) / 1000 : undefined,
      why: `${typeColumn} names its table`,
    };
    return {
      table: child.table.name,
      column: child.column,
      typeColumn,
      parents: Object.fromEntries(parents),
      evidence,
    };
  }
}

/** A table that cannot be sampled gives no guess. */
function skip(error: unknown): undefined {
  if (isUnreachable(error)) throw error;
}

/** The references that the tables seem to have, beyond the `known` ones. */
export async function inferTableReferences(
  knex: Knex,
  all: readonly CatalogTable[],
  known: readonly ForeignKey[],
): Promise<TableReference[]> {
  const tables = all.filter(({ isView, unreadable, filtered }) => !isView && !unreadable && !filtered);
  const inference = new Inference(knex);
  for (const table of tables) await inference.addParent(table).catch(skip);
  const references: TableReference[] = [];
  const unnamed: Child[] = [];
  for (const table of tables) {
    const taken = known.flatMap(({ child, columns }) => (child === table ? columns : []));
    const columns = table.columns.filter((name) => !taken.includes(name));
    const result = columns.length ? await inference.byNames(table, columns).catch(skip) : undefined;
    references.push(...(result?.found ?? []));
    unnamed.push(...(result?.unnamed ?? []));
  }
  return [...references, ...(await inference.byValues(unnamed))];
}

/** For a declared key whose column has nothing to do with its parent: the column that does. */
export function columnMeantFor(
  { child, columns, parentName, parentColumns }: ForeignKey,
  known: readonly ForeignKey[],
): string | undefined {
  const fitOf = (column: string): number =>
    nameMatch({ table: child.name, column, parent: parentName, parentColumn: parentColumns[0] ?? '' }).score;
  const isFree = (column: string): boolean =>
    !known.some((key) => key.child === child && key.columns.includes(column) && !key.kinds);
  if (columns.length !== 1 || fitOf(columns[0]!) >= WORTH_A_QUERY) return undefined;
  return child.columns.find((column) => fitOf(column) >= 0.9 && isFree(column));
}
