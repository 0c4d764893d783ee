import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import { compileFunction, runInNewContext, runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { watch } from 'holdfast';
import 'holdfast/internal/trace';
import { sourceAsWritten } from '../../core/src/index.ts';
import { traceSource } from '../src/index.ts';
import { program } from './programs.ts';

const traced = (code, file = 'program.js') =>
  traceSource(code, { file, loadRuntime: false, keepFrames: true })?.code ?? code;

/** Each evaluates code, watches what it will of the world, and gives the function that takes one step. */
const settings = {
  'where Holdfast is not loaded': [runInNewContext, (_, steps) => () => steps.next(1)],
  'with another object watched': [runInThisContext, (_, steps) => (watch({}), () => steps.next(1))],
  'with its state watched': [runInThisContext, ({ s }, steps) => (watch({ s }), () => steps.next(1))],
  'inside the calls of an object whose rule they break': [
    runInThisContext,
    ({ s }, steps) => {
      const shape = () => inspect([s.n, s.list, s.inner, s.map, s.set]);
      let last = shape();
      const step = () => void ((last = shape()), (stepper.promise = steps.next(1)));
      const unchanged = () => {
        if (shape() !== last) throw new Error(shape());
      };
      const stepper = watch(
        { step },
        { inPlace: true, mode: 'report', state: () => s, invariants: { unchanged } },
      );
      return () => (stepper.step(), stepper.promise);
    },
    // A violation shows what changed, traced or not, and so looks into a proxy among those values.
    /getPrototypeOf|ownKeys|getOwnPropertyDescriptor|get (Symbol|keys|length|constructor)/,
  ],
};

async function outcome(code, [evaluate, prepare, ignored]) {
  const world = evaluate(code)();
  const show = (...values) => world.log.push(inspect(values, { depth: 4, showProxy: true }));
  const step = prepare(world, world.main.run(show));
  world.log.length = 0;
  while (!(await step()).done) world.log.push('paused');
  show(world.s);
  // Watching looks for Vue's objects, traced or not.
  const seen = world.log.filter((line) => !/__v_|brand/.test(line) && !ignored?.test(line));
  return seen.map((line) => line.replace(/\/\*<~\*\/.*?\/\*([^*]*)~>\*\//g, '$1'));
}

describe.each(Object.entries(settings))('%s', (_, setting) => {
  test('a traced program gives the same results, errors and order of effects', async () => {
    await fc.assert(
      fc.asyncProperty(program, async (code) => {
        const untraced = await outcome(code, [
          setting[0],
          settings['where Holdfast is not loaded'][1],
          setting[2],
        ]);
        expect(await outcome(traced(code), setting)).toEqual(untraced);
      }),
      { seed: 14, numRuns: Number(process.env.HOLDFAST_RUNS ?? 250) },
    );
  }, 600_000);
});

test('lines stay where they were, and the source can be had back', () => {
  fc.assert(
    fc.property(program, (code) => {
      const output = traced(code);
      expect(output.split('\n')).toHaveLength(code.split('\n').length);
      expect(sourceAsWritten(runInThisContext(output)).replaceAll('/ s', '/s')).toBe(
        code.slice(1, -1).replaceAll('/ s', '/s'),
      );
    }),
    { seed: 15, numRuns: 100 },
  );
});

test.each([
  [
    'a write that fails silently',
    'const o = Object.freeze({ n: 1 }); o.n = 2; o.n++; return [o.n, delete o.n];',
  ],
  ['an undeclared variable', 'leaked = 1; leaked++; const value = leaked; delete leaked; return value;'],
  ['with', 'const o = { n: 1, list: [] }; with (o) { n++; list.push(n); } return o;'],
  [
    'arguments',
    'return (function (a) { (() => (a = 5))(); arguments[1] = 2; return [...arguments]; })(1, 1);',
  ],
  ['a directive', 'return (function () { "use strict"\n const o = {}; o.n = this; return o; })();'],
  [
    'shadowed built-ins',
    'const Reflect = 1, Object = 2, TypeError = 3, o = { l: [] }; o.l.push(1); return o;',
  ],
  [
    'a variable that is not set up',
    'const f = () => (late = 1); try { f(); } catch (e) { return e.message; } let late;',
  ],
  [
    'its own globalThis',
    'const globalThis = {}, TypeError = 1; globalThis.l = []; globalThis.l.push(1); try { globalThis.l.add(1); } catch (e) { return [globalThis, e.name, e.message]; }',
  ],
  ['its own __hf', 'const __hf = { n: 1 }; __hf.n++; return __hf;'],
  [
    'an optional chain in a field and in a default value',
    'class A { static s; n = A.s?.add(String(1)).size; } return [new A().n, ((q, t = q?.set(1, String(2)).size) => t)()];',
  ],
  [
    'arguments and keys that ?. skips',
    'const none = undefined; none?.push(late); none?.add(none.a, late); delete none?.[late]; none?.[late].push(...[late]); return 1; let late;',
  ],
  [
    'the names of frames',
    `const o = { p: {} }, names = [], note = () => names.push(new Error().stack.split('\\n')[2].includes('_hf'));
     o.p.a = function () { note(); }; o.b = [String(1), () => note()][1]; o.c = Boolean(1) ? () => note() : null;
     const l = { items: [] }; const n = l.items.push(() => note());
     (0, o.p.a)(); (0, o.b)(); (0, o.c)(); (0, l.items[0])(); return [n, names];`,
  ],
  [
    'new',
    'class A { n = 1; } try { return [new A, new A().n, new A().run()]; } catch (e) { return e.message; }',
  ],
  [
    "a method's frame",
    'const o = { p: { add: () => new Error().stack } };\nreturn o\n.p\n.add().split("\\n")[2].match(/:\\d+:/)[0];',
  ],
])('sloppy mode: %s', (_, body) => {
  const code = `(function () {${body}})`;
  const run = watch({ run: (text) => runInThisContext(text)() }, { inPlace: true }).run;
  expect(run(traced(code))).toEqual(run(code));
});

test('a function whose source is sent elsewhere still runs', () => {
  const file =
    'let calls = 0; ({ sent(state = { l: [] }, n = state.l.push(1)) { state.n = n; state.l.push(2); return state; }, arrow: (o) => o.l.pop() })';
  const { sent, arrow } = runInThisContext(traced(file));
  expect(String(sent)).toContain('__hf');
  expect(runInNewContext(`({${sent}}).sent()`)).toEqual({ l: [1, 2], n: 1 });
  expect(runInNewContext(`(${arrow})({ l: [4] })`)).toBe(4);
});

test('a function that writes an outer variable still runs elsewhere while something is watched', () => {
  const add = runInThisContext(
    traced('(() => { let total = 0; return function add(n) { return (total += n); }; })()'),
  );
  const sent = new Function(`let total = 10; return (${add})(1);`);
  expect([sent(), watch({ sent }, { inPlace: true }).sent()]).toEqual([11, 11]);
});

test('the runtime is required by the file’s own require, once that exists', () => {
  const code =
    'const require = createRequire(); require("holdfast"); (function (require) { require("holdfast"); })(() => {});';
  const required = [];
  const createRequire = () => (name) => required.push(name);
  runInNewContext(traceSource(code, { file: 'a.mjs', loadRuntime: true }).code, { createRequire });
  expect(required).toEqual(['holdfast/internal/trace', 'holdfast']);
});

test.each([
  'function take(o) {\n  assert(o.n > 0);\n  o.n--;\n}',
  'function take(o) { o.m = 1; assert.ok(o.n > 0); o.n--; }',
  'const { ok } = assert; class A {} function take(o) { new A(); ok(o.n > 0, undefined); }',
  'const take = (o) => (o.m = assert(o.n > 0));',
  'let limit = 0; const { invariants: { take } } = { invariants: { take(o) {\n  assert(o.n > limit);\n} } };',
])('node:assert quotes its expression: %j', (source) => {
  const code = `const assert = require('node:assert');\n${source}\ntake({ n: 0 });`;
  const filename = join(mkdtempSync(join(tmpdir(), 'holdfast-')), 'program.cjs');
  onTestFinished(() => rmSync(dirname(filename), { recursive: true }));
  writeFileSync(filename, code);
  const run = () => compileFunction(traced(code), ['require'], { filename })(createRequire(filename));
  expect(run).toThrow(/falsy value:\s+(assert|assert\.ok|ok)\(o\.n > (0|limit)/);
});

test('TypeScript and JSX are traced as they are, and what tools look for is left alone', () => {
  const output = traced(
    'const f = <T,>(o: { n?: T }, l: T[]) => { (o.n as any) = l.pop()!; o!.n = <b>{o.n = 1}</b>; };',
    'a.tsx',
  );
  expect(output.match(/__hf\.(set|call)/g)).toHaveLength(4);
  const untouched =
    'module.exports = {}; exports.a = 1; Object.defineProperty(exports, "b", {}); process.env.A = 1; f.prototype.a = 1;';
  expect(traced(untouched)).toBe(untouched);
  expect(traced('#!/usr/bin/env node\n"use client";\nconst o = {}; o.n = 1;')).toMatch(
    /^#!.*\n"use client";\n/,
  );
});
