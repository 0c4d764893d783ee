import { useState, type ReactElement, type ReactNode } from 'react';
import type { Activity, Violation } from '../../../../core/src/index.ts';
import { testFromTimeline, type Failure } from '../../../../feed/src/index.ts';
import { windowOf } from '../../dock/index.ts';
import { CodeBlock } from '../common/code-block.tsx';
import { copyText } from '../common/hand-over.ts';
import { activityText, formatTime, plural } from '../common/format.ts';
import { PlaceLink, SourceLines, useUsersLocation } from '../common/location.tsx';
import { usePanel, usePanelStore } from '../store.ts';
import { Facts, WriteLines } from './failure-facts.tsx';

const SHOWN_CALLS = 6;
const NO_ACTIVITY: Activity[] = [];

function CopyAsTest({ violation, timeline }: { violation: Violation; timeline: Activity[] }): ReactElement {
  const [copied, setCopied] = useState<{ source: string; message: string }>();

  async function copy(button: Element): Promise<void> {
    const { source, warnings } = testFromTimeline(violation, timeline);
    const done = await copyText(source, windowOf(button));
    setCopied({
      source,
      message: [
        done ? 'Copied.' : 'The clipboard is closed to this page: copy it from here.',
        ...warnings,
      ].join(' '),
    });
  }

  return (
    <>
      <button type="button" onClick={(event) => void copy(event.currentTarget)}>
        Copy as test
      </button>
      {copied && (
        <div className="copied">
          <p role="status">{copied.message}</p>
          <CodeBlock label="Generated test">{copied.source}</CodeBlock>
        </div>
      )}
    </>
  );
}

function Trail({ violation, timeline }: { violation: Violation; timeline: Activity[] }): ReactElement | null {
  const calls = timeline
    .filter(({ sequence }) => sequence <= (violation.sequence ?? 0))
    .slice(-SHOWN_CALLS)
    .reverse();
  const callers = violation.stack?.slice(1, SHOWN_CALLS) ?? [];
  if (!calls.length && !callers.length) return null;
  return (
    <>
      <h3>What led here, latest first</h3>
      <ol className="trail">
        {calls.map(({ sequence, action, code, location }) => (
          <li key={sequence}>
            <code title={code}>{activityText({ action, code })}</code>
            <PlaceLink location={location} />
          </li>
        ))}
        {callers.map((location, index) => (
          <li key={`caller ${index}`}>
            <span>called from</span>
            <PlaceLink location={location} />
          </li>
        ))}
      </ol>
    </>
  );
}

export function FailureDetail({
  failure,
  children,
}: {
  failure: Failure;
  children?: ReactNode;
}): ReactElement {
  const { count, state } = failure;
  const violation = { ...failure.violation, location: useUsersLocation(failure.violation) };
  const store = usePanelStore();
  const subject = usePanel(({ subjects }) => subjects.find(({ id }) => id === violation.subjectId));
  const timeline = usePanel(({ timelines }) => timelines.get(violation.subjectId ?? '') ?? NO_ACTIVITY);
  const [title, ...rest] = violation.message.split('\n');
  return (
    <section className="detail" aria-label="Failure detail" tabIndex={0}>
      {children}
      <h2 className={state}>{title}</h2>
      <p className="note">
        {violation.kind} · {violation.subject}
        {violation.source && ` · ${violation.source}`}
        {count > 1 && ` · ${plural(count, 'time')}`} · {formatTime(violation.time)}{' '}
        <PlaceLink location={violation.location} />
      </p>
      {rest.length > 0 && <p className="message">{rest.join('\n')}</p>}
      {violation.location && <SourceLines location={violation.location} />}
      <Facts violation={violation} />
      <WriteLines title="Where it may have been broken" writes={violation.possibleWrites} />
      <WriteLines title="Where it was written" writes={violation.changes} />
      <div className="buttons">
        {subject?.kind === 'object' && (
          <button type="button" onClick={() => store.setState({ tab: 'objects', objectId: subject.id })}>
            Show object
          </button>
        )}
        {subject?.hasGraph && (
          <button type="button" onClick={() => store.getState().showInGraph(violation)}>
            Show in graph
          </button>
        )}
        {violation.sequence !== undefined && (
          <CopyAsTest key={violation.id} violation={violation} timeline={timeline} />
        )}
      </div>
      <Trail violation={violation} timeline={timeline} />
    </section>
  );
}
