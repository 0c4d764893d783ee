import type { Knex } from 'knex';
import { clientOf } from '../knex-client.ts';
import type { Dialect } from './dialect.ts';
import { mysql } from './mysql.ts';
import { portable } from './portable.ts';
import { postgres } from './postgres.ts';
import { sqlite } from './sqlite.ts';

export type { Dialect, IdKind, IdValue, KnexQuery, Row } from './dialect.ts';

const BY_KNEX_NAME: Record<string, Dialect> = {
  sqlite3: sqlite,
  postgresql: postgres,
  mysql,
  mariadb: mysql,
};

export const dialectOf = (knex: Knex): Dialect => BY_KNEX_NAME[clientOf(knex).dialect] ?? portable;
