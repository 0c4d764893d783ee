import { useRef, useState, type ReactElement } from 'react';
import { messageOf } from '../../../core/src/index.ts';
import { createReport, readReport, reportFeed } from '../../../feed/src/index.ts';
import { download } from './common/hand-over.ts';
import { IconButton } from './common/icon.tsx';
import { usePanel, usePanelStore } from './store.ts';

/** Checks every database in full. Only that finds what other connections have done. */
function Refresh(): ReactElement | null {
  const store = usePanelStore();
  const hasDatabase = usePanel(
    ({ subjects, report }) => !report && subjects.some(({ kind }) => kind === 'database'),
  );
  const [isBusy, setBusy] = useState(false);
  if (!hasDatabase) return null;

  async function refresh(): Promise<void> {
    const { subjects, feed } = store.getState();
    setBusy(true);
    store.setState({ alert: undefined });
    await Promise.all(
      subjects.filter(({ kind }) => kind === 'database').map(({ id }) => feed.inspector.refresh(id)),
    ).catch((error: unknown) => store.setState({ alert: messageOf(error) }));
    setBusy(false);
  }

  return (
    <span className={isBusy ? 'busy' : undefined} aria-busy={isBusy}>
      <IconButton icon="refresh" label="Refresh" onClick={() => void refresh()} />
    </span>
  );
}

export function Actions(): ReactElement {
  const store = usePanelStore();
  const paused = usePanel((state) => state.paused);
  const isReport = usePanel((state) => !!state.report);
  const { close, moveTo, popOut } = usePanel((state) => state.host.frame) ?? {};
  const picker = useRef<HTMLInputElement>(null);
  const complain = (error: unknown): void => store.setState({ alert: messageOf(error) });

  function switchSide(): void {
    const side = store.getState().side === 'right' ? 'bottom' : 'right';
    moveTo!(side);
    store.setState({ side });
  }

  async function save(): Promise<void> {
    const report = await createReport(store.getState().feed);
    download(
      `holdfast-report-${report.savedAt.slice(0, 19).replaceAll(':', '-')}.json`,
      'application/json',
      JSON.stringify(report, null, 1),
    );
  }

  async function open(input: HTMLInputElement): Promise<void> {
    const file = input.files?.[0];
    if (!file) return;
    const reading = readReport(file);
    input.value = '';
    const report = await reading;
    store.getState().show(reportFeed(report), { name: file.name, savedAt: report.savedAt });
  }

  return (
    <div className="actions">
      <Refresh />
      {!isReport && (
        <IconButton
          icon={paused ? 'play' : 'pause'}
          label={paused ? 'Resume' : 'Pause'}
          onClick={() => store.setState({ paused: !paused })}
        />
      )}
      {!isReport && (
        <IconButton icon="save" label="Save report" onClick={() => void save().catch(complain)} />
      )}
      <IconButton icon="open" label="Open report" onClick={() => picker.current?.click()} />
      <input
        ref={picker}
        type="file"
        accept=".json"
        aria-label="Report file"
        hidden
        onChange={(event) => void open(event.currentTarget).catch(complain)}
      />
      {moveTo && <IconButton icon="side" label="Dock to the other side" onClick={switchSide} />}
      {popOut && (
        <IconButton
          icon="window"
          label="Open in a window"
          onClick={() => popOut() || complain('The browser blocked the window. Allow pop-ups for this page.')}
        />
      )}
      {close && <IconButton icon="close" label="Close panel" onClick={close} />}
    </div>
  );
}
