import { hub, type ServerRequest } from '../../../core/src/index.ts';
import type { Rule, Wait } from './rule.ts';
import type { AsyncCall, Trigger } from './trigger.ts';

/** The async calls of one object that have not settled. While there is one, the state may be half-done. */
export class PendingCalls<Call extends AsyncCall> {
  readonly calls = new Set<Call>();
  /** Whether the calls that overlapped last served more than one server request. */
  servedSeveralRequests = false;
  /** For a rule that waits for these calls, a finished operation that may have broken it. */
  readonly suspects = new WeakMap<Wait, Trigger>();
  private request: ServerRequest | undefined = undefined;

  add(call: Call): void {
    const request = hub.request?.();
    this.servedSeveralRequests =
      this.calls.size > 0 && (this.servedSeveralRequests || request !== this.request);
    this.request = request;
    this.calls.add(call);
  }

  /** Whether a rule's failure may be the unfinished work of one of these calls. */
  mayExplain(rule: Rule): boolean {
    for (const call of this.calls) {
      const involvement = call.involvement(rule);
      if (involvement === 'wrote' || involvement === 'likely') return true;
      // A call of which nothing is known counts only if no finished operation is suspected.
      if (involvement === 'unknown' && !this.suspects.has(rule.waiting!)) return true;
    }
    return false;
  }
}
