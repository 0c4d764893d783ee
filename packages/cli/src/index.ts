import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { CommandError } from './command-error.ts';
import { DEFAULT_PORT, serve } from './serve.ts';

const HELP = `Usage:
  holdfast [--port N]           Serve the playground on this machine (default port ${DEFAULT_PORT}; 0 picks a free one)
  holdfast audit FILE           List the broken references in a SQLite file, which is only read
                 [--all]        Every broken row, not only the first of each key
                 [--infer]      Also find and check references that are not declared
                 [--references FILE]  Also check those in this JSON list
                 [--json]
  holdfast explore FILE         Run the search of a module that exports create and options
                 [--write FILE] Save the test of a finding
                 [--runner vitest|jest|node] [--seed N]
  holdfast --help
  holdfast --version

audit and explore exit with 0 when they find nothing, 1 on a finding, and 2 when they cannot run.`;

const FLAGS = { audit: ['json', 'all', 'infer', 'references'], explore: ['write', 'runner', 'seed'] };

const misuse = (problem: string): CommandError => new CommandError(`${problem}\nSee holdfast --help.`);

async function dispatch(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      port: { type: 'string', short: 'p' },
      json: { type: 'boolean' },
      all: { type: 'boolean' },
      infer: { type: 'boolean' },
      write: { type: 'string' },
      runner: { type: 'string' },
      seed: { type: 'string' },
      references: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
      version: { type: 'boolean', short: 'v' },
    },
  });
  const [command, ...files] = positionals;
  for (const [owner, flags] of Object.entries(FLAGS)) {
    const stray = owner !== command && flags.find((flag) => flag in values);
    if (stray && !values.help && !values.version) throw misuse(`--${stray} goes with ${owner}.`);
  }
  if (values.help) console.log(HELP);
  else if (values.version) {
    console.log(
      (
        JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')) as {
          version: string;
        }
      ).version,
    );
  } else if (command === 'audit') {
    if (files.length !== 1 || values.port) throw misuse('audit takes one file.');
    // Loaded here, so that the other commands start without knex.
    return (await import('./audit-command.ts')).auditCommand(files[0]!, values);
  } else if (command === 'explore') {
    if (files.length !== 1 || values.port) throw misuse('explore takes one file.');
    return (await import('./explore-command.ts')).exploreCommand(files[0]!, values);
  } else {
    const { port = `${DEFAULT_PORT}` } = values;
    if (command !== undefined) throw misuse(`Unknown command "${command}".`);
    if (!/^\d+$/.test(port) || +port > 65535)
      throw misuse(`--port needs a number from 0 to 65535, got "${port}".`);
    await serve(+port);
  }
  return 0;
}

/** Runs the `holdfast` command, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const known = code?.startsWith('ERR_PARSE_ARGS') ? misuse(message.split('. To specify')[0]!) : error;
    console.error(known instanceof CommandError ? `holdfast: ${known.message}` : error);
    return 2;
  }
}
