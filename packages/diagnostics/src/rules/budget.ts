import { after } from '../../../core/src/index.ts';
import { soon } from './context.ts';

/** Time that may be saved up, so that a program with a few cheap checks has none skipped. */
const MAX_CREDIT_MS = 1;
/** A burst has ended once nothing has happened for this long. */
const QUIET_MS = 10;

/** Keeps one object's checks to a share of the time, and sees that a skipped check is made up. */
export class Budget {
  /** How many checks were skipped since the last one that ran. */
  skipped = 0;
  private readonly makeUp: () => void;
  private share = 1;
  private creditMs = MAX_CREDIT_MS;
  private updatedAt = performance.now();
  private waiting = false;
  /** Whether a check has been made up on time that was not yet earned. */
  private overdrawn = false;

  constructor(makeUp: () => void) {
    this.makeUp = makeUp;
  }

  allows(share = this.share): boolean {
    const now = performance.now();
    this.share = share;
    this.creditMs = Math.min(MAX_CREDIT_MS, this.creditMs + (now - this.updatedAt) * share);
    this.updatedAt = now;
    if (this.creditMs > 0) this.overdrawn = false;
    return this.creditMs > 0;
  }

  charge(ms: number): void {
    this.creditMs -= ms;
  }

  skip(): void {
    this.skipped++;
    if (this.waiting) return;
    this.waiting = true;
    // A loop that awaits ends a microtask after each call, so only one check in a row is made up that soon.
    soon(() => this.makeUpIf(!this.overdrawn));
  }

  private makeUpIf(burstEnded: boolean): void {
    const { skipped } = this;
    if (skipped && !burstEnded && !this.allows())
      return void after(() => this.makeUpIf(this.skipped === skipped), QUIET_MS);
    this.waiting = false;
    if (!skipped) return;
    this.overdrawn = true;
    this.makeUp();
  }
}
