import type { Knex } from 'knex';
import { linkChecks, type Check } from '../../database/src/index.ts';
import { keyCheck } from './key-check.ts';
import { columnMeantFor } from './references/infer.ts';
import type { InspectedModel } from './read-model.ts';

/** Stands in for the checks of a schema that is not there, so that its absence is a finding. */
const absentSchema = (name: string): Check => ({
  id: `schema ${name}`,
  rule: `schema ${name}`,
  title: `The schema ${name}`,
  reads: [],
  find: () => Promise.reject(new Error('it does not exist')),
});

/** Every check that a database's catalog calls for. */
export function checksOf(knex: Knex, model: InspectedModel): Check[] {
  const seen = new Map<string, number>();
  const keys = model.foreignKeys.map((key) => {
    // The same key may be declared twice.
    const name = JSON.stringify([
      key.child.name,
      key.columns,
      key.parentName,
      key.parentColumns,
      key.when?.type,
    ]);
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return keyCheck(knex, key, `${name} ${seen.get(name)}`, columnMeantFor(key, model.foreignKeys));
  });
  return [
    ...model.absentSchemas.map(absentSchema),
    ...keys,
    ...model.linkTables.flatMap((links) => linkChecks(knex, links)),
  ];
}
