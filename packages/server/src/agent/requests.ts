import { AsyncLocalStorage } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { nextId, pause, type ServerRequest } from '../../../core/src/index.ts';
import { requestName } from './request-name.ts';

/** A timer that a request has started carries its context for ever. After this long, its work is nobody's. */
const AFTERMATH_MS = 5000;
const SETTLING = { polls: 75, ms: 20 };

interface Handling {
  request: ServerRequest;
  endedAt?: number;
}

const storage = new AsyncLocalStorage<Handling | undefined>();
const underWay = new Map<ServerResponse, string>();

export function currentRequest(): ServerRequest | undefined {
  const handling = storage.getStore();
  const isOver = handling?.endedAt !== undefined && performance.now() - handling.endedAt > AFTERMATH_MS;
  return isOver ? undefined : handling?.request;
}

/** Runs our own work so that what it starts belongs to no request. */
export const outsideRequests = <T>(work: () => T): T => storage.run(undefined, work);

/** Makes the running code, and all that it starts, part of this request. */
export function enterRequest(
  message: IncomingMessage,
  response: ServerResponse,
  test: string | undefined,
): void {
  const name = requestName(message.method ?? '', message.url ?? '');
  const handling: Handling = { request: { id: nextId(), name, ...(test && { test }) } };
  storage.enterWith(handling);
  // The body's events come from the socket, whose context is that of an earlier request, or none.
  const emit = message.emit.bind(message) as (...args: unknown[]) => boolean;
  const value = (...args: unknown[]): boolean => storage.run(handling, emit, ...args);
  Object.defineProperty(message, 'emit', { value, writable: true, configurable: true });
  if (test) underWay.set(response, test);
  response.on('close', () => {
    handling.endedAt = performance.now();
    underWay.delete(response);
  });
}

/** Waits a little for a test's requests that have no answer yet. */
export async function requestsAnswered(test: string): Promise<void> {
  const isWaiting = (): boolean =>
    [...underWay].some(([{ headersSent }, tag]) => tag === test && !headersSent);
  for (let polls = 0; polls < SETTLING.polls && isWaiting(); polls++) await pause(SETTLING.ms);
}
