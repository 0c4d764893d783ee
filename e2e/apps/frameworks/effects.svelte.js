/* global $state, $effect */
// In each library an effect sets a default, which breaks a rule, and then the user types. With ?plain nothing is watched.
import { onViolation, watch } from 'holdfast';
import { createComputed, createRoot } from 'solid-js';
import { createMutable } from 'solid-js/store';
import { flushSync } from 'svelte';
import { reactive, watchEffect } from 'vue';

class Draft {
  constructor() {
    this.form = $state({ title: 'first', tags: [] });
  }
}

const libraries = {
  Svelte: [() => new Draft().form, (run) => ($effect.root(() => { $effect(run); }), flushSync())], // prettier-ignore
  Solid: [() => createMutable({ title: 'first', tags: [] }), (run) => createRoot(() => createComputed(run))],
  Vue: [() => reactive({ title: 'first', tags: [] }), (run) => watchEffect(run, { flush: 'sync' })],
};

// Each assignment is a statement, since Svelte compiles one that is an expression into a read as well.
const writers = {
  'a method': (editor) => editor.rename(''),
  'a plain write'(_, form) {
    form.title = '';
  },
};

const rules = {
  'its argument': () => (editor) => editor.form.title !== '',
  'a closure': (form) => () => form.title !== '',
};

const results = {};
const failed = new Set();
onViolation(({ subject }) => failed.add(subject));

for (const [library, [create, effect]] of Object.entries(libraries)) {
  for (const [writer, write] of Object.entries(writers)) {
    for (const [rule, ruleOf] of Object.entries(rules)) {
      const name = `${library}, ${writer}, ${rule}`;
      const form = create();
      const editor = {
        form,
        rename(title) {
          form.title = title;
        },
      };
      if (location.search !== '?plain')
        watch(editor, { name, inPlace: true, mode: 'report', invariants: { titled: ruleOf(form) } });
      let runs = 0;
      effect(() => void (runs++, write(editor, form)));
      await Promise.resolve();
      editor.rename('typed');
      form.tags.push('new');
      form.note = 'a new key';
      flushSync();
      results[name] = [form.title, runs];
    }
  }
}

globalThis.outcome = { results, failed: [...failed] };
