import type { ReactElement } from 'react';
import type { Statement, Violation } from '../../../../core/src/index.ts';
import { Fact } from '../common/facts.tsx';
import { clip } from '../common/format.ts';
import { PlaceLink } from '../common/location.tsx';
import { usePanel, usePanelStore } from '../store.ts';

function Cause({ statement: { sql, call, location, queryId } }: { statement: Statement }): ReactElement {
  const store = usePanelStore();
  const isListed = usePanel(({ queries }) => queries.some(({ id }) => id === queryId));
  return (
    <div>
      <code title={sql}>{call ?? clip(sql, 200)}</code> <PlaceLink location={location} />{' '}
      {isListed && (
        <button
          type="button"
          className="link"
          onClick={() => store.setState({ tab: 'queries', queryKey: queryId })}
        >
          Show query
        </button>
      )}
    </div>
  );
}

/** The statement that broke a database's rule, or those that may have. */
export function Causes({ violation: { cause, possibleCauses } }: { violation: Violation }): ReactElement {
  return (
    <>
      <Fact name="Caused by">{cause && <Cause statement={cause} />}</Fact>
      <Fact name="Possible causes">
        {possibleCauses?.map((statement, index) => (
          <Cause key={index} statement={statement} />
        ))}
      </Fact>
    </>
  );
}
