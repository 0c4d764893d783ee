import type { HoldfastEvent } from '../../../core/src/index.ts';
import type { Failure, Log } from '../log.ts';

function eventsOfFailure({ violation, count, state, requests = [] }: Failure): HoldfastEvent[] {
  const earlier = requests.filter(({ id }) => id !== violation.request?.id);
  const lasting = !!state;
  return [
    ...earlier.map((request) => ({ ...violation, request, count: 1 })),
    { ...violation, count: count - earlier.length },
  ]
    .map((one): HoldfastEvent => ({ type: 'violation', violation: one, lasting }))
    .concat(state === 'recovered' ? [{ type: 'recovered', violation }] : []);
}

/** The events that give another log what this one has had since a time, and every failure that still stands. */
export function eventsOf(log: Log, since: number): HoldfastEvent[] {
  const failures = [...log.failures.values()];
  return [
    ...(since ? [] : [{ type: 'dropped' as const, ...log.dropped }]),
    ...log.notices.map((message) => ({ type: 'notice' as const, message })),
    ...[...log.timelines.values()].flat().map((activity) => ({ type: 'activity' as const, activity })),
    ...log.queries.filter(({ time }) => time >= since).map((query) => ({ type: 'query' as const, query })),
    ...failures
      .filter(({ state, violation }) => state === 'broken' || violation.time >= since)
      .flatMap(eventsOfFailure),
  ];
}
