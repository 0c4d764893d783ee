import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assert, configure, onViolation } from 'holdfast';
import { heard, takeWarnings } from '../../../tools/test-setup.ts';
import { framesOf, preview, print } from '../src/index.ts';

describe('print', () => {
  test('what it calls exact evaluates to an equal value', () => {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withUnicodeString: true,
    });
    fc.assert(
      fc.property(anything, (value) => {
        const { text, exact } = print(value, { depth: 50, items: 1000, characters: 1e6 });
        fc.pre(exact);
        expect(new Function(`return (${text})`)()).toEqual(value);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('is bounded, fires no getter and never throws', () => {
    const cycle = { list: new Array(1e6).fill('x'), big: 'y'.repeat(1e8) };
    cycle.self = cycle;
    expect(print(cycle).text.length).toBeLessThan(700);
    expect(
      print({
        get boom() {
          throw new Error('fired');
        },
      }).text,
    ).toBe('{ boom: [getter] }');
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    expect(print([proxy, Symbol('s'), 1n]).text).toBe('[[unreadable], Symbol(s), 1n]');
  });

  test('masks secrets, by a list that can be changed', () => {
    expect(print({ accessToken: 'a', API_KEY: 'b', m: new Map([['password', 'c']]) }).text).not.toMatch(
      /"[abc]"/,
    );
    configure({ secretKeys: ['pin'] });
    expect(print({ pin: 1, token: 2 }).text).toBe('{ pin: [masked], token: 2 }');
  });

  test('previews keep what JSON can hold', () => {
    expect([100, null, 'a', NaN, 1n].map((value) => preview(value))).toEqual([
      100,
      null,
      'a',
      { text: 'NaN' },
      { text: '1n' },
    ]);
  });
});

test('stacks of V8 and of Firefox are read, odd paths included', () => {
  const stack = [
    'Error',
    '    at Object.add [as put] (C:\\My (old)\\a.js:1:2)',
    '    at async http://h:80/@fs/b.js?t=1:3:4',
    '    at Array.map (<anonymous>)',
    'run@http://h/c.js:5:6',
  ];
  expect(framesOf({ stack: stack.join('\n') })).toEqual([
    { name: 'add', file: 'C:\\My (old)\\a.js', line: 1, column: 2 },
    { name: '', file: 'http://h:80/@fs/b.js?t=1', line: 3, column: 4 },
    { name: 'run', file: 'http://h/c.js', line: 5, column: 6 },
  ]);
});

test('a listener that throws harms nobody, and unsubscribing works', () => {
  const stop = onViolation(() => {
    throw new Error('bad listener');
  });
  const later = [];
  const stopLater = onViolation((violation) => later.push(violation));
  expect(() => assert(false, 'first')).toThrow('first');
  stop();
  stopLater();
  expect(() => assert(false, 'second')).toThrow('second');
  expect(later.map(({ message }) => message)).toEqual(['first']);
  expect(structuredClone(heard)).toEqual(heard);
  expect(takeWarnings()).toEqual([expect.stringContaining('bad listener')]);
});

test('configure refuses what it does not know', () => {
  expect(() => configure({ mode: 'warn' })).toThrow("'throw' or 'report'");
  expect(() => configure({ mod: 'report' })).toThrow('unknown option "mod"');
});
