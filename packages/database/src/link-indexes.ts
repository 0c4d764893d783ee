import type { Knex } from 'knex';
import { dialectOf } from './dialects/index.ts';
import type { LinkTable } from './model.ts';
import { select } from './select.ts';

/** The sides by which a link table is indexed. Where checks are not sliced it does not matter, and both count. */
export async function indexedSides(
  knex: Knex,
  table: string,
  schema?: string,
): Promise<LinkTable['indexed']> {
  const selection = dialectOf(knex).indexedColumns?.(table, schema);
  const firsts = selection && (await select(knex, ...selection)).flat().join();
  return { source: /source_/i.test(firsts ?? 'source_'), target: /target_/i.test(firsts ?? 'target_') };
}
