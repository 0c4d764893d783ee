import { parseAst } from 'vite';
import { expect, test } from 'vitest';
import { stripAsserts } from '../src/strip-asserts.ts';

const HEAD = "import { assert, assert as check } from 'holdfast'; import * as all from 'holdfast';\n";
const strip = (body) =>
  stripAsserts(HEAD + body, parseAst(HEAD + body)).result?.code.slice(HEAD.length) ?? body;

test.each([
  ["assert(costly(), '😀');", 'void 0;'],
  [
    "'😀'; check(a); all.assert(b); if (x) assert(c); else f(() => assert(assert(d)));",
    "'😀'; void 0; void 0; if (x) void 0; else f(() => void 0);",
  ],
  ['{ const assert = f; } assert(a);', '{ const assert = f; } void 0;'],
  ['function f({ assert: other }) { assert(a); }', 'function f({ assert: other }) { void 0; }'],
])('removes the calls in %s', (body, expected) => {
  expect(strip(body)).toBe(expected);
});

test.each([
  'console.assert(a); all.watch(b); list.forEach(assert);',
  'function f(assert) { assert(a); }',
  'const f = ({ x: [assert = g] }) => assert(a);',
  'function f() { assert(a); if (b) { var assert = g; } }',
  '{ assert(a); function assert() {} }',
  'try {} catch (assert) { assert(a); }',
  'for (const assert of list) assert(a);',
  'switch (a) { case 1: const assert = g; assert(b); }',
])('leaves %s', (body) => {
  expect(strip(body)).toBe(body);
});

test('notices a build that turns the checks on', () => {
  const code = `${HEAD}all.enableChecks();`;
  expect(stripAsserts(code, parseAst(code)).enablesChecks).toBe(true);
});
