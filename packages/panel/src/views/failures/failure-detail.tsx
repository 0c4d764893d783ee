import { useState, type ReactElement } from 'react';
import { previewText, type Activity, type Operation, type Violation } from '../../../../core/src/index.ts';
import { testFromTimeline, type Failure } from '../../../../feed/src/index.ts';
import { CodeBlock } from '../common/code-block.tsx';
import { copyText } from '../common/hand-over.ts';
import { Change, Fact } from '../common/facts.tsx';
import { formatTime, plural } from '../common/format.ts';
import { PlaceLink, SourceLines } from '../common/location.tsx';
import { usePanel, usePanelStore } from '../store.ts';

const FAULTS = {
  caller: 'The caller: it broke the terms of the call.',
  callee: 'The function: it did not keep its promise.',
  writer: 'The code that wrote to the state from outside.',
};
const SHOWN_CALLS = 6;
const NO_ACTIVITY: Activity[] = [];

function OperationFact({
  name,
  operation,
}: {
  name: string;
  operation: Operation | undefined;
}): ReactElement {
  return (
    <Fact name={name}>
      {operation && (
        <>
          <code>{operation.name}</code> <PlaceLink location={operation.location} />
        </>
      )}
    </Fact>
  );
}

function Facts({ violation }: { violation: Violation }): ReactElement {
  const { rule, ruleLocation, expected, given, path, blame, write, reference } = violation;
  return (
    <dl className="facts">
      <Fact name="Write">{write && <Change write={write} />}</Fact>
      <OperationFact name="Leaked by" operation={violation.leak} />
      <Fact name="Rule">
        {(rule ?? ruleLocation) && (
          <>
            {rule} <PlaceLink location={ruleLocation} />
          </>
        )}
      </Fact>
      <Fact name="Path">{path && <code>{path}</code>}</Fact>
      <Fact name="Expected">{expected !== rule && expected}</Fact>
      <Fact name="Given">{given && <code>{given}</code>}</Fact>
      {reference && (
        <>
          <Fact name="Table">{reference.table}</Fact>
          <Fact name="Row">
            <code>
              {Object.entries(reference.row)
                .map(([column, value]) => `${column} = ${previewText(value)}`)
                .join(', ')}
            </code>
          </Fact>
          <Fact name="Column">{reference.column}</Fact>
          <Fact name="Missing value">
            <code>{previewText(reference.value)}</code> in {reference.parent}
          </Fact>
        </>
      )}
      <Fact name="At fault">
        {blame ? FAULTS[blame] : violation.firstSeen && 'Not known: no write from outside was seen.'}
      </Fact>
      <OperationFact name="First seen after" operation={violation.firstSeen} />
      <OperationFact name="Last held after" operation={violation.lastHeld} />
      <Fact name="Note">{violation.note}</Fact>
    </dl>
  );
}

function CopyAsTest({ violation, timeline }: { violation: Violation; timeline: Activity[] }): ReactElement {
  const [copied, setCopied] = useState<{ source: string; message: string }>();

  async function copy(): Promise<void> {
    const { source, warnings } = testFromTimeline(violation, timeline);
    const done = await copyText(source);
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
      <button type="button" onClick={() => void copy()}>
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
        {calls.map(({ sequence, code, location }) => (
          <li key={sequence}>
            <code title={code}>{code.replace(/^(delete )?\./, '$1')}</code>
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

export function FailureDetail({ failure: { violation, count, state } }: { failure: Failure }): ReactElement {
  const store = usePanelStore();
  const subject = usePanel(({ subjects }) => subjects.find(({ id }) => id === violation.subjectId));
  const timeline = usePanel(({ timelines }) => timelines.get(violation.subjectId ?? '') ?? NO_ACTIVITY);
  const [title, ...rest] = violation.message.split('\n');
  return (
    <section className="detail" aria-label="Failure detail" tabIndex={0}>
      <h2 className={state}>{title}</h2>
      <p className="note">
        {violation.kind} · {violation.subject}
        {count > 1 && ` · ${plural(count, 'time')}`} · {formatTime(violation.time)}{' '}
        <PlaceLink location={violation.location} />
      </p>
      {rest.length > 0 && <p className="message">{rest.join('\n')}</p>}
      {violation.location && <SourceLines location={violation.location} />}
      <Facts violation={violation} />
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
        {violation.sequence !== undefined && <CopyAsTest violation={violation} timeline={timeline} />}
      </div>
      <Trail violation={violation} timeline={timeline} />
    </section>
  );
}
