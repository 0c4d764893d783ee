import type { ReactElement } from 'react';
import type { ServerRequest, Statement, Violation } from '../../../../core/src/index.ts';
import { Fact } from '../common/facts.tsx';
import { clip } from '../common/format.ts';
import { PlaceLink } from '../common/location.tsx';
import { requestKey } from '../queries/rows.ts';
import { usePanel, usePanelStore } from '../store.ts';

function Cause({
  statement: { sql, call, location, queryId, request },
  namesRequest,
}: {
  statement: Statement;
  namesRequest?: boolean;
}): ReactElement {
  const store = usePanelStore();
  const isListed = usePanel(({ queries }) => queries.some(({ id }) => id === queryId));
  return (
    <div>
      <code title={sql}>{call ?? clip(sql, 200)}</code> <PlaceLink location={location} />{' '}
      {namesRequest && request && <span className="note">in {request.name} </span>}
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

/** The request that caused a failure, as a way to all that it did. */
export function RequestFact({ request }: { request: ServerRequest | undefined }): ReactElement {
  const store = usePanelStore();
  const show = (): void => store.setState({ tab: 'queries', queryKey: requestKey(request!) });
  return (
    <Fact name="Request">
      {request && (
        <button type="button" className="link" onClick={show}>
          <code>{request.name}</code>
        </button>
      )}
    </Fact>
  );
}

/** The statement that broke a database's rule, or those that may have. */
export function Causes({ violation: { cause, possibleCauses } }: { violation: Violation }): ReactElement {
  return (
    <>
      <Fact name="Caused by">{cause && <Cause statement={cause} />}</Fact>
      <Fact name="Possible causes">
        {possibleCauses?.map((statement, index) => (
          <Cause key={index} statement={statement} namesRequest />
        ))}
      </Fact>
    </>
  );
}
