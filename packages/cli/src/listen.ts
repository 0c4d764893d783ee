import { startCollector, type Collector } from '../../server/src/collector/index.ts';
import { CommandError } from './command-error.ts';

export function listenError({ code, message }: NodeJS.ErrnoException, port: number): CommandError {
  if (code === 'EADDRINUSE')
    return new CommandError(
      `Port ${port} is already in use. Choose another with --port N, or any free one with --port 0.`,
    );
  return new CommandError(
    code === 'EACCES' ? `Port ${port} needs more rights. Choose one above 1023 with --port N.` : message,
  );
}

export function listenForPanels(port = 0, folder?: string): Promise<Collector> {
  return startCollector({ port, folder }).catch((error: Error) => {
    throw listenError(error, port);
  });
}
