import { accessSync, constants, existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, printable } from '../../core/src/index.ts';
import { createReport } from '../../feed/src/index.ts';
import {
  FailurePrinter,
  makeSpoolFolder,
  RUN_VARIABLE,
  type Collection,
  type RunSettings,
} from '../../server/src/collector/index.ts';
import { CHECKS_ARE_OFF } from '../../server/src/index.ts';
import { violationsText } from './audit-text.ts';
import { CommandError } from './command-error.ts';
import { listenForPanels } from './listen.ts';
import { endAs, passThrough } from './pass-through.ts';

const PRELOAD = fileURLToPath(new URL('../../entries/src/preload.cjs', import.meta.url));

const say = (text: string): void => void process.stderr.write(`${text}\n`);

/** Found out now, not after an hour's run. */
function checkReportPath(path: string): void {
  try {
    if (existsSync(path) && statSync(path).isDirectory()) throw new Error('It is a folder');
    accessSync(existsSync(path) ? path : dirname(resolve(path)), constants.W_OK);
  } catch (error) {
    const reason =
      (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'Its folder does not exist' : messageOf(error);
    throw new CommandError(printable(`Cannot write the report to ${path}. ${reason}.`));
  }
}

/** Prints failures and notices as they come, and gives a function that counts the failures so far. */
function printEvents({ feed: { log } }: Collection): () => number {
  const printer = new FailurePrinter(process.cwd(), say);
  const said = new Set<string>();
  let count = 0;
  log.listeners.add((event) => {
    if (event?.type === 'violation') printer.print(event.violation);
    count += event?.type === 'dropped' ? event.failures : Number(event?.type === 'violation');
    if (event?.type === 'notice' && said.size < 100 && said.size < said.add(event.message).size)
      say(`[holdfast] ${printable(event.message)}`);
  });
  return () => count;
}

/** Runs a command with every Node process under it as a source of one panel, and gives the exit code. */
export async function runCommand(
  command: string[],
  flags: { port?: number; report?: string; fail?: boolean },
): Promise<number> {
  if (flags.report !== undefined) checkReportPath(flags.report);
  // Nobody may be reading it any more, which must not end the program.
  process.stderr.on('error', () => {});
  const folder = makeSpoolFolder();
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', removeFolder);
  const collector = await listenForPanels(flags.port, folder);
  const { collection } = collector;
  const failures = printEvents(collection);
  say(`Holdfast panel: ${collector.url}`);
  if (process.env.NODE_ENV === 'production')
    collection.feed.log.add({ type: 'notice', message: CHECKS_ARE_OFF });

  const ending = await passThrough(command, {
    ...process.env,
    [RUN_VARIABLE]: JSON.stringify({ ...collector.address, folder } satisfies RunSettings),
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(PRELOAD)}`.trim(),
  });
  await collector.close();
  removeFolder();
  if (flags.report !== undefined)
    writeFileSync(flags.report, JSON.stringify(await createReport(collection.feed)));
  const count = failures();
  if (count) say(`[holdfast] ${violationsText(count)}.`);
  else if (!collection.joined && (flags.fail || flags.report !== undefined))
    say('[holdfast] Nothing was checked: no Node process under this command used Holdfast.');
  return endAs(ending) || Number(!!flags.fail && count > 0);
}
