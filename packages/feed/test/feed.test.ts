import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createViolation } from '../../core/src/index.ts';
import { Log, readReport, reportFeed } from '../src/index.ts';

// Saved by the panel in format 1. It must open, whole, for ever: never regenerate it.
const TEXT = readFileSync(new URL('report-format-1.json', import.meta.url), 'utf8');
const read = (content) => readReport(new Blob([content]));
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a saved report', () => {
  test('in format 1 opens whole', async () => {
    const { log, inspector, codeFrame } = reportFeed(await read(TEXT));
    const [{ violation }] = log.failures.values();
    const [{ id }] = await inspector.subjects();
    expect([violation.write.after, log.timelines.get(id).length]).toEqual([100, 9]);
    expect((await inspector.graph(id, {})).nodes.map(({ title }) => title)).toEqual(
      expect.arrayContaining(['HQ', 'Athens', 'missing']),
    );
    expect((await inspector.children(id, ['number 1'], 10)).entries).toContainEqual(
      expect.objectContaining({ label: 'parentId', text: '100' }),
    );
    expect((await codeFrame(violation.location)).lines).toContain('hq.parentId = 100;');
  });

  test.each([
    ['a byte-order mark', `\ufeff${TEXT}`],
    ['two of them', `\ufeff\ufeff${TEXT}`],
    ['CRLF', TEXT.replaceAll('\n', '\r\n')],
    ['UTF-16LE', utf16(`\ufeff${TEXT}`)],
    ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
    ['UTF-16 with no mark', utf16(TEXT)],
  ])('is the same with %s', async (_, content) => {
    expect(await read(content)).toEqual(JSON.parse(TEXT));
  });

  test('that is cut anywhere says so', async () => {
    for (let length = 1; length < TEXT.trim().length; length += 97)
      await expect(read(TEXT.slice(0, length))).rejects.toThrow('truncated');
  });

  test.each([
    ['is empty', ' \n'],
    ['not a Holdfast report', '{"name":"package"}'],
    ['not a Holdfast report', 'null'],
    ['not JSON', 'a,b\n1,2'],
    ['newer Holdfast (format 2', JSON.stringify({ format: 'holdfast-report', version: 2 })],
    ['damaged: the value at failures', JSON.stringify({ ...JSON.parse(TEXT), failures: 5 })],
    ['unknown encoding', Buffer.from(TEXT.replace('HQ', 'Hé'), 'latin1')],
  ])('that cannot open says: %s', async (message, content) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

test('the log is bounded, and accounts for every failure', () => {
  const log = new Log();
  for (let n = 0; n < 20_000; n++) {
    log.add({
      type: 'violation',
      lasting: true,
      violation: createViolation({ kind: 'data', subject: 's', message: `${n >> 1}` }),
    });
  }
  expect(log.failures.size).toBeLessThanOrEqual(2000);
  expect(log.dropped.failures + 2 * log.failures.size).toBe(20_000);
});

test('the log keeps two rules with one message apart, and an entry broken while any of its violations is', () => {
  const log = new Log();
  const violation = (id, rule) => ({ id, rule, kind: 'invariant', subject: 's', message: 'bad', count: 1 });
  const all = [violation('1', 'a'), violation('2', 'b'), violation('3', 'b')];
  for (const each of all) log.add({ type: 'violation', violation: each, lasting: true });
  const statesAfterRecovery = (index) => {
    log.add({ type: 'recovered', violation: all[index] });
    return [...log.failures.values()].map(({ state }) => state);
  };
  expect([0, 2, 1].map(statesAfterRecovery)).toEqual([
    ['recovered', 'broken'],
    ['recovered', 'broken'],
    ['recovered', 'recovered'],
  ]);
});
