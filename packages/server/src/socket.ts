import { connect } from 'node:net';
import { WebSocket } from 'ws';
import type { Channel } from '../../feed/src/remote/index.ts';
import { LOOPBACK, socketUrl } from './address.ts';
import { withoutPasswords } from './url-text.ts';

const FULL_BYTES = 256 * 1024;
const POLICY_VIOLATION = 1008;

const refuse = (socket: WebSocket): void => socket.close(POLICY_VIOLATION, 'Malformed message');

/** A socket as a channel of JSON. It is closed at the first message that is no object, or that `accepts` does not. */
export function socketChannel(
  socket: WebSocket,
  accepts: (message: object) => boolean = () => true,
): Channel {
  const listeners: ((message: object) => void)[] = [];
  socket.on('error', () => {});
  socket.on('message', (data: Buffer) => {
    if (socket.readyState !== socket.OPEN) return;
    try {
      const message: unknown = JSON.parse(data.toString());
      if (typeof message !== 'object' || !message || !accepts(message)) return refuse(socket);
      for (const listener of listeners) listener(message);
    } catch {
      refuse(socket);
    }
  });
  return {
    send: (message) => socket.send(withoutPasswords(JSON.stringify(message))),
    listen: (listener) => void listeners.push(listener),
    isFull: () => socket.readyState !== socket.OPEN || socket.bufferedAmount > FULL_BYTES,
  };
}

/** Connects with a ticket. With `inBackground`, the socket does not keep the process alive. */
export function dial(ticket: string, inBackground = false): WebSocket {
  const createConnection = (): ReturnType<typeof connect> => {
    const socket = connect(parseInt(ticket), LOOPBACK);
    return inBackground ? socket.unref() : socket;
  };
  return new WebSocket(socketUrl(ticket), { createConnection, perMessageDeflate: false });
}
