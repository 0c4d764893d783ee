import type { Knex } from 'knex';

export type Family = 'sqlite' | 'postgres' | 'mysql' | 'other';

export const clientOf = (knex: Knex): Knex.Client => knex.client as Knex.Client;

export function familyOf(knex: Knex): Family {
  const { dialect } = clientOf(knex);
  if (dialect === 'sqlite3') return 'sqlite';
  if (dialect === 'postgresql') return 'postgres';
  return dialect === 'mysql' || dialect === 'mariadb' ? 'mysql' : 'other';
}

export function isOpen(knex: Knex): boolean {
  const pool = clientOf(knex).pool as { destroyed?: boolean } | undefined;
  return !!pool && !pool.destroyed;
}

/** The driver's own words. knex puts the statement, values included, before them. */
export const driverMessage = (error: Error): string => error.message.split(' - ').at(-1)!;

export function isKnex(value: unknown): value is Knex {
  return typeof value === 'function' && 'client' in value && 'transaction' in value;
}
