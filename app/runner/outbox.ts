import { record } from '../../packages/core/src/index.ts';
import { createLocalInspector } from '../../packages/feed/src/index.ts';
import { connect, Outbox, portChannel } from '../../packages/feed/src/remote/index.ts';
import type { PlaygroundMessage } from './messages.ts';

const channel = portChannel(globalThis as unknown as Worker);
const outbox = new Outbox<PlaygroundMessage>(channel);

export const flush = (): void => outbox.flush();

export function send(message: PlaygroundMessage): void {
  outbox.add(message);
  // However many there are, the latest must be out before an endless loop begins.
  if (message.type !== 'console') flush();
}

/** Makes this worker a source for the page's panel, and offers the page these functions too. */
export function serve(functions: object): void {
  record((event) => outbox.add(event));
  connect(channel, { ...createLocalInspector(), ...functions });
}
