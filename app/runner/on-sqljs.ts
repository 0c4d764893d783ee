// tie-in and knex as a scenario gets them: a config for a database that a browser cannot reach runs on sql.js.
import type { Knex } from 'knex';
import { sqljs } from 'holdfast/sqljs';
import realTieIn from 'holdfast/tie-in';
import { createKnex } from '../../packages/database/src/index.ts';
import { note } from './capture-console.ts';

function inBrowser<T>(given: T): T | Knex.Config {
  const config = given as Knex.Config | undefined;
  if (typeof config !== 'object' || typeof config?.client !== 'string') return given;
  note(
    `A browser cannot reach a database through "${config.client}", so this runs on sql.js: SQLite, in memory.`,
  );
  const { wrapIdentifier, postProcessResponse } = config;
  return { ...sqljs(), wrapIdentifier, postProcessResponse };
}

const tieIn: typeof realTieIn = (database, ...rest) => realTieIn(inBrowser(database), ...rest);
const knex = (config: Knex.Config): Knex => createKnex(inBrowser(config));

export const tieInModule = { tieIn, default: tieIn, 'module.exports': Object.assign(tieIn, { tieIn }) };
export const knexModule = { knex, default: knex, 'module.exports': Object.assign(knex, { knex }) };
