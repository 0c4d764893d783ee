// The half of a remote source that the badge needs: its events. The questions come with the views, in remote/.
import type { HoldfastEvent } from '../../core/src/index.ts';

/** The number is the version of the messages. */
export const WORKER_CHANNEL = 'holdfast.workers.2';
/** The entry of a page's Server-Timing header in which its server gives the address of its panel's socket. */
export const SERVER_TIMING = 'holdfast';

type Listener = (event: HoldfastEvent) => void;

const deliver = (message: { batch?: HoldfastEvent[] }, listener: Listener): void =>
  message.batch?.forEach((event) => listener(event));

export function hearWorkers(listener: Listener): { close(): void } | undefined {
  // jsdom has none.
  const channel = globalThis.BroadcastChannel && new BroadcastChannel(WORKER_CHANNEL);
  (channel as { unref?(): void } | undefined)?.unref?.();
  channel?.addEventListener('message', ({ data }) => deliver(data as object, listener));
  return channel;
}

export function hearServer(address: string, listener: Listener): WebSocket {
  const socket = new WebSocket(address);
  socket.onmessage = ({ data }) => deliver(JSON.parse(data as string) as object, listener);
  return socket;
}

/** The address that this page's server has given, if it runs under `holdfast run` or the Vite plugin. */
export function serverAddress(): string | undefined {
  const [page] = (performance.getEntriesByType?.('navigation') ?? []) as PerformanceResourceTiming[];
  const address = page?.serverTiming?.find(({ name }) => name === SERVER_TIMING)?.description;
  return address && `ws://127.0.0.1:${parseInt(address)}/${address}`;
}
