import type { ReactElement } from 'react';
import { messageOf } from '../../packages/core/src/index.ts';
import { copyText } from '../../packages/panel/src/views/index.ts';
import { Controls } from '../controls/controls.tsx';
import { Editor } from '../editor/editor.tsx';
import { editCode, keepAsDraft } from '../navigation.ts';
import { run, stop } from '../runner/actions.ts';
import { SCENARIOS } from '../scenarios/index.ts';
import { complain, useApp } from '../state.ts';
import { encodeCode } from '../storage/share-link.ts';
import { Console } from './console.tsx';
import { toggleCure } from './cure.ts';
import { RunButtons } from './run-buttons.tsx';

async function share(): Promise<void> {
  const { page, code } = useApp.getState();
  const link = `${location.href.split('#')[0]}#/${page}?code=${await encodeCode(code)}`;
  const copied = await copyText(link);
  useApp.setState({
    notice: {
      text: copied
        ? 'Link copied. The code is in the link itself, and is sent to no server.'
        : `Copy this link: ${link}`,
    },
  });
}

export function Workbench({ page }: { page: keyof typeof SCENARIOS }): ReactElement {
  const { hint, cure, code: original } = SCENARIOS[page];
  const origin = useApp((state) => state.origin);
  const status = useApp((state) => state.status);
  const alive = useApp((state) => state.alive);
  const edited = useApp(({ code }) => code !== original);
  const health = useApp(
    ({ code }) =>
      cure && (code.includes(cure.sick) ? 'sick' : code.includes(cure.cured) ? 'cured' : undefined),
  );

  function reset(): void {
    editCode(original);
    void run();
  }

  return (
    <>
      {origin === 'link' ? (
        <div className="banner warn">
          <span>This code came in a link. Read it before you run it. Your own draft is untouched.</span>
          <button type="button" onClick={keepAsDraft}>
            Keep as my draft
          </button>
        </div>
      ) : (
        <p className="hint">{hint}</p>
      )}
      <div className="bar">
        <RunButtons status={status} canStop={alive} onRun={() => void run()} onStop={stop} />
        {/* It runs the code, which for a link only Run may do. */}
        {cure && health && origin !== 'link' && (
          <button
            type="button"
            className={health === 'sick' ? 'cure' : undefined}
            onClick={() => void toggleCure(cure)}
          >
            {health === 'sick' ? cure.label : cure.undoLabel}
          </button>
        )}
        <button
          type="button"
          disabled={!edited || origin === 'link'}
          title="Back to the scenario’s own code. Undo in the editor brings yours back."
          onClick={reset}
        >
          Reset
        </button>
        <button type="button" onClick={() => void share().catch((error) => complain(messageOf(error)))}>
          Share
        </button>
      </div>
      <Editor key={`${page} ${origin}`} />
      <Controls page={page} />
      <Console />
    </>
  );
}
