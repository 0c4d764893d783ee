import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { watch } from 'holdfast';
import 'holdfast/internal/trace';
import { LIBRARIES, libraryWork } from '../../../bench/library-work.js';
import { heard } from '../../../tools/test-setup.ts';
import { traceSource } from '../src/index.ts';

const digest = (output) => createHash('sha256').update(JSON.stringify(output)).digest('hex');

test.each(LIBRARIES)('%s, traced whole, gives the same output', (name) => {
  let hooks = 0;
  const work = libraryWork(name, (code, file) => {
    const traced = traceSource(code, { file, loadRuntime: false })?.code ?? code;
    hooks += traced.split('__hf.').length - 1;
    return traced;
  });
  const expected = digest(libraryWork(name, (code) => code)());
  expect(hooks).toBeGreaterThan(300);
  const recording = watch({ work }, { inPlace: true });
  expect([digest(work()), digest(recording.work())]).toEqual([expected, expected]);
});

test('Yjs, traced whole, gives the same output with its classes watched under rules that fail', () => {
  const even = (type) => (type._length + type._map.size) % 2 === 0;
  const trace = (code, file) => traceSource(code, { file, loadRuntime: false })?.code ?? code;
  const work = libraryWork('Yjs', trace, ({ Text, Map }) =>
    [Text, Map].forEach((type) => watch(type, { inPlace: true, mode: 'report', invariants: { even } })),
  );
  expect(digest(work())).toBe(digest(libraryWork('Yjs', (code) => code)()));
  expect(heard.length).toBeGreaterThan(100);
});
