import { useEffect, useRef, useState, type ReactElement } from 'react';
import { plural } from '../../packages/panel/src/views/index.ts';
import { showTab } from '../state.ts';
import { downloadDatabase, openFiles, openSample, removeDatabase, useDatabase } from './actions.ts';
import { InferredList } from './inferred-list.tsx';
import { SqlConsole } from './sql-console.tsx';
import { TableBrowser } from './tables/table-browser.tsx';

const sizeText = (bytes: number): string =>
  bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} kB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;

/** Takes files dropped anywhere on the page, and says whether some are being dragged over it. */
function useDrop(): boolean {
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(event.type === 'dragover');
      if (event.type === 'drop') void openFiles([...event.dataTransfer.files]);
    }
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return dragging;
}

function Verdict(): ReactElement | null {
  const progress = useDatabase((state) => state.progress);
  const summary = useDatabase((state) => state.summary);
  if (progress) {
    return (
      <span className="inline">
        <progress aria-label={progress.label} max={progress.total} value={progress.done} /> {progress.label}…
      </span>
    );
  }
  if (!summary) return null;
  const { text, totals, notChecked } = summary;
  if (!text) return <b>Nothing was checked.</b>;
  const problems = totals.reduce((sum, { failures }) => sum + failures, summary.uncheckable);
  return (
    <>
      {problems ? (
        <button type="button" className="link bad" onClick={() => showTab('failures')}>
          {plural(problems, 'problem')} with references
        </button>
      ) : (
        <span className={notChecked.length ? '' : 'good'}>No broken reference.</span>
      )}
      <span className="note">Checked: {text}.</span>
    </>
  );
}

function NotChecked(): ReactElement | null {
  const summary = useDatabase((state) => state.summary);
  if (!summary || (summary.text && !summary.notChecked.length)) return null;
  const hasNothing = !summary.text && !summary.uncheckable;
  return (
    <div className="banner warn" role="note">
      <div>
        {hasNothing && (
          <div>
            This file declares no foreign key and has no tie-in link table, so it has no reference to check.
          </div>
        )}
        {summary.notChecked.map(({ name, reason }, index) => (
          <div key={index}>
            Not checked: {name}: {reason}.
          </div>
        ))}
      </div>
    </div>
  );
}

export function DatabasePage(): ReactElement {
  const file = useDatabase((state) => state.file);
  const note = useDatabase(({ kept, slot }) =>
    slot === 'sample' ? 'a sample' : kept ? 'kept in this browser' : 'saving…',
  );
  const picker = useRef<HTMLInputElement>(null);
  const dragging = useDrop();
  const pick = (): void => picker.current?.click();

  return (
    <>
      <input
        ref={picker}
        type="file"
        aria-label="SQLite file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          void openFiles([...(currentTarget.files ?? [])]);
          currentTarget.value = '';
        }}
      />
      {file ? (
        <>
          <div className={`file ${dragging ? 'dragging' : ''}`}>
            <div>
              <h2>{file.name}</h2>
              <p className="inline">
                <span className="note">
                  {sizeText(file.size)}, {note}
                </span>
                <Verdict />
              </p>
            </div>
            <div className="file-buttons">
              <button type="button" onClick={pick}>
                Open another
              </button>
              <button type="button" onClick={() => void downloadDatabase()}>
                Download
              </button>
              <button type="button" onClick={() => void removeDatabase()}>
                Remove
              </button>
            </div>
          </div>
          <NotChecked />
          {file.walMissing && (
            <p className="banner warn">
              This file is in WAL mode, so its newest rows may be in {file.name}-wal, which was not read. If
              there is one, open both together.
            </p>
          )}
          <InferredList />
          <TableBrowser />
          <SqlConsole />
        </>
      ) : (
        <div className={`drop ${dragging ? 'dragging' : ''}`}>
          <h2>Drop a SQLite file here</h2>
          <p>
            See its rows, a graph of its foreign keys and tie-in links, and every broken reference. It never
            leaves this browser.
          </p>
          <p className="note">Up to 512 MB, with its -wal file if it has one.</p>
          <div className="inline">
            <button type="button" className="primary" onClick={pick}>
              Choose a file
            </button>
            <button type="button" onClick={() => void openSample()}>
              Try a sample
            </button>
          </div>
          <Verdict />
        </div>
      )}
    </>
  );
}
