import type { Activity, HoldfastEvent, Query, Violation } from '../../core/src/index.ts';

/** Equal violations, counted together. */
export interface Failure {
  key: string;
  /** The latest of them. */
  violation: Violation;
  count: number;
  /** Absent for a failure of one moment, such as a bad argument. */
  state?: 'broken' | 'recovered';
}

const LOG_LIMITS = { failures: 2000, queries: 2000, timelineEntries: 200, timelines: 200, notices: 20 };

function dropOldest(map: Map<string, unknown>, limit: number, onDrop: (key: string) => void): void {
  // A tenth at a time: finding a Map's first key slows down with every deletion before it.
  if (map.size > limit) for (const key of [...map.keys()].slice(0, limit / 10)) onDrop(key);
}

/** The events so far, within fixed limits. Entries are replaced, never changed, so views can compare them. */
export class Log {
  readonly failures = new Map<string, Failure>();
  readonly timelines = new Map<string, Activity[]>();
  queries: Query[] = [];
  notices: string[] = [];
  dropped = { failures: 0, queries: 0 };
  /** Goes up when the state behind the events may have changed. */
  revision = 0;
  readonly listeners = new Set<(event?: HoldfastEvent) => void>();
  /** For each failure that still stands, its key by its id. */
  private readonly standing = new Map<string, string>();

  add(event: HoldfastEvent): void {
    if (event.type === 'violation') this.addViolation(event.violation, event.lasting);
    else if (event.type === 'repeat') this.change(event.id, ({ count }) => ({ count: count + 1 }));
    else if (event.type === 'recovered') this.recover(event.violation.id);
    else if (event.type === 'activity') this.addActivity(event.activity);
    else if (event.type === 'notice')
      this.notices = [...new Set([...this.notices, event.message])].slice(-LOG_LIMITS.notices);
    else if (event.type === 'query' && this.queries.push(event.query) > LOG_LIMITS.queries) {
      this.dropped.queries += this.queries.splice(0, LOG_LIMITS.queries / 10).length;
    }
    if (event.type !== 'query' && (event.type !== 'violation' || event.lasting)) this.revision++;
    this.tell(event);
  }

  /** Empties the lists. Failures that still stand stay, since nothing would bring them back. */
  clear(what: 'failures' | 'queries'): void {
    if (what === 'queries') this.queries = [];
    else {
      this.notices = [];
      for (const [key, { state }] of this.failures) if (state !== 'broken') this.failures.delete(key);
    }
    this.dropped[what] = 0;
    this.tell();
  }

  /** Removes all that is known of an object or database that has been replaced. */
  forget(subjectId: string): void {
    for (const [key, { violation }] of this.failures)
      if (violation.subjectId === subjectId) this.failures.delete(key);
    this.timelines.delete(subjectId);
    this.tell();
  }

  private tell(event?: HoldfastEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  private addViolation(violation: Violation, lasting: boolean | undefined): void {
    const { kind, subject, subjectId, message, location, id } = violation;
    const key = [kind, subjectId ?? subject, message, location?.file.split('?')[0], location?.line].join(
      '\n',
    );
    const count = (this.failures.get(key)?.count ?? 0) + violation.count;
    this.failures.set(key, { key, violation, count, state: lasting ? 'broken' : undefined });
    if (lasting) this.standing.set(id, key);
    dropOldest(this.failures, LOG_LIMITS.failures, (oldest) => {
      this.dropped.failures += this.failures.get(oldest)!.count;
      this.failures.delete(oldest);
    });
    dropOldest(this.standing, 2 * LOG_LIMITS.failures, (oldest) => this.standing.delete(oldest));
  }

  private change(id: string, changes: (failure: Failure) => Partial<Failure>): void {
    const failure = this.failures.get(this.standing.get(id) ?? '');
    if (failure) this.failures.set(failure.key, { ...failure, ...changes(failure) });
  }

  private recover(id: string): void {
    this.change(id, ({ violation, state }) => ({ state: violation.id === id ? 'recovered' : state }));
    this.standing.delete(id);
  }

  private addActivity(activity: Activity): void {
    const timeline = this.timelines.get(activity.subjectId) ?? [];
    this.timelines.set(activity.subjectId, [...timeline.slice(1 - LOG_LIMITS.timelineEntries), activity]);
    dropOldest(this.timelines, LOG_LIMITS.timelines, (oldest) => this.timelines.delete(oldest));
  }
}
