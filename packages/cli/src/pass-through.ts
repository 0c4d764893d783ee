import { constants } from 'node:os';
import { isatty } from 'node:tty';
import spawn from 'cross-spawn';
import { printable } from '../../core/src/index.ts';
import { CommandError } from './command-error.ts';

/** An exit code, or the signal that ended the command. */
export type Ending = number | NodeJS.Signals;

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];

/** A terminal sends these to the command itself. Many programs take a second one as an order to skip their clean-up. */
const comesFromTerminal = (signal: NodeJS.Signals): boolean =>
  ['SIGINT', 'SIGQUIT'].includes(signal) && (isatty(0) || isatty(2));

/** Runs a command on this process's streams and signals. */
export function passThrough([program, ...args]: string[], env: NodeJS.ProcessEnv): Promise<Ending> {
  const child = spawn(program!, args, { stdio: 'inherit', env });
  const forward = (signal: NodeJS.Signals): unknown => comesFromTerminal(signal) || child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  return new Promise((resolve, reject) => {
    child.once('exit', (code, signal) => resolve(signal ?? code!));
    child.once('error', ({ code, message }: NodeJS.ErrnoException) => {
      const reason = code === 'ENOENT' ? 'There is no such command' : message;
      reject(new CommandError(printable(`Cannot run ${program}. ${reason}.`)));
    });
  });
}

/** Gives the command's exit code, or ends this process by the signal that ended the command. */
export function endAs(ending: Ending): number {
  if (typeof ending === 'number') return ending;
  process.removeAllListeners(ending);
  process.kill(process.pid, ending);
  // For a signal that Node ignores.
  return 128 + constants.signals[ending];
}
