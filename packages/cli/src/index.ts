import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { withoutPasswords } from '../../server/src/index.ts';
import { CommandError } from './command-error.ts';

const DEFAULT_PORT = 4747;

const HELP = `Usage:
  holdfast [--port N]             Serve the playground on this machine (default port ${DEFAULT_PORT}; 0 picks a free one)
  holdfast run -- COMMAND…        Run a command, with every Node process under it in one panel
               [--port N]         The panel's port (default: a free one)
               [--report FILE]    Save a report at the end
               [--fail]           Exit with 1 if there was a violation
  holdfast audit DATABASE         List a database's broken references
               [--all]            Every broken row, not only the first of each key
               [--json]
  holdfast open DATABASE          Show a database in the panel
               [--port N]
  holdfast explore FILE           Run the search of a module that exports create and options
               [--write FILE]     Save the test of a finding
               [--runner vitest|jest|node] [--seed N]
  holdfast --help
  holdfast --version

DATABASE is a SQLite file, a postgres:// or mysql:// URL, or --env NAME. It is only read. audit and open take:
               [--infer]          Also find and check references that are not declared
               [--references FILE]  Also check those in this JSON list
               [--schemas A,B]    The schemas to check (default: the search path, or the current database)
               [--timeout SECONDS]  The limit for one statement on a server (default 120)

audit and explore exit with 0 when they find nothing, 1 on a finding, and 2 when they cannot run.`;

const DATABASE_FLAGS = ['infer', 'references', 'schemas', 'env', 'timeout'];
/** The flags of each command. The playground's command has no name. */
const FLAGS: Record<string, string[]> = {
  '': ['port'],
  run: ['port', 'report', 'fail'],
  audit: ['json', 'all', ...DATABASE_FLAGS],
  open: ['port', ...DATABASE_FLAGS],
  explore: ['write', 'runner', 'seed'],
};
const OPTIONS = {
  port: { type: 'string', short: 'p' },
  report: { type: 'string' },
  fail: { type: 'boolean' },
  json: { type: 'boolean' },
  all: { type: 'boolean' },
  infer: { type: 'boolean' },
  references: { type: 'string' },
  schemas: { type: 'string' },
  env: { type: 'string' },
  timeout: { type: 'string' },
  write: { type: 'string' },
  runner: { type: 'string' },
  seed: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const misuse = (problem: string): CommandError => new CommandError(`${problem}\nSee holdfast --help.`);

/** Splits off what `run` runs, which starts at its first word even without `--`: PowerShell and npm swallow that. */
function splitAtCommand(args: string[]): [own: string[], toRun: string[]] {
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const [command, program] = tokens.filter((token) => token.kind === 'positional');
  return command?.value === 'run' && program
    ? [args.slice(0, program.index), args.slice(program.index)]
    : [args, []];
}

function portOf(text: string | undefined): number | undefined {
  if (text !== undefined && !(/^\d+$/.test(text) && +text <= 65535))
    throw misuse(`--port needs a number from 0 to 65535, got "${text}".`);
  return text === undefined ? undefined : +text;
}

function checkFlags(command: string, flags: string[]): void {
  if (!Object.hasOwn(FLAGS, command))
    throw misuse(`Unknown command "${command.replace(/:\/\/.*/s, '://…')}".`);
  const stray = flags.find((flag) => !FLAGS[command]!.includes(flag));
  const owners = Object.keys(FLAGS).filter((name) => name && FLAGS[name]!.includes(stray!));
  if (stray) throw misuse(`--${stray} goes with ${owners.join(' or ')}.`);
}

// Each command is loaded when it is asked for, so that the others start without knex.
async function dispatch(args: string[]): Promise<number> {
  const [own, toRun] = splitAtCommand(args);
  const { values, positionals } = parseArgs({ args: own, allowPositionals: true, options: OPTIONS });
  const [command = '', ...files] = positionals;
  if (values.help ?? values.version) {
    const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
    console.log(values.help ? HELP : (JSON.parse(manifest) as { version: string }).version);
    return 0;
  }
  checkFlags(command, Object.keys(values));
  const flags = { ...values, port: portOf(values.port) };
  if (command === 'run') {
    if (!toRun.length) throw misuse('run takes a command, as in: holdfast run -- node server.js');
    return (await import('./run-command.ts')).runCommand(toRun, flags);
  }
  if (command === 'explore') {
    if (files.length !== 1) throw misuse('explore takes one file.');
    return (await import('./explore-command.ts')).exploreCommand(files[0]!, flags);
  }
  if (command && files.length + Number(flags.env !== undefined) !== 1)
    throw misuse(`${command} takes one file, one URL, or --env NAME.`);
  if (command === 'audit') return (await import('./audit-command.ts')).auditCommand(files[0], flags);
  if (command === 'open') return (await import('./open-command.ts')).openCommand(files[0], flags);
  await (await import('./serve.ts')).serve(flags.port ?? DEFAULT_PORT);
  return 0;
}

/** Runs the `holdfast` command, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const known = code?.startsWith('ERR_PARSE_ARGS') ? misuse(message.split('. To specify')[0]!) : error;
    console.error(known instanceof CommandError ? `holdfast: ${withoutPasswords(known.message)}` : error);
    return 2;
  }
}
