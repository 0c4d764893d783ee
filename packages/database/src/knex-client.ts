import type { Knex } from 'knex';

export const clientOf = (knex: Knex): Knex.Client => knex.client as Knex.Client;

export function isOpen(knex: Knex): boolean {
  const pool = clientOf(knex).pool as { destroyed?: boolean } | undefined;
  return !!pool && !pool.destroyed;
}

/** The driver's own words. knex puts the statement, values included, before them. */
export const driverMessage = (error: Error): string => error.message.split(' - ').at(-1)!;

export function isKnex(value: unknown): value is Knex {
  return typeof value === 'function' && 'client' in value && 'transaction' in value;
}

/** A name as it reaches the database, after the instance's `wrapIdentifier`. */
export function storedName(knex: Knex, name: string): string {
  const { wrapIdentifier } = clientOf(knex).config;
  return wrapIdentifier ? wrapIdentifier(name, (mapped) => mapped, undefined) : name;
}

/** Keeps the instance's `postProcessResponse` from renaming the columns that we read. */
export function withoutPostProcessing<T extends object>(query: T): T {
  const builder = query as { client: Knex.Client };
  if (builder.client.config.postProcessResponse) {
    builder.client = Object.create(builder.client, {
      postProcessResponse: { value: (rows: unknown) => rows },
    }) as Knex.Client;
  }
  return query;
}
