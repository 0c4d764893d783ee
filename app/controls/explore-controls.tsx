import { useState, type ReactElement } from 'react';
import type { ExploreResult } from 'holdfast/explore';
import { print } from '../../packages/core/src/index.ts';
import { CodeBlock, copyText, formatCount, plural } from '../../packages/panel/src/views/index.ts';
import { evaluate } from '../runner/actions.ts';
import { useApp } from '../state.ts';
import { useAfterRun } from './hooks.ts';

const LITERAL = { depth: 20, items: 1000, characters: 100_000, unmasked: true };
const literalOf = (value: unknown): string => print(value, LITERAL).text;

function Finding({
  failure: { calls, message, test },
  played,
  onPlay,
}: {
  failure: NonNullable<ExploreResult['failure']>;
  played: number;
  onPlay: (count: number) => void;
}): ReactElement {
  const [copied, setCopied] = useState<boolean>();

  return (
    <>
      <ol className="steps" aria-label="Calls">
        {calls.map(({ method, args }, index) => (
          <li key={index}>
            <button
              type="button"
              aria-current={index + 1 === played ? 'step' : undefined}
              onClick={() => onPlay(index + 1)}
            >
              <code>
                {method}({args.map(literalOf).join(', ')})
              </code>
            </button>
            {index === calls.length - 1 && <span className="bad">{message}</span>}
          </li>
        ))}
      </ol>
      <div className="inline">
        <button type="button" disabled={played <= 1} onClick={() => onPlay(played - 1)}>
          Previous call
        </button>
        <button type="button" disabled={played >= calls.length} onClick={() => onPlay(played + 1)}>
          Next call
        </button>
        <button type="button" onClick={() => void copyText(test).then(setCopied)}>
          Copy the test
        </button>
        {copied && <span className="note">Copied.</span>}
      </div>
      {copied !== undefined && <CodeBlock label="Generated test">{test}</CodeBlock>}
    </>
  );
}

function summary({ failure, runs, seed, neverAccepted, stopped }: ExploreResult): string {
  const effort = `${plural(runs, 'sequence')}, seed ${seed}`;
  if (failure)
    return `Found ${failure.calls.length} calls that break a rule (${effort}). Step through them on the chart.`;
  if (neverAccepted.length)
    return `Nothing found, but ${neverAccepted.join(' and ')} refused every call (${effort}).`;
  return `${stopped ? 'Time ran out with nothing found' : 'The search came back clean'} (${effort}).`;
}

export function ExploreControls(): ReactElement {
  const status = useApp((state) => state.status);
  const [progress, setProgress] = useState({ runs: 0, total: 1, shrinking: false });
  const [result, setResult] = useState<ExploreResult | null>();
  const [played, setPlayed] = useState(0);

  function play(found: ExploreResult, count: number): void {
    setPlayed(count);
    void evaluate(`play(${literalOf(found.failure!.calls.slice(0, count))})`, {
      afresh: true,
      wantsValue: true,
    });
  }

  useAfterRun(() => {
    void evaluate<ExploreResult>('search(report)', { wantsValue: true, onProgress: setProgress }).then(
      (found) => {
        setResult(found ?? null);
        if (found?.failure) play(found, found.failure.calls.length);
      },
    );
  });

  if (result) {
    return (
      <div className="stack">
        <p className={result.ok ? 'good' : undefined}>{summary(result)}</p>
        {result.failure && (
          <Finding failure={result.failure} played={played} onPlay={(count) => play(result, count)} />
        )}
      </div>
    );
  }
  if (result === null || status === 'idle' || status === 'failed' || status === 'stopped')
    return <p className="note">No search has finished. Press Run to start one.</p>;
  return (
    <div className="inline">
      <progress
        aria-label="Search progress"
        max={progress.total}
        value={progress.shrinking ? undefined : progress.runs}
      />
      {progress.shrinking
        ? 'Found one. Looking for a shorter one…'
        : `${formatCount(progress.runs)} sequences tried`}
    </div>
  );
}
