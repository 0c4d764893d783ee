import { useState, type ReactElement } from 'react';
import type { Activity } from '../../../../core/src/index.ts';
import { Change } from '../common/facts.tsx';
import { activityText, formatTime, plural } from '../common/format.ts';
import { List } from '../common/list.tsx';
import { Place, PlaceLink } from '../common/location.tsx';
import { usePanel } from '../store.ts';

const ROW_HEIGHT = 24;

function Effects({ activity: { writes, error, location, time } }: { activity: Activity }): ReactElement {
  return (
    <div className="effects" role="group" aria-label="What it changed">
      <p className="note">
        {formatTime(time)} <PlaceLink location={location} />
      </p>
      {error !== undefined && <p className="message">Threw: {error}</p>}
      {writes?.map((write) => (
        <p key={write.path}>
          <Change write={write} />
        </p>
      ))}
      {writes?.length === 0 && <p className="note">It changed nothing in the state shown.</p>}
      {!writes && (
        <p className="note">
          What it changed is not known. That is recorded for state of up to 1,000 values, and not in a burst
          of calls.
        </p>
      )}
    </div>
  );
}

export function Timeline({ subjectId }: { subjectId: string }): ReactElement {
  const timeline = usePanel((state) => state.timelines.get(subjectId));
  const [sequence, setSequence] = useState<number>();
  if (!timeline) return <p className="note">No calls or writes yet.</p>;
  const newestFirst = timeline.toReversed();
  const selected = newestFirst.find((activity) => activity.sequence === sequence) ?? newestFirst[0]!;
  const missing = Math.max(...timeline.map((activity) => activity.sequence)) - timeline.length;
  return (
    <>
      <div className="timeline" style={{ height: Math.min(timeline.length, 9) * ROW_HEIGHT + 2 }}>
        <List
          label="Timeline"
          items={newestFirst}
          rowHeight={ROW_HEIGHT}
          keyOf={(activity) => `${activity.sequence}`}
          selected={selected}
          onSelect={(activity) => setSequence(activity.sequence)}
        >
          {({ kind, action, code, error, location }) => (
            <div className="line">
              <span className={`tag ${error === undefined ? kind : 'threw'}`}>
                {error === undefined ? kind : 'threw'}
              </span>
              <code title={code}>{activityText({ action, code })}</code>
              {location && <Place location={location} />}
            </div>
          )}
        </List>
      </div>
      {missing > 0 && <p className="note">{plural(missing, 'other entry', 'other entries')} not kept.</p>}
      <Effects activity={selected} />
    </>
  );
}
