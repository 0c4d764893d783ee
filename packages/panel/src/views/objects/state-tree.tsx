import type { ReactElement } from 'react';
import type { TreeEntry } from '../../../../feed/src/index.ts';
import { PlaceLink } from '../common/location.tsx';
import { TreeLevel, useLimit } from '../common/tree.tsx';
import { useAnswer } from '../common/use-answer.ts';

const writerOf = ({ writer }: TreeEntry): ReactElement | undefined =>
  writer && (
    <div className="writer">
      written at <PlaceLink location={writer} />
    </div>
  );

/** The children of one value. Each level is read only when it is opened. */
export function StateTree({ subjectId, path }: { subjectId: string; path: string[] }): ReactElement | null {
  const [limit, showMore] = useLimit();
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
  return (
    <TreeLevel
      page={value}
      path={path}
      label={path.length ? undefined : 'State'}
      onMore={showMore}
      asideOf={writerOf}
    >
      {(inner) => <StateTree subjectId={subjectId} path={inner} />}
    </TreeLevel>
  );
}
