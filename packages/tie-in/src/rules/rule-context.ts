import type { Knex } from 'knex';
import type { Check, Finding, LinkTable } from '../../../database/src/index.ts';

/** What the check of any rule is made from. */
export interface RuleContext {
  knex: Knex;
  links: LinkTable;
  about: Pick<Check, 'id' | 'rule' | 'title'>;
  /** What all its findings share. */
  facts: Partial<Finding['facts']>;
}

export const typeText = (type: string | null): string => (type === null ? 'untyped' : `"${type}"`);
