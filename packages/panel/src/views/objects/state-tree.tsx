import { useState, type ReactElement } from 'react';
import type { TreeEntry } from '../../../../feed/src/index.ts';
import { formatCount } from '../common/format.ts';
import { Icon } from '../common/icon.tsx';
import { PlaceLink } from '../common/location.tsx';
import { useAnswer } from '../common/use-answer.ts';

const PAGE = 15;

interface Place {
  subjectId: string;
  path: string[];
}

function Entry({ entry, subjectId, path }: Place & { entry: TreeEntry }): ReactElement {
  const [open, setOpen] = useState(false);
  const content = (
    <>
      <b>{entry.label}:</b> <span>{entry.text}</span>
    </>
  );
  return (
    <li>
      <div className="entry">
        {entry.expandable ? (
          <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
            <Icon name="chevron" />
            {content}
          </button>
        ) : (
          <div className="leaf">{content}</div>
        )}
        {entry.writer && (
          <div className="writer">
            written at <PlaceLink location={entry.writer} />
          </div>
        )}
      </div>
      {open && <StateTree subjectId={subjectId} path={[...path, entry.step]} />}
    </li>
  );
}

/** The children of one value. Each level is read only when it is opened. */
export function StateTree({ subjectId, path }: Place): ReactElement | null {
  const [limit, setLimit] = useState(PAGE);
  const { value, error } = useAnswer(`${limit}`, ({ inspector }) =>
    inspector.children(subjectId, path, limit),
  );
  if (error) return <p className="note">{error}</p>;
  if (!value) return null;
  if (!value.total)
    return (
      <p className="note">
        Nothing to show. State in a closure or in private fields needs the state option of watch().
      </p>
    );
  const rest = value.total - value.entries.length;
  return (
    <ul className="tree" aria-label={path.length ? undefined : 'State'}>
      {value.entries.map((entry) => (
        <Entry key={entry.step} entry={entry} subjectId={subjectId} path={path} />
      ))}
      {rest > 0 && (
        <li className="leaf">
          <button type="button" className="link" onClick={() => setLimit(limit < 100 ? 100 : limit + 100)}>
            {formatCount(rest)} more
          </button>
        </li>
      )}
    </ul>
  );
}
