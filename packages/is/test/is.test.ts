import { runInNewContext } from 'node:vm';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { configure, createIs, is, ViolationError, watch } from 'holdfast';
import defaultIs from 'holdfast/is';
import { heard, here, takeWarnings, thrownBy } from '../../../tools/test-setup.ts';

const quiet = createIs({ logLevel: 'OFF' });
const messageFor = (check, value) => (quiet.valid(check, [value]) ? undefined : heard.at(-1).message);

describe('valid', () => {
  function createUser() {
    // eslint-disable-next-line prefer-rest-params
    return is.valid(is.string, is.string, is.date, arguments);
  }

  test('warns, carries on, and names the function and its caller', () => {
    const [passed, line] = [createUser(1, 'Anderson', '1971-09-13'), here()];
    expect(passed).toBe(false);
    expect(takeWarnings()[1]).toBe(
      '[WARN] 1971-09-13 failed date check\nargument 3: expected a Date, got string "1971-09-13"',
    );
    expect(heard).toHaveLength(2);
    expect(heard[1]).toMatchObject({
      kind: 'argument',
      subject: 'createUser',
      blame: 'caller',
      location: { line },
    });
  });

  test("a watched method's caller is the user's line", () => {
    const users = watch({
      add(name) {
        quiet.valid(is.string, [name]);
      },
    });
    const [, line] = [users.add(1), here()];
    expect(heard[0]).toMatchObject({ subject: 'add', location: { line } });
  });

  test('throws at the first failure when told to, and instances are apart', () => {
    const { valid } = createIs({ throw: true });
    const error = thrownBy(() => valid(is.string, is.string, [1, 2]));
    expect(error).toBeInstanceOf(ViolationError);
    expect(heard).toEqual([error.violation]);
    expect(is.config.throw).toBe(false);
    expect(defaultIs).toBe(is);
  });

  test('a passing check does not touch the value', () => {
    const cycle = { big: 1n, toJSON: vi.fn() };
    cycle.self = cycle;
    expect(is.valid(is.object, [cycle])).toBe(true);
    expect(cycle.toJSON).not.toHaveBeenCalled();
  });

  test('misuse gets a clear error', () => {
    expect(() => is.valid(is.string)).toThrow('argument list last');
    expect(() => is.valid(is.string, 'abc')).toThrow('argument list last');
    expect(() => is.valid(is.strnig, ['a'])).toThrow(
      'check 1 must be a function or a Standard Schema, got undefined',
    );
    expect(() => is.objectWithProps({ a: undefined })).toThrow('"a"');
    expect(() => is.numberBetween(1)).toThrow('needs a number');
    expect(() => createIs({ logLevel: 'LOUD' })).toThrow('Unknown log level "LOUD"');
    const own = createIs();
    own.config = { logLevel: 'warn' };
    expect(() => own.valid(is.any, [1])).toThrow('Unknown log level');
  });
});

describe('messages', () => {
  test('give the position, path, expectation and value', () => {
    const check = is.objectWithProps({
      address: is.maybe(is.objectWithProps({ zip: is.stringBetween(5, 10) })),
    });
    expect(messageFor(check, { address: { zip: 90210 } })).toBe(
      '{"address":{"zip":90210}} failed objectWithProps check\nargument 1 at address.zip: expected a string of 5 to 10 characters, got number 90210',
    );
    expect(
      messageFor(is.arrayOf(is.objectWithProps({ 'a.b': is.integer })), [{ a: { b: 1 } }, {}]),
    ).toContain('at [1].a.b: expected an integer, got undefined');
  });

  test('are bounded for any value', () => {
    const cycle = {};
    cycle.self = cycle;
    const values = [
      cycle,
      1n,
      Symbol('s'),
      {
        get a() {
          throw new Error('no');
        },
      },
      'x'.repeat(1e8),
      Buffer.alloc(1e7),
      new Array(1e7),
    ];
    for (const value of values) expect(messageFor(is.date, value).length).toBeLessThan(2500);
  });

  test.each([
    ['ours', is.objectWithProps({ password: is.number })],
    ['zod', z.object({ password: z.number() })],
    ['valibot', v.object({ password: v.number() })],
    ['arktype', type({ password: '"other"' })],
  ])('mask secrets: %s', (_, check) => {
    expect(messageFor(check, { password: 'hunter2', auth: { Authorization: 'hunter2' } })).toContain(
      'at password',
    );
    expect(JSON.stringify(heard)).not.toContain('hunter2');
  });
});

describe('checks', () => {
  test.each([
    [is.integer, [1, -0], [1.5, '1', NaN]],
    [is.finite, [1.5], [NaN, Infinity]],
    [is.bigint, [1n], [1]],
    [is.bytes, [new Uint8Array(), Buffer.alloc(1)], [[], new Int8Array()]],
    [is.validDate, [new Date()], [new Date(NaN), 1]],
    [is.literal('a', NaN), ['a', NaN], ['b']],
    [is.matches(/a/g), ['a', 'a'], ['b', ['a']]],
    [is.instanceOf(Error), [new TypeError()], [{}]],
    [is.arrayOf(is.number), [[], [1]], [['1'], new Array(1), {}]],
    [is.maybe(is.integer), [null, undefined, 1], [0.5]],
    [is.allOf(is.integer, is.numberGT(0)), [1], [0, 0.5]],
    [is.stringShorterThan(2), ['🏴󠁧󠁢󠁳󠁣󠁴󠁿', '👩🏽‍🚀', '1️⃣', '\u200d'], ['ab', 'a\u200d\u200dbc']],
    [is.objectWithProps({ a: is.maybeNumber }), [null, undefined, {}, []], [5, 'a', true]],
  ])('%o', (check, good, bad) => {
    expect([...good, ...bad].map((value) => check(value))).toEqual([
      ...good.map(() => true),
      ...bad.map(() => false),
    ]);
  });

  test('accept values from another realm and through proxies', () => {
    const props = is.objectWithProps({ date: is.validDate, list: is.array, bytes: is.bytes });
    const source = '({ date: new Date(), list: [], bytes: new Uint8Array() })';
    expect(props(runInNewContext(source))).toBe(true);
    expect(props(watch(runInNewContext(source)))).toBe(true);
    expect(is.buffer(watch({ buffer: Buffer.alloc(1) }).buffer)).toBe(true);
  });

  test('describe themselves', () => {
    expect(is.stringBetween(1, 2).description).toEqual({ type: 'string', gte: 1, lte: 2 });
  });

  test('generate no code when that is switched off', () => {
    const spy = vi.spyOn(globalThis, 'Function');
    const heat = () =>
      Array.from({ length: 300 }, () => ({ a: 1 })).every(is.objectWithProps({ a: is.number }));
    configure({ generateCode: false });
    expect(heat()).toBe(true);
    expect(spy).not.toHaveBeenCalled();
    configure({ generateCode: true });
    expect(heat()).toBe(true);
    expect(spy).toHaveBeenCalledOnce();
    spy.mockRestore();
  });
});

describe('Standard Schema', () => {
  test.each([
    ['zod', z.object({ tags: z.array(z.string()) })],
    ['valibot', v.object({ tags: v.array(v.string()) })],
    ['arktype', type({ tags: 'string[]' })],
  ])('%s works wherever a check does', (name, schema) => {
    expect(quiet.valid(schema, [{ tags: [] }])).toBe(true);
    expect(messageFor(schema, { tags: [1] })).toMatch(
      new RegExp(`failed ${name} check\nargument 1 at tags\\[0\\]`),
    );
    expect(messageFor(is.objectWithProps({ post: is.oneOf(schema) }), { post: { tags: [1] } })).toContain(
      'at post.tags[0]',
    );
  });

  test('our checks are schemas', () => {
    const { validate } = is.objectWithProps({ a: is.number })['~standard'];
    expect(validate({ a: 1 })).toEqual({ value: { a: 1 } });
    expect(validate({})).toEqual({ issues: [{ path: ['a'], message: 'expected a number, got undefined' }] });
  });

  test('an async check never passes', () => {
    const schema = z.string().refine(async () => true);
    for (const check of [
      async () => true,
      schema,
      is.maybe(schema),
      is.oneOf(() => Promise.reject(new Error('x'))),
    ]) {
      expect(() => is.valid(check, ['a'])).toThrow('is async');
    }
  });
});
