import { Fragment, useState, type ReactElement } from 'react';
import { formatCount } from '../../packages/panel/src/views/index.ts';
import { evaluate } from '../runner/actions.ts';
import { showTab } from '../state.ts';
import { useAfterRun } from './hooks.ts';

interface Progress {
  way: string;
  added: number;
  total: number;
  ms: number;
}

const count = (value: number): string => formatCount(Math.round(value));

export function ScaleControls(): ReactElement {
  const [history, setHistory] = useState<Progress[]>([]);

  useAfterRun(() => {
    showTab('objects');
    void evaluate('measure(report)', {
      wantsValue: true,
      onProgress: (progress: Progress) => setHistory((earlier) => [...earlier, progress]),
    });
  });

  const ways = [...new Map(history.map((progress) => [progress.way, progress])).values()];
  const [first, second] = ways;
  const sameWork = second && history.find(({ way, added }) => way === first!.way && added === second.added);
  if (!first) return <p className="note">Press Run to measure.</p>;
  return (
    <div className="meters">
      {ways.map(({ way, added, total, ms }) => (
        <Fragment key={way}>
          <b>{way}</b>
          <progress aria-label={way} max={total} value={added} />
          <span>{count(added)} sites</span>
          <b>{count(ms)} ms</b>
        </Fragment>
      ))}
      {sameWork && (
        <p>
          For {count(second.added)} sites, the {second.way} took {(second.ms / sameWork.ms).toFixed(1)} times
          as long as {first.way}, with the panel recording both.
        </p>
      )}
    </div>
  );
}
