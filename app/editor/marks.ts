import { setDiagnostics, setDiagnosticsEffect, type Diagnostic } from '@codemirror/lint';
import { StateField } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';
import { previewText } from '../../packages/core/src/index.ts';
import { SCENARIO_FILE } from '../runner/messages.ts';
import { useApp, type AppState } from '../state.ts';

const MAX_MESSAGES_PER_LINE = 5;
const tint = Decoration.line({ class: 'cm-failing' });

/** Tints each line that has a diagnostic. */
export const failingLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lines, transaction) {
    const effect = transaction.effects.find((candidate) => candidate.is(setDiagnosticsEffect));
    if (!effect) return lines.map(transaction.changes);
    return Decoration.set(
      effect.value.map(({ from }) => tint.range(transaction.newDoc.lineAt(from).from)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

function messagesByLine({ feed, lines }: AppState): Map<number, Set<string>> {
  const byLine = new Map<number, Set<string>>();
  const add = (line: number, message: string): void => {
    const messages = byLine.get(line) ?? new Set();
    if (messages.size < MAX_MESSAGES_PER_LINE) byLine.set(line, messages.add(message));
  };
  for (const { state, violation } of feed.log.failures.values()) {
    if (state === 'recovered') continue;
    if (violation.location?.file === SCENARIO_FILE) add(violation.location.line, violation.message);
    const writes = {
      Changed: violation.changes,
      'Possibly at fault, having changed': violation.possibleWrites,
    };
    for (const [verb, list = []] of Object.entries(writes)) {
      for (const { location, path, before, after } of list) {
        const change = `${path} from ${previewText(before)} to ${previewText(after)}`;
        if (location?.file === SCENARIO_FILE) add(location.line, `${verb} ${change}: ${violation.message}`);
      }
    }
  }
  for (const { level, line, text } of lines)
    if (level === 'error' && line && !byLine.has(line)) add(line, text);
  return byLine;
}

/** Keeps the editor's marks in step with the current run. Returns how to stop. */
export function followFailures(view: EditorView): () => void {
  let frame = 0;
  let shown = '[]';

  function mark(): void {
    frame = 0;
    const app = useApp.getState();
    // After an edit the run's line numbers no longer fit. The marks already made move with the text.
    if (app.ranCode !== undefined && app.ranCode !== app.code) return;
    const { doc } = view.state;
    const diagnostics = [...messagesByLine(app)].map(([number, messages]): Diagnostic => {
      const { from, to, text } = doc.line(Math.min(number, doc.lines));
      return {
        from: from + Math.max(0, text.search(/\S/)),
        to,
        severity: 'error',
        message: [...messages].join('\n'),
      };
    });
    if (shown !== (shown = JSON.stringify(diagnostics)))
      view.dispatch(setDiagnostics(view.state, diagnostics));
  }

  const schedule = (): void => void (frame ||= requestAnimationFrame(mark));
  useApp.getState().feed.log.listeners.add(schedule);
  const unsubscribe = useApp.subscribe((state, before) => {
    before.feed.log.listeners.delete(schedule);
    state.feed.log.listeners.add(schedule);
    schedule();
  });
  schedule();
  return () => {
    unsubscribe();
    useApp.getState().feed.log.listeners.delete(schedule);
    cancelAnimationFrame(frame);
  };
}
