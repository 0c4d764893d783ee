import { randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { WebSocketServer } from 'ws';
import { pause } from '../../../core/src/index.ts';
import { LOOPBACK, type Address } from '../address.ts';
import { admit, pathUnderToken } from './admission.ts';
import { Collection } from './collection.ts';
import { Processes } from './processes.ts';
import { servePage, serveTest } from './viewers.ts';

const MAX_QUESTION_BYTES = 256 * 1024;
const MAX_REPORTED_BYTES = 64 * 2 ** 20;
const SWEEP_MS = 500;
const LAST_WORDS_MS = 300;
const PAGE_FOLDER = fileURLToPath(new URL('../../../playground', import.meta.url));
const HEADERS = {
  'Content-Security-Policy':
    "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

/** The server between some processes and the panels that show them. It keeps no process alive. */
export interface Collector {
  collection: Collection;
  address: Address;
  /** The panel's own page. */
  url: string;
  /** Takes in what the processes have left, and stops listening. */
  close(): Promise<void>;
}

const secret = (): string => randomBytes(16).toString('hex');

/** Listens on loopback. `folder` is where the processes keep their spools. */
export async function startCollector({
  port = 0,
  folder,
}: { port?: number; folder?: string } = {}): Promise<Collector> {
  const [token, collection] = [secret(), new Collection()];
  const address = { port, key: secret() };
  const processes = new Processes(collection, folder);
  const askers = new WebSocketServer({ noServer: true, maxPayload: MAX_QUESTION_BYTES });
  const reporters = new WebSocketServer({ noServer: true, maxPayload: MAX_REPORTED_BYTES });
  const files = sirv(PAGE_FOLDER, { dev: true, extensions: [] });

  function servePanel(message: IncomingMessage, response: ServerResponse): void {
    const path = pathUnderToken(message, address, token)?.split('?')[0];
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    if (path === undefined) response.writeHead(403).end('Use the address that the command printed.');
    else if (path === '') response.writeHead(302, { Location: `/${token}/` }).end();
    else if (!/^\/(assets\/\w[\w.-]*)?$/.test(path)) response.writeHead(404).end();
    else files(Object.assign(message, { url: path === '/' ? '/panel.html' : path }), response);
  }

  const server = createServer(servePanel).on('connection', (socket) => socket.unref());
  server.on('upgrade', (message, stream, head) => {
    const visitor = admit(message, address, token);
    stream.on('error', () => {});
    if (!visitor)
      return void stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => stream.destroy());
    const { role, query } = visitor;
    (role === 'process' ? reporters : askers).handleUpgrade(message, stream, head, (socket) => {
      if (role === 'page') servePage(socket, collection, Number(query.get('since')) || 0);
      else if (role === 'test') serveTest(socket, collection, query.get('id')!);
      else processes.serve(socket, query.get('id')!, query.get('name') ?? 'a process');
    });
  });
  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(port, LOOPBACK, resolve).unref(),
  );
  address.port = (server.address() as AddressInfo).port;
  const sweeping = setInterval(() => processes.sweep(), SWEEP_MS).unref();

  async function close(): Promise<void> {
    clearInterval(sweeping);
    server.close();
    // The sockets of processes that have ended may still hold their last words.
    for (
      const start = performance.now();
      reporters.clients.size && performance.now() - start < LAST_WORDS_MS;
    )
      await pause(5);
    processes.sweep(true);
    for (const socket of reporters.clients) socket.terminate();
    for (const socket of askers.clients) socket.close();
  }

  return { collection, address, url: `http://${LOOPBACK}:${address.port}/${token}/`, close };
}
