// A worker cannot reach its page without the program's own handlers hearing it. So they meet on a BroadcastChannel.
import { entryOf, hub, nextId, record } from '../../../core/src/index.ts';
import { createLocalInspector } from '../local-inspector.ts';
import { WORKER_CHANNEL } from '../remote-events.ts';
import type { Inspector } from '../types.ts';
import { labelled, type Channel } from './channel.ts';
import { Outbox } from './outbox.ts';
import { answersOf } from './questions.ts';
import { connect } from './rpc.ts';
import type { Sources } from './sources.ts';

/** A worker that is ended says nothing, so one that misses some roll calls counts as gone. */
const ROLL_CALL = { ms: 2000, misses: 3 };
const EVERY_WORKER = '*';

interface Envelope {
  from: string;
  to?: string;
  batch?: unknown[];
}

function openChannel(): BroadcastChannel {
  const channel = new BroadcastChannel(WORKER_CHANNEL);
  (channel as { unref?(): void }).unref?.();
  return channel;
}

/** The part of the shared channel that `accepts` picks, on which every message is sent with this address. */
function partOf(
  shared: BroadcastChannel,
  address: Envelope,
  accepts: (message: Envelope) => boolean,
  signal?: AbortSignal,
): Channel {
  return {
    send: (message) => shared.postMessage({ ...message, ...address }),
    listen(listener) {
      const hear = ({ data }: MessageEvent<Envelope>): unknown => accepts(data) && listener(data);
      shared.addEventListener('message', hear, { signal });
    },
  };
}

function workerName(): string {
  const { name, location } = globalThis as Partial<{ name: string; location: Location }>;
  const file = location?.protocol.startsWith('http') && location.pathname.split('/').at(-1);
  return `${name || file || 'unnamed'} (worker)`;
}

/** Makes this worker a source for the panels of its origin. Returns how to stop. */
export function servePanels(): () => void {
  const shared = openChannel();
  const name = workerName();
  const channel = partOf(shared, { from: hub.realm }, ({ to }) => to === hub.realm);
  const outbox = new Outbox(channel);
  connect(channel, answersOf(createLocalInspector(name)));
  shared.addEventListener('message', ({ data }) => {
    if ((data as Envelope).to === EVERY_WORKER) channel.send({ batch: [] });
  });
  const stop = record((event) => outbox.add(labelled(event, name)));
  return () => {
    stop();
    outbox.flush();
    shared.close();
  };
}

/** Keeps the workers of this origin among the sources. Returns how to stop. */
export function followWorkers(sources: Sources): () => void {
  if (typeof BroadcastChannel === 'undefined') return () => {};
  const shared = openChannel();
  const self = nextId();
  const workers = new Map<string, { misses: number; leave(): void }>();

  function join(id: string): { misses: number; leave(): void } {
    const listening = new AbortController();
    const channel = partOf(shared, { from: self, to: id }, ({ from }) => from === id, listening.signal);
    const connection = connect<Inspector>(channel);
    const remove = sources.add(connection.remote);
    return { misses: 0, leave: () => (workers.delete(id), listening.abort(), connection.close(), remove()) };
  }

  function callRoll(): void {
    for (const worker of workers.values()) if (++worker.misses > ROLL_CALL.misses) worker.leave();
    shared.postMessage({ from: self, to: EVERY_WORKER });
  }

  shared.onmessage = ({ data: { from, batch } }: MessageEvent<Envelope>) => {
    if (batch) entryOf(workers, from, () => join(from)).misses = 0;
  };
  const timer = setInterval(callRoll, ROLL_CALL.ms);
  (timer as { unref?(): void }).unref?.();
  callRoll();
  return () => {
    clearInterval(timer);
    for (const worker of workers.values()) worker.leave();
    shared.close();
  };
}
