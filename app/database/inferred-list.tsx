import type { ReactElement } from 'react';
import type { TableReference } from '../../packages/inspect/src/index.ts';
import { decide, downloadReferences, referenceId, useDatabase } from './actions.ts';

const targetOf = ({ parent, parents = {} }: TableReference): string =>
  parent ?? Object.values(parents).join(', ');

/** The references that the file seems to have. One is checked and drawn only once it is accepted. */
export function InferredList(): ReactElement | null {
  const inferred = useDatabase((state) => state.inferred);
  const choices = useDatabase((state) => state.choices);
  if (!inferred?.length) return null;
  const open = inferred.filter((reference) => !choices[referenceId(reference)]);
  return (
    <details className="inferred" open>
      <summary>
        {inferred.length} likely {inferred.length === 1 ? 'reference' : 'references'} that the file does not
        declare
        {open.length > 0 && `, ${open.length} not checked`}
      </summary>
      <ul aria-label="Inferred references">
        {inferred.map((reference) => {
          const { table, column, evidence } = reference;
          const choice = choices[referenceId(reference)];
          return (
            <li key={referenceId(reference)} className={choice}>
              <div>
                <code>
                  {table}.{column} → {targetOf(reference)}
                </code>
                <div className="note">
                  {evidence?.matched !== undefined &&
                    `${Math.floor(evidence.matched * 100)}% of ${evidence.rows} rows match: `}
                  {evidence?.why}.
                </div>
              </div>
              <button
                type="button"
                aria-pressed={choice === 'accepted'}
                onClick={() => void decide([reference], 'accepted')}
              >
                Accept
              </button>
              <button
                type="button"
                aria-pressed={choice === 'rejected'}
                onClick={() => void decide([reference], 'rejected')}
              >
                Reject
              </button>
            </li>
          );
        })}
      </ul>
      <div className="inline">
        <button type="button" disabled={!open.length} onClick={() => void decide(open, 'accepted')}>
          Accept the rest
        </button>
        <button type="button" onClick={downloadReferences}>
          Save the list
        </button>
        <span className="note">All but the rejected, for holdfast audit --references.</span>
      </div>
    </details>
  );
}
