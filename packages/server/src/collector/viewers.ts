import type { WebSocket } from 'ws';
import type { HoldfastEvent } from '../../../core/src/index.ts';
import { answersOf, connect, eventsOf, Outbox, type Channel } from '../../../feed/src/remote/index.ts';
import { socketChannel } from '../socket.ts';
import type { Collection } from './collection.ts';

/** Each batch makes the panel draw, on a machine that the server needs too. */
const PACING = { leastMs: 150, mostMs: 2000 };
const MAX_OPEN_QUESTIONS = 1000;
const MAX_UNREAD_BYTES = 64 * 2 ** 20;

/** A channel on which the other end can only ask, and not without end. */
function questionsOnly(socket: WebSocket): Channel {
  let open = 0;
  const channel = socketChannel(socket, (message) => {
    const { t: type, i: id, m: name, a: args } = message as Record<string, unknown>;
    const isQuestion =
      type === 'q' && typeof id === 'string' && typeof name === 'string' && Array.isArray(args);
    return isQuestion && !!id && !('batch' in message) && ++open <= MAX_OPEN_QUESTIONS;
  });
  function send(message: object): void {
    if ('i' in message) open--;
    if (socket.bufferedAmount > MAX_UNREAD_BYTES) socket.terminate();
    else channel.send(message);
  }
  return { ...channel, send };
}

/** Tells a panel what has happened since a time and what happens from now on, and answers its questions. */
export function servePage(socket: WebSocket, { feed }: Collection, since: number): void {
  const channel = questionsOnly(socket);
  const outbox = new Outbox(channel, PACING);
  const pass = (event?: HoldfastEvent): void => event && outbox.add(event);
  connect(channel, answersOf({ ...feed.inspector, codeFrame: feed.codeFrame }));
  channel.send({ batch: eventsOf(feed.log, since) });
  feed.log.listeners.add(pass);
  socket.on('close', () => (feed.log.listeners.delete(pass), outbox.take()));
}

export function serveTest(socket: WebSocket, collection: Collection, test: string): void {
  connect(questionsOnly(socket), { findings: () => collection.findingsOf(test) });
}
