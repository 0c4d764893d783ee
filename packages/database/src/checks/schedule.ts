import { hub } from '../../../core/src/index.ts';

const MIN_DELAY_MS = 20;
const GATHERING_MS = 400;
const MAX_DELAY_MS = 2000;

const schedules = new Set<WeakRef<Schedule>>();

function wakeAll(): void {
  for (const reference of schedules) {
    const schedule = reference.deref();
    if (schedule) schedule.request();
    else schedules.delete(reference);
  }
}

/** Runs work in the background while anyone listens, and rests after it for four times as long as it took. */
export class Schedule {
  private readonly work: () => Promise<void>;
  private state: 'idle' | 'gathering' | 'waiting' | 'running' | 'stale' = 'idle';
  private isUrgent = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private delay = MIN_DELAY_MS;

  constructor(work: () => Promise<void>) {
    this.work = work;
    // A first listener needs a first check, or later failures could not be told from old ones.
    hub.onListen = wakeAll;
    schedules.add(new WeakRef(this));
  }

  /** With `canWait`, it leaves time for more to gather, so that one round serves many commits. */
  request(canWait = false): void {
    this.isUrgent ||= !canWait;
    if (this.state === 'running') this.state = 'stale';
    const isDue = this.state === 'idle' || (this.state === 'gathering' && this.isUrgent);
    if (!isDue || !hub.listeners.length) return;
    clearTimeout(this.timer);
    this.state = this.isUrgent ? 'waiting' : 'gathering';
    this.timer = setTimeout(() => void this.run(), Math.max(this.delay, this.isUrgent ? 0 : GATHERING_MS));
    (this.timer as { unref?(): void }).unref?.();
  }

  private async run(): Promise<void> {
    this.state = 'running';
    this.isUrgent = false;
    const start = performance.now();
    if (hub.listeners.length) await this.work();
    this.delay = Math.min(Math.max(MIN_DELAY_MS, 4 * (performance.now() - start)), MAX_DELAY_MS);
    const again = (this.state as string) === 'stale';
    this.state = 'idle';
    if (again) this.request(true);
  }
}
