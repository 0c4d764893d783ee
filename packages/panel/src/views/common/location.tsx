import type { ReactElement } from 'react';
import { locationText, type SourceLocation, type Violation } from '../../../../core/src/index.ts';
import { usersLocation, type CodeFrame, type Feed } from '../../../../feed/src/index.ts';
import { usePanel } from '../store.ts';
import { shortLocation } from './format.ts';
import { useAnswer } from './use-answer.ts';

function useCodeFrame(location: SourceLocation): CodeFrame | undefined {
  const question = locationText(location);
  const { value, key } = useAnswer(question, (feed) => feed.codeFrame?.(location), false);
  return key === question ? value : undefined;
}

/** A violation's location, or the next frame of its stack that its source map puts outside node_modules. */
export function useUsersLocation(violation: Violation): SourceLocation | undefined {
  const find = ({ codeFrame }: Feed) =>
    usersLocation(violation, async (place) => (await codeFrame?.(place))?.location);
  const { value, key } = useAnswer(violation.id, find, false);
  return (key === violation.id && value) || violation.location;
}

/** `file:line`, in the original source where the host can map it. */
export function Place({ location }: { location: SourceLocation }): ReactElement {
  const shown = useCodeFrame(location)?.location ?? location;
  return (
    <span className="place" title={locationText(shown)}>
      {shortLocation(shown)}
    </span>
  );
}

/** As `Place`, and it opens the editor there if the host has one. */
export function PlaceLink({ location }: { location: SourceLocation | undefined }): ReactElement | null {
  const open = usePanel((state) => (state.report ? undefined : state.host.open));
  if (!location) return null;
  if (!open) return <Place location={location} />;
  return (
    <button type="button" className="link" onClick={() => open(location)}>
      <Place location={location} />
    </button>
  );
}

export function SourceLines({ location }: { location: SourceLocation }): ReactElement | null {
  const frame = useCodeFrame(location);
  if (!frame?.lines.length) return null;
  const indent = Math.min(...frame.lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return (
    <pre className="code-frame" role="group" aria-label="Source lines" tabIndex={0}>
      {frame.lines.map((line, index) => {
        const number = frame.firstLine + index;
        const Line = number === frame.location.line ? 'mark' : 'span';
        return (
          <Line key={number}>
            <i>{number}</i>
            {line.slice(indent)}
          </Line>
        );
      })}
    </pre>
  );
}
