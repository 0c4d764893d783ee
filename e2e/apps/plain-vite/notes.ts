import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';

export async function countNotes(): Promise<number> {
  const tie = tieIn(sqljs());
  const note = tie.define(
    'note',
    (knex) => knex.schema.createTable('note', (table) => table.increments()),
    () => ({}),
  );
  await tie.register([note]);
  await tie.createMany([note(), note()]);
  return (await tie.get(note())).note.length;
}
