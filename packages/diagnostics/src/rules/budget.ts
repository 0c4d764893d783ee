import { runLater, soon } from './scheduling.ts';
import type { Trigger } from './trigger.ts';

/** Time that may be saved up, so that a program with a few cheap checks has none skipped. */
const MAX_CREDIT_MS = 1;
/** A burst has ended once nothing has happened for this long. */
const QUIET_MS = 10;

/** Keeps one object's checks to a share of the time, and sees that a skipped check is made up. */
export class Budget {
  /** The trigger of the latest check that was skipped, until a check runs. */
  lastSkipped: Trigger | undefined = undefined;
  private skipped = 0;
  private readonly makeUp: (trigger: Trigger) => void;
  private share = 1;
  private creditMs = MAX_CREDIT_MS;
  private updatedAt = performance.now();
  private waiting = false;
  /** Whether a check has been made up on time that was not yet earned. */
  private overdrawn = false;

  constructor(makeUp: (trigger: Trigger) => void) {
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

  skip(trigger: Trigger): void {
    this.skipped++;
    this.lastSkipped = trigger;
    if (this.waiting) return;
    this.waiting = true;
    // A loop that awaits ends a microtask after each call, so only one check in a row is made up that soon.
    soon(() => (this.overdrawn ? this.waitForCredit() : this.endWait()));
  }

  /** Call as a check runs. Returns how many were skipped before it. */
  takeSkipped(): number {
    const { skipped } = this;
    this.skipped = 0;
    this.lastSkipped = undefined;
    return skipped;
  }

  /** Waits until there is time for a check, or until no more checks are being skipped. */
  private waitForCredit(): void {
    const { skipped } = this;
    if (!skipped || this.allows()) this.endWait();
    else runLater(() => (this.skipped === skipped ? this.endWait() : this.waitForCredit()), QUIET_MS);
  }

  private endWait(): void {
    this.waiting = false;
    if (!this.lastSkipped) return;
    this.overdrawn = true;
    this.makeUp({ operation: this.lastSkipped.operation, isBudgeted: true });
  }
}
