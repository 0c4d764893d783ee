import type { HoldfastEvent } from '../../../core/src/index.ts';

/** One end of a line for plain data: to a worker, or over a socket. */
export interface Channel {
  send(message: object): void;
  listen(listener: (message: object) => void): void;
  /** Whether the other end is not ready for more. */
  isFull?(): boolean;
}

/** What a source sends unasked. Any other message is a question or an answer. */
export interface Batch<Item = HoldfastEvent> {
  batch: Item[];
}

export const isBatch = (message: object): message is Batch => 'batch' in message;

/** The channel of a worker and its page, from either side. */
export function portChannel(port: Pick<Worker, 'postMessage' | 'addEventListener'>): Channel {
  return {
    send: (message) => port.postMessage(message),
    listen: (listener) => port.addEventListener('message', ({ data }) => listener(Object(data) as object)),
  };
}

/** A page's end of a socket. What is sent before it opens waits for that. */
export function browserChannel(socket: WebSocket): Channel {
  const send = (message: object): void => {
    if (socket.readyState === socket.OPEN) socket.send(JSON.stringify(message));
    else if (socket.readyState === socket.CONNECTING)
      socket.addEventListener('open', () => send(message), { once: true });
    else throw new Error('The server is gone.');
  };
  return {
    send,
    listen: (listener) =>
      socket.addEventListener('message', ({ data }) => listener(JSON.parse(data as string) as object)),
  };
}

/** The event with the name of the process or worker that it comes from. */
export function labelled(event: HoldfastEvent, source: string): HoldfastEvent {
  if (event.type === 'violation') return { ...event, violation: { ...event.violation, source } };
  return event.type === 'query' ? { ...event, query: { ...event.query, source } } : event;
}
