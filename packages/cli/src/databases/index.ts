import { fileURLToPath } from 'node:url';
import { printable } from '../../../core/src/index.ts';
import type { Scope } from '../../../inspect/src/index.ts';
import { CommandError } from '../command-error.ts';
import { readReferences } from '../references-file.ts';
import { fileTarget } from './file.ts';
import { isUrl, serverTarget } from './server.ts';
import type { Target } from './types.ts';

export type { Opened, Target } from './types.ts';

const DEFAULT_TIMEOUT_SECONDS = 120;
const MAX_TIMEOUT_SECONDS = 86_400;

/** The flags that `audit` and `open` share. */
export interface DatabaseFlags {
  env?: string;
  timeout?: string;
  schemas?: string;
  references?: string;
  infer?: boolean;
}

function fromEnvironment(name: string): string {
  const value = process.env[name]?.trim();
  if (value) return value;
  throw new CommandError(
    /^\w+$/.test(name)
      ? `The variable ${name} is not set.`
      : '--env takes the name of a variable, such as DATABASE_URL.',
  );
}

/** The database that an argument, or else `--env`, names. */
export function targetOf(argument: string | undefined, { env, timeout }: DatabaseFlags): Target {
  const given = argument ?? fromEnvironment(env!);
  const seconds = timeout === undefined ? DEFAULT_TIMEOUT_SECONDS : Number(timeout);
  if (!(seconds > 0 && seconds <= MAX_TIMEOUT_SECONDS))
    throw new CommandError(`--timeout needs a number of seconds above 0 and up to ${MAX_TIMEOUT_SECONDS}.`);
  if (given.startsWith('file:///')) return fileTarget(fileURLToPath(given));
  if (isUrl(given)) return serverTarget(given, seconds);
  // What is in a variable may be a secret in a form that we do not know.
  return argument === undefined ? fileTarget(given.replace(/^file:/, ''), `$${env}`) : fileTarget(given);
}

export async function scopeOf({ schemas, references, infer }: DatabaseFlags): Promise<Scope> {
  return {
    infer: !!infer,
    references: references === undefined ? [] : await readReferences(references),
    schemas: schemas?.split(',').map((name) => name.trim()),
  };
}

/** Turns what `work` throws into a sentence about the database. */
export function reading<T>(target: Target, work: Promise<T>): Promise<T> {
  return work.catch(async (error: Error) => {
    if (error instanceof CommandError) throw error;
    throw new CommandError(printable(`Cannot read ${target.name}. ${await target.explain(error)}`));
  });
}
