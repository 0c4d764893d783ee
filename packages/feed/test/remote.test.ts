import { expect, test } from 'vitest';
import { Log, savedInspector } from '../src/index.ts';
import { eventsOf, Outbox, Sources } from '../src/remote/index.ts';

const violation = (id, more) => ({
  id,
  kind: 'invariant',
  message: id,
  subject: 'x',
  count: 1,
  time: 10,
  ...more,
});
const query = (id) => ({ type: 'query', query: { id, sql: 'select 1', bindings: [], time: 10 } });

test('an outbox whose other end is full stays bounded, drops history first, and says how much', () => {
  let isFull = true;
  const sent = [];
  const outbox = new Outbox({ send: ({ batch }) => sent.push(...batch), isFull: () => isFull });
  outbox.add({ type: 'recovered', violation: violation('old') });
  for (let index = 0; index < 20_000; index++) {
    outbox.add(query(`${index}`));
    if (index % 2) outbox.add({ type: 'violation', violation: violation(`${index}`) });
  }
  isFull = false;
  outbox.flush();
  const count = (type) => sent.filter((event) => event.type === type).length;
  expect(sent.length).toBeLessThanOrEqual(4001);
  expect(sent[0]).toEqual({
    type: 'dropped',
    queries: 20_000 - count('query'),
    failures: 10_000 - count('violation'),
  });
  expect([count('recovered'), sent.at(-1).violation.id]).toEqual([1, '19999']);
});

test('a source that never answers holds up no other', async () => {
  const sources = new Sources(new Log());
  let asked = 0;
  sources.add({ ...savedInspector([]), subjects: () => new Promise(() => asked++) });
  const page = { entries: [], total: 7 };
  sources.add(savedInspector([{ info: { id: 'a' }, tree: [[[], page]] }]));
  expect(await sources.feed.inspector.children('a', [], 10)).toEqual(page);
  expect([await sources.feed.inspector.subjects(), asked]).toEqual([[{ id: 'a' }], 1]);
});

test('a late panel gets the same log, or what has happened since a time and what still stands', () => {
  const log = new Log();
  for (const id of ['1', '2', '3'])
    log.add({ type: 'violation', violation: violation('arg', { request: { id, name: id } }) });
  for (const id of ['broken', 'mended'])
    log.add({ type: 'violation', violation: violation(id), lasting: true });
  log.add({ type: 'recovered', violation: violation('mended') });
  log.add(query('q'));
  function copy(since) {
    const other = new Log();
    eventsOf(log, since).forEach((event) => other.add(event));
    return other;
  }
  expect([copy(0).failures, copy(0).queries]).toEqual([log.failures, log.queries]);
  expect([[...copy(11).failures.values()].map((failure) => failure.violation.id), copy(11).queries]).toEqual([
    ['broken'],
    [],
  ]);
});
