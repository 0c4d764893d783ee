import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

/** Drawn from the panel's colours, so that it follows light and dark with them. */
export const theme: Extension = [
  EditorView.theme({
    '&': { height: '100%', color: 'var(--text)', fontSize: '12px' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
    '.cm-content': { padding: '8px 0' },
    '.cm-cursor': { borderLeftColor: 'var(--text)' },
    '.cm-gutters': { color: 'var(--muted)', backgroundColor: 'var(--bg)', border: 'none' },
    '.cm-activeLine': { backgroundColor: '#8492a614' },
    '.cm-activeLineGutter': { color: 'var(--text)', backgroundColor: 'transparent' },
    '.cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground': {
      background: '#4b7bec44',
    },
    '.cm-selectionMatch': { backgroundColor: '#4b7bec22' },
    '.cm-line.cm-failing': { backgroundColor: '#e5484d18' },
    '.cm-line.cm-failing.cm-activeLine': { backgroundColor: '#e5484d28' },
    '.cm-lint-marker': { width: '9px', height: '9px', margin: '3px 0 0 4px' },
    '.cm-tooltip, .cm-panels': {
      color: 'var(--text)',
      backgroundColor: 'var(--surface)',
      border: '1px solid var(--line-strong)',
    },
    '.cm-tooltip-autocomplete > ul > li[aria-selected]': {
      color: 'var(--text)',
      backgroundColor: 'var(--accent-soft)',
    },
    '.cm-button, .cm-textfield, .cm-foldPlaceholder': { color: 'inherit', background: 'var(--bg)' },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, color: 'var(--purple)' },
      { tag: [tags.string, tags.regexp], color: 'var(--good)' },
      { tag: [tags.number, tags.bool, tags.null, tags.typeName, tags.className], color: 'var(--warn)' },
      {
        tag: [
          tags.function(tags.variableName),
          tags.function(tags.propertyName),
          tags.function(tags.definition(tags.variableName)),
        ],
        color: 'var(--accent)',
      },
      { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
    ]),
  ),
];
