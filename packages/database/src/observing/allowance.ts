import { after, hub, publish, type ServerRequest } from '../../../core/src/index.ts';

/** A busy server makes more queries than anyone can read, and recording them all would slow it. */
const ALLOWANCE = { burst: 2000, perSecond: 100 };
const REPORT_MS = 500;

const recorded = new WeakSet<ServerRequest>();
let [left, countedAt, skipped] = [ALLOWANCE.burst, 0, 0];

/** Whether this request's queries go on the stream. It is decided once, so that a request is shown whole or not at all. */
export function isRecorded(request: ServerRequest | undefined): boolean {
  if (!hub.recorders || request?.unrecorded) return false;
  if (!request || recorded.has(request)) return true;
  const now = performance.now();
  left = Math.min(ALLOWANCE.burst, left + ((now - countedAt) / 1000) * ALLOWANCE.perSecond);
  countedAt = now;
  if (left > 0) recorded.add(request);
  else request.unrecorded = true;
  return left > 0;
}

function reportSkipped(): void {
  publish({ type: 'dropped', failures: 0, queries: skipped });
  skipped = 0;
}

/** Counts a query that has ended, and says whether it is recorded. */
export function countQuery(request: ServerRequest | undefined): boolean {
  const isWanted = isRecorded(request);
  if (isWanted && request) left = Math.max(left - 1, -ALLOWANCE.perSecond);
  else if (request?.unrecorded && !skipped++) after(reportSkipped, REPORT_MS).unref?.();
  return isWanted;
}
