import { indentWithTab } from '@codemirror/commands';
import type { Extension } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { basicSetup } from 'codemirror';
import { theme } from './theme.ts';

/** What the editors of code and of SQL have in common. */
export const editorBasics = (label: string): Extension => [
  basicSetup,
  keymap.of([indentWithTab]),
  theme,
  EditorView.contentAttributes.of({
    'aria-label': label,
    'aria-description': 'Press Escape, then Tab, to leave the editor.',
    tabindex: '0',
  }),
];
