import { effect, signal } from '@preact/signals-core';
import { autorun, observable } from 'mobx';
import { describe, expect, test, vi } from 'vitest';
import { reactive, ref, watchEffect } from 'vue';
import { configure, watch } from 'holdfast';
import { heard } from '../../../tools/test-setup.ts';
import { record } from '../../core/src/index.ts';

const vueEffect = (run) => watchEffect(run, { flush: 'sync' });
const plainForm = () => ({
  title: '',
  set(title) {
    this.title = title;
  },
});
const boxedForm = (box) => ({
  box,
  get title() {
    return box.value;
  },
  set: (title) => void (box.value = title),
});

describe.each([false, true])('inPlace: %s', (inPlace) => {
  test.each([
    ["Vue's reactive", () => reactive(plainForm()), vueEffect],
    ["Vue's ref", () => boxedForm(ref('')), vueEffect],
    ['MobX', () => observable(plainForm()), autorun],
    ["Preact's signals", () => boxedForm(signal('')), effect],
  ])('%s: what Holdfast reads is no dependency of the calling effect', (_, create, runEffect) => {
    const stop = record(() => {});
    const form = watch(create(), {
      inPlace,
      mode: 'report',
      invariants: { short: ({ title }) => title.length < 20 },
    });
    const list = reactive([1]);
    const writer = vi.fn(() => form.set('default', list));
    const seen = [];
    runEffect(writer);
    runEffect(() => void seen.push(form.title));
    form.set('typed by user');
    list.push(2);
    stop();
    expect([writer.mock.calls.length, seen]).toEqual([1, ['default', 'typed by user']]);
    form.set('x'.repeat(20));
    expect(heard).toMatchObject([{ rule: 'short' }]);
    form.set('again');
    expect(seen.at(-1)).toBe('again');
  });
});

test('any other library is paused by the function that is configured', () => {
  let tracking = true;
  const tracked = [];
  configure({
    untracked(run) {
      const outer = tracking;
      tracking = false;
      run();
      tracking = outer;
    },
  });
  watch({ touch() {} }, { invariants: { reads: () => void tracked.push(tracking) } }).touch();
  expect(new Set(tracked)).toEqual(new Set([false]));
});
