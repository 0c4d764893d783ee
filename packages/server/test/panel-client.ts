import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { Log } from '../../feed/src/index.ts';
import { connect } from '../../feed/src/remote/index.ts';
import { socketChannel } from '../src/socket.ts';

/** Connects to a collector as its own page does. `heard` has every message as text. */
export async function openPanel(url) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}socket`, { origin: new URL(url).origin });
  const channel = socketChannel(socket);
  const [log, heard] = [new Log(), []];
  channel.listen(
    (message) => (heard.push(JSON.stringify(message)), message.batch?.forEach((event) => log.add(event))),
  );
  const { remote } = connect(channel);
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return { socket, log, heard, ask: remote, failures: () => [...log.failures.values()] };
}
