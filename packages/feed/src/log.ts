import type { Activity, HoldfastEvent, Query, ServerRequest, Violation } from '../../core/src/index.ts';

/** Equal violations, counted together. */
export interface Failure {
  key: string;
  /** The latest of them. */
  violation: Violation;
  count: number;
  /** Absent for a failure of one moment, such as a bad argument, and for one whose process has ended. */
  state?: 'broken' | 'recovered';
  /** The latest requests that caused it. */
  requests?: ServerRequest[];
}

const LOG_LIMITS = {
  failures: 2000,
  queries: 2000,
  timelineEntries: 200,
  timelines: 200,
  notices: 20,
  requests: 20,
};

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
    else if (event.type === 'repeat') this.repeat(event.id);
    else if (event.type === 'recovered') this.recover(event.violation.id);
    else if (event.type === 'activity') this.addActivity(event.activity);
    else if (event.type === 'ended') this.end(event.owner);
    else if (event.type === 'dropped') {
      this.dropped.failures += event.failures;
      this.dropped.queries += event.queries;
    } else if (event.type === 'notice')
      this.notices = [...new Set([...this.notices, event.message])].slice(-LOG_LIMITS.notices);
    else if (event.type === 'query' && this.queries.push(event.query) > LOG_LIMITS.queries) {
      this.dropped.queries += this.queries.splice(0, LOG_LIMITS.queries / 10).length;
    }
    if (event.type !== 'query' && (event.type !== 'violation' || event.lasting)) this.revision++;
    this.tell(event);
  }

  /** Tells the listeners of a change. */
  tell(event?: HoldfastEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  private addViolation(violation: Violation, lasting: boolean | undefined): void {
    const { kind, subject, subjectId, rule, message, location, id, source, request } = violation;
    const key = [
      kind,
      subjectId ?? subject,
      rule,
      source,
      message,
      location?.file.split('?')[0],
      location?.line,
    ].join('\n');
    const earlier = this.failures.get(key);
    const count = (earlier?.count ?? 0) + violation.count;
    const requests = request
      ? [...(earlier?.requests ?? []), request].slice(-LOG_LIMITS.requests)
      : earlier?.requests;
    this.failures.set(key, { key, violation, count, requests, state: lasting ? 'broken' : undefined });
    if (lasting) this.standing.set(id, key);
    dropOldest(this.failures, LOG_LIMITS.failures, (oldest) => {
      this.dropped.failures += this.failures.get(oldest)!.count;
      this.failures.delete(oldest);
    });
    dropOldest(this.standing, 2 * LOG_LIMITS.failures, (oldest) => this.standing.delete(oldest));
  }

  private repeat(id: string): void {
    const failure = this.failures.get(this.standing.get(id) ?? '');
    if (failure) this.failures.set(failure.key, { ...failure, count: failure.count + 1 });
  }

  /** Several violations may share an entry, which stays broken until the last of them has recovered. */
  private recover(id: string): void {
    const failure = this.failures.get(this.standing.get(id) ?? '');
    this.standing.delete(id);
    if (failure && ![...this.standing.values()].includes(failure.key))
      this.failures.set(failure.key, { ...failure, state: 'recovered' });
  }

  private end(owner: string): void {
    for (const [key, failure] of this.failures) {
      const { source, subjectId } = failure.violation;
      if (subjectId === owner) this.failures.delete(key);
      else if (source === owner && failure.state === 'broken')
        this.failures.set(key, { ...failure, state: undefined });
    }
    this.timelines.delete(owner);
  }

  private addActivity(activity: Activity): void {
    const timeline = this.timelines.get(activity.subjectId) ?? [];
    this.timelines.set(activity.subjectId, [...timeline.slice(1 - LOG_LIMITS.timelineEntries), activity]);
    dropOldest(this.timelines, LOG_LIMITS.timelines, (oldest) => this.timelines.delete(oldest));
  }
}
