import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { LOOPBACK } from '../../server/src/collector/index.ts';
import { CommandError } from './command-error.ts';
import { listenError } from './listen.ts';

/** Serves the built playground on loopback. */
export async function serve(port: number): Promise<void> {
  const folder = fileURLToPath(new URL('../../playground', import.meta.url));
  if (!existsSync(folder)) throw new CommandError('The playground is not built. Run "npm run build".');
  const server = createServer(sirv(folder, { etag: true }));
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => reject(listenError(error, port))).listen(port, LOOPBACK, resolve);
  });
  console.log(`Holdfast playground: http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
}
