import { after, type HoldfastEvent } from '../../../core/src/index.ts';
import type { Channel } from './channel.ts';

const BATCH_SIZE = 200;
const DELAY_MS = 30;
const MAX_WAITING = 4000;
/** So many go out at once each second, since an endless loop or a crash may follow. */
const PROMPT_PER_SECOND = 100;

const HISTORY = new Set(['query', 'activity', 'commit', 'subject']);
const FAILURES = new Set(['violation', 'repeat']);

type Dropped = Extract<HoldfastEvent, { type: 'dropped' }>;

/** For a server, whose history always waits for the next batch. Under a steady stream the wait grows to `mostMs`. */
interface Pacing {
  leastMs: number;
  mostMs?: number;
}

/** Sends events in batches. It never waits for the other end: past its limit it drops the oldest, and says so. */
export class Outbox<Extra extends { type: string } = never> {
  private readonly channel: Channel;
  private readonly pacing: Pacing | undefined;
  private waiting: (HoldfastEvent | Extra)[] = [];
  private dropped = { failures: 0, queries: 0 };
  private busySince = 0;
  private isDue = false;
  private addedAt = 0;
  private sentAt = 0;
  private second = { start: 0, prompt: 0 };

  constructor(channel: Channel, pacing?: Pacing) {
    this.channel = channel;
    this.pacing = pacing;
  }

  add(event: HoldfastEvent | Extra): void {
    const now = performance.now();
    if (now - this.addedAt > 2 * (this.pacing?.leastMs ?? 0)) this.busySince = now;
    this.addedAt = now;
    if (event.type === 'dropped') return this.noteDropped(event as Dropped);
    if (now - this.second.start > 1000) this.second = { start: now, prompt: 0 };
    if (this.waiting.push(event) > MAX_WAITING) this.makeRoom();
    const isPrompt = !(this.pacing && HISTORY.has(event.type)) && ++this.second.prompt <= PROMPT_PER_SECOND;
    if (isPrompt || now - this.sentAt > this.delayMs || this.waiting.length >= MAX_WAITING / 2) this.flush();
    else this.flushLater();
  }

  flush(): void {
    this.sentAt = performance.now();
    while (this.hasNews && !this.channel.isFull?.()) this.channel.send({ batch: this.take(BATCH_SIZE) });
    if (this.hasNews) this.flushLater();
  }

  /** Takes out what has not been sent. */
  take(count = Infinity): (HoldfastEvent | Extra)[] {
    const { dropped } = this;
    const events = this.waiting.splice(0, count);
    if (dropped.failures + dropped.queries) events.unshift({ type: 'dropped', ...dropped });
    this.dropped = { failures: 0, queries: 0 };
    return events;
  }

  private get delayMs(): number {
    const { leastMs = DELAY_MS, mostMs = leastMs } = this.pacing ?? {};
    return Math.min(Math.max(leastMs, (this.addedAt - this.busySince) / 2), mostMs);
  }

  private noteDropped({ failures, queries }: Dropped): void {
    this.dropped.failures += failures;
    this.dropped.queries += queries;
    this.flushLater();
  }

  private get hasNews(): boolean {
    return this.waiting.length + this.dropped.failures + this.dropped.queries > 0;
  }

  private flushLater(): void {
    if (this.isDue) return;
    this.isDue = true;
    after(() => ((this.isDue = false), this.flush()), this.delayMs).unref?.();
  }

  /** History goes first, then failures. A recovery goes last, or its failure would seem to stand for ever. */
  private makeRoom(): void {
    for (const types of [HISTORY, FAILURES, undefined]) {
      let excess = this.waiting.length - MAX_WAITING / 2;
      this.waiting = this.waiting.filter(({ type }) => {
        if (types?.has(type) === false || excess-- <= 0) return true;
        if (type === 'query') this.dropped.queries++;
        else if (FAILURES.has(type)) this.dropped.failures++;
        return false;
      });
    }
  }
}
