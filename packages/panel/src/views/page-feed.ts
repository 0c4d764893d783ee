import { locationText, type HoldfastEvent, type SourceLocation } from '../../../core/src/index.ts';
import {
  createLocalInspector,
  savedInspector,
  type CodeFrame,
  type Feed,
  type Source,
} from '../../../feed/src/index.ts';
import { browserChannel, connect, followWorkers, Sources } from '../../../feed/src/remote/index.ts';
import type { PageLog } from '../dock/index.ts';

const MAX_KEPT_FRAMES = 500;

/** Keeps a server among the sources while its socket is open. Its code frames outlive it. Returns how to stop. */
export function addServer(sources: Sources, socket: WebSocket): () => void {
  const { remote, close } = connect<Required<Source>>(browserChannel(socket));
  const frames = new Map<string, CodeFrame | undefined>();
  const remove = sources.add(remote);

  async function codeFrame(location: SourceLocation): Promise<CodeFrame | undefined> {
    const key = locationText(location);
    // Once the server is gone, the last answer stands.
    await remote.codeFrame(location).then(
      (frame) => frames.set(key, frame),
      () => {},
    );
    return frames.get(key);
  }

  /** Asked for at once, since a crash may follow. */
  function fetchFrame(event?: HoldfastEvent): void {
    const location = event?.type === 'violation' && event.violation.source && event.violation.location;
    if (location && !frames.has(locationText(location)) && frames.size < MAX_KEPT_FRAMES) {
      frames.set(locationText(location), undefined);
      void codeFrame(location);
    }
  }

  sources.add({ ...savedInspector([]), codeFrame });
  sources.feed.log.listeners.add(fetchFrame);
  socket.addEventListener('close', () => (close(), remove()));
  return () => (close(), void sources.feed.log.listeners.delete(fetchFrame));
}

/** This page, its workers and its server as one feed, and how to let go of them. */
export function pageFeed(
  { log, server }: PageLog,
  codeFrame: Feed['codeFrame'],
): { feed: Feed; stop(): void } {
  const sources = new Sources(log);
  sources.add({ ...createLocalInspector(), codeFrame });
  const stops = [
    followWorkers(sources),
    server && server.readyState <= server.OPEN ? addServer(sources, server) : undefined,
  ];
  return { feed: sources.feed, stop: () => stops.forEach((stop) => stop?.()) };
}
