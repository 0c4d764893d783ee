import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { CommandError } from './command-error.ts';

const HOST = '127.0.0.1';
export const DEFAULT_PORT = 4747;

function listenError({ code, message }: NodeJS.ErrnoException, port: number): CommandError {
  if (code === 'EADDRINUSE')
    return new CommandError(
      `Port ${port} is already in use. Choose another with --port N, or any free one with --port 0.`,
    );
  return new CommandError(
    code === 'EACCES' ? `Port ${port} needs more rights. Choose one above 1023 with --port N.` : message,
  );
}

/** Serves the built playground on loopback. */
export async function serve(port: number): Promise<void> {
  const folder = fileURLToPath(new URL('../../playground', import.meta.url));
  if (!existsSync(folder)) throw new CommandError('The playground is not built. Run "npm run build".');
  const server = createServer(sirv(folder, { etag: true }));
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => reject(listenError(error, port))).listen(port, HOST, resolve);
  });
  console.log(`Holdfast playground: http://${HOST}:${(server.address() as AddressInfo).port}/`);
}
