// The examples of the tie-in package load three components from files. These have the same names and columns.
import type { TieIn } from 'holdfast/tie-in';
import { note } from './capture-console.ts';

const TEXT_COLUMNS: Record<string, string[]> = {
  user: ['username', 'email', 'country'],
  post: ['content'],
  topic: ['title'],
};

export const componentFile =
  (name: string) =>
  (tie: TieIn): unknown => {
    const columns = TEXT_COLUMNS[name]!;
    note(
      `The playground has no files, so components/${name} is a stand-in, with ${columns.join(', ')} and timestamps.`,
    );
    return tie.define(
      name,
      async (knex, prefix) => {
        if (await knex.schema.hasTable(prefix + name)) return;
        await knex.schema.createTable(prefix + name, (table) => {
          table.increments();
          for (const column of columns) table.text(column);
          table.timestamps(false, true);
        });
      },
      (input: Record<string, unknown> = {}) => ({
        ...Object.fromEntries(['id', ...columns].map((column) => [column, input[column]])),
        created_at: input.createdAt,
        updated_at: input.updatedAt,
      }),
    );
  };
