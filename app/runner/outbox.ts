import { record } from '../../packages/core/src/index.ts';
import type { Message } from './messages.ts';

const UNBATCHED_PER_SECOND = 100;
const BATCH = { size: 200, ms: 30 };

let waiting: Message[] = [];
let timer: ReturnType<typeof setTimeout> | undefined;
let lastFlush = 0;
let second = { start: 0, sent: 0 };

export function flush(): void {
  clearTimeout(timer);
  timer = undefined;
  lastFlush = performance.now();
  if (waiting.length) postMessage({ batch: waiting });
  waiting = [];
}

/** Sends at once while messages are few, since an endless loop may follow and no timer would fire. */
export function send(message: Message): void {
  const now = performance.now();
  if (now - second.start > 1000) second = { start: now, sent: 0 };
  waiting.push(message);
  const urgent =
    ++second.sent <= UNBATCHED_PER_SECOND || message.type === 'progress' || message.type === 'search';
  if (urgent || waiting.length >= BATCH.size || now - lastFlush > BATCH.ms) flush();
  else timer ??= setTimeout(flush, BATCH.ms);
}

/** Sends the worker's events to the page. */
export function forwardEvents(): void {
  record(send);
}
