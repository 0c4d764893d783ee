import { javascript, javascriptLanguage } from '@codemirror/lang-javascript';
import { lintGutter } from '@codemirror/lint';
import { EditorView } from '@codemirror/view';
import { useEffect, useRef, type ReactElement } from 'react';
import { editCode } from '../navigation.ts';
import { useApp } from '../state.ts';
import { editorBasics } from './basics.ts';
import { completeHoldfast } from './completions.ts';
import { followFailures, failingLines } from './marks.ts';

/** Replaces only what differs, so that the cursor and the scroll position stay. */
function replaceCode(view: EditorView, code: string): void {
  const old = view.state.doc.toString();
  if (old === code) return;
  let [start, end] = [0, 0];
  while (start < old.length && old[start] === code[start]) start++;
  while (end < Math.min(old.length, code.length) - start && old.at(-1 - end) === code.at(-1 - end)) end++;
  view.dispatch({
    changes: { from: start, to: old.length - end, insert: code.slice(start, code.length - end) },
  });
}

function jump(view: EditorView, { line, focus }: { line: number; focus: boolean }): void {
  const { from, text } = view.state.doc.line(Math.min(line, view.state.doc.lines));
  const anchor = from + Math.max(0, text.search(/\S/));
  view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
  if (focus) view.focus();
}

export function Editor(): ReactElement {
  const element = useRef<HTMLDivElement>(null);

  useEffect(() => {
    const view = new EditorView({
      parent: element.current!,
      doc: useApp.getState().code,
      extensions: [
        lintGutter(),
        editorBasics('Code'),
        javascript({ typescript: true }),
        javascriptLanguage.data.of({ autocomplete: completeHoldfast }),
        failingLines,
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged && state.doc.toString() !== useApp.getState().code) editCode(state.doc.toString());
        }),
      ],
    });
    const stopMarking = followFailures(view);
    const { page, origin } = useApp.getState();
    const unsubscribe = useApp.subscribe((state, before) => {
      // Another page's code goes to a new editor, with an undo history of its own.
      if (state.page !== page || state.origin !== origin) return;
      if (state.code !== before.code) replaceCode(view, state.code);
      if (state.jump && state.jump !== before.jump) jump(view, state.jump);
    });
    return () => {
      unsubscribe();
      stopMarking();
      view.destroy();
    };
  }, []);

  return <div ref={element} className="editor" />;
}
