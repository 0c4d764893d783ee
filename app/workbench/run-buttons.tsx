import { useEffect, useEffectEvent, type ReactElement } from 'react';
import type { Status } from '../state.ts';

const STATUS_TEXT: Record<Status, string> = {
  idle: '',
  running: 'Running…',
  done: 'Finished',
  failed: 'Ended with an error',
  stopped: 'Stopped',
};

interface Props {
  status: Status;
  canRun?: boolean;
  canStop: boolean;
  onRun: () => void;
  onStop: () => void;
}

export function RunButtons({ status, canRun = true, canStop, onRun, onStop }: Props): ReactElement {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    if (canRun) onRun();
  });

  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKey(event);
    // On the way down, before the editor takes the key for a new line.
    addEventListener('keydown', listener, true);
    return () => removeEventListener('keydown', listener, true);
  }, []);

  return (
    <>
      <button
        type="button"
        className="primary"
        title="Ctrl/Cmd+Enter"
        aria-keyshortcuts="Control+Enter Meta+Enter"
        disabled={!canRun}
        onClick={onRun}
      >
        Run
      </button>
      <button type="button" disabled={!canStop} onClick={onStop}>
        Stop
      </button>
      <span className={`run-status ${status}`} role="status" aria-label="Status">
        {STATUS_TEXT[status]}
      </span>
    </>
  );
}
