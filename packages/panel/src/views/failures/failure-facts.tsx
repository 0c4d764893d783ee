import type { ReactElement } from 'react';
import { previewText, type Operation, type Violation, type Write } from '../../../../core/src/index.ts';
import { Change, Fact } from '../common/facts.tsx';
import { plural } from '../common/format.ts';
import { PlaceLink, SourceLines } from '../common/location.tsx';
import { Causes, RequestFact } from './causes.tsx';

const FAULTS = {
  caller: 'The caller: it broke the terms of the call.',
  callee: 'The function: it did not keep its promise.',
  writer: 'The code that wrote to the state from outside.',
};
const SHOWN_FRAMES = 5;

function Named({ operation }: { operation: Operation }): ReactElement {
  return (
    <>
      <code>{operation.name}</code> <PlaceLink location={operation.location} />
    </>
  );
}

function OperationFact({
  name,
  operation,
}: {
  name: string;
  operation: Operation | undefined;
}): ReactElement {
  return <Fact name={name}>{operation && <Named operation={operation} />}</Fact>;
}

function WritesFact({ name, writes }: { name: string; writes: Write[] | undefined }): ReactElement {
  return (
    <Fact name={name}>
      {writes?.map((write, index) => (
        <div key={index}>
          <Change write={write} /> <PlaceLink location={write.location} />
        </div>
      ))}
    </Fact>
  );
}

/** Whose fault it is, or else between which operations the rule broke. */
function Blame({ violation }: { violation: Violation }): ReactElement {
  const { blame, firstSeen, lastHeld, changedBetween, skippedChecks } = violation;
  if (blame === 'callee' && firstSeen) {
    return (
      <Fact name="At fault">
        <Named operation={firstSeen} />: the rule held as it began, and not as it ended.
      </Fact>
    );
  }
  if (violation.possibleWrites)
    return (
      <Fact name="At fault">Not proven. The writes that could have broken the rule are listed below.</Fact>
    );
  if (changedBetween && firstSeen && lastHeld) {
    return (
      <Fact name="At fault">
        Not known. The state changed between <Named operation={lastHeld} /> and{' '}
        <Named operation={firstSeen} />
        {!!skippedChecks && `, where the budget skipped ${plural(skippedChecks, 'check')}`}.
      </Fact>
    );
  }
  return (
    <>
      <Fact name="At fault">
        {blame ? FAULTS[blame] : firstSeen && 'Not known: no write from outside was seen.'}
      </Fact>
      <OperationFact name="First seen after" operation={firstSeen} />
      <OperationFact name="Last held after" operation={lastHeld} />
    </>
  );
}

/** The source lines of some writes, for those that have one. */
export function WriteLines({
  title,
  writes = [],
}: {
  title: string;
  writes: Write[] | undefined;
}): ReactElement | null {
  const lines = new Map(
    writes.flatMap((write) =>
      write.location ? [[`${write.location.file}:${write.location.line}`, write] as const] : [],
    ),
  );
  if (!lines.size) return null;
  return (
    <>
      <h3>{title}</h3>
      {[...lines].slice(0, SHOWN_FRAMES).map(([key, { location }]) => (
        <SourceLines key={key} location={location!} />
      ))}
    </>
  );
}

export function Facts({ violation }: { violation: Violation }): ReactElement {
  const { rule, ruleLocation, expected, given, path, write, leak, reads, changes, reference } = violation;
  return (
    <dl className="facts">
      <RequestFact request={violation.request} />
      <Blame violation={violation} />
      <Causes violation={violation} />
      <Fact name="Write">{write && <Change write={write} />}</Fact>
      <WritesFact name="Possibly broken by" writes={violation.possibleWrites} />
      <OperationFact name={leak?.handedIn ? 'Handed in by' : 'Leaked by'} operation={leak} />
      <Fact name="The rule read">
        {reads?.map((read) => (
          <div key={read.path} className="change">
            <code>{read.path}</code> = <code className="value">{previewText(read.value)}</code>
          </div>
        ))}
      </Fact>
      <WritesFact name="Changed" writes={changes} />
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
      <Fact name="Note">{violation.note}</Fact>
    </dl>
  );
}
