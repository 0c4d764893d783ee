import type { Knex } from 'knex';
import { dialectOf, LINK_COLUMNS, SIDES } from '../../database/src/index.ts';
import { define } from './component.ts';
import { describe } from './table.ts';
import type { Component, LinkRow, TieInOptions } from './types.ts';

/** Short enough for five columns to fit in one MySQL index. */
const TEXT_ID_LENGTH = 191;
const NAME_LENGTH = 100;

/** The component of the link table. The table's layout is a stored format: see docs/tie-in.md before changing it. */
export function defineRel(idType: TieInOptions['idType']): Component {
  async function schema(knex: Knex, prefix: string): Promise<void> {
    const name = `${prefix}rel`;
    const exists = async (): Promise<boolean> => (await describe(knex, name)).length > 0;
    if (await exists()) return;
    const { nameCollation } = dialectOf(knex);
    const exact = (column: Knex.ColumnBuilder): Knex.ColumnBuilder =>
      nameCollation ? column.collate(nameCollation) : column;
    const indexName = (role: string): string => `${name.replace(/\W/g, '_')}_${role}`;
    const create = knex.schema.createTable(name, (table) => {
      table.increments('id');
      for (const side of SIDES) {
        exact(table.string(`${side}_comp`, NAME_LENGTH)).notNullable();
        const id = `${side}_id`;
        if (idType === 'string') table.string(id, TEXT_ID_LENGTH).notNullable();
        else (idType === 'bigint' ? table.bigInteger(id) : table.integer(id)).notNullable();
      }
      exact(table.string('type', idType === 'string' ? 180 : 255));
      table.timestamps(false, true);
      table.unique([...LINK_COLUMNS], { indexName: indexName('link') });
      table.index(['target_comp', 'target_id'], indexName('target'));
    });
    await create.catch(async (error: unknown) => {
      // Another process may have been quicker.
      const raced = /already exists|duplicate key/i.test((error as Error).message);
      if (!raced || !(await exists())) throw error;
    });
  }

  return define('rel', schema, (input?: Partial<LinkRow>) => ({
    id: input?.id,
    source_comp: input?.sourceComp,
    source_id: input?.sourceId,
    target_comp: input?.targetComp,
    target_id: input?.targetId,
    type: input?.type,
    created_at: input?.createdAt,
    updated_at: input?.updatedAt,
  }));
}
