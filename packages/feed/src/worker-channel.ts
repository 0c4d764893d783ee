import { record, type HoldfastEvent } from '../../core/src/index.ts';

/** The number is the version of the messages. */
export const WORKER_CHANNEL = 'holdfast.workers.1';

function openChannel(): BroadcastChannel {
  const channel = new BroadcastChannel(WORKER_CHANNEL);
  (channel as { unref?(): void }).unref?.();
  return channel;
}

/** Sends this worker's events to the pages of its origin. Returns how to stop. */
export function sendEvents(): () => void {
  const channel = openChannel();
  const stop = record((event) => channel.postMessage(event));
  return () => {
    stop();
    channel.close();
  };
}

export function receiveEvents(listener: (event: HoldfastEvent) => void): () => void {
  // jsdom has none.
  if (typeof BroadcastChannel === 'undefined') return () => {};
  const channel = openChannel();
  channel.onmessage = ({ data }: MessageEvent<HoldfastEvent>) => listener(data);
  return () => channel.close();
}
