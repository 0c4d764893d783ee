import { useState, type ReactElement } from 'react';
import { RunButtons } from '../workbench/run-buttons.tsx';
import { runSql, stopSql, useDatabase } from './actions.ts';
import type { StatementResult } from './run-statements.ts';
import { SqlEditor } from './sql-editor.tsx';

const FIRST_SCRIPT = "select name, type from sqlite_master where type in ('table', 'view');";

function summary({ rows, cut, changes, columns }: StatementResult): string {
  if (changes !== undefined) return `${changes} ${changes === 1 ? 'row' : 'rows'} changed`;
  if (!columns.length) return 'Done';
  return `${cut ? 'The first ' : ''}${rows.length} ${rows.length === 1 ? 'row' : 'rows'}`;
}

function Outcome(): ReactElement | null {
  const outcome = useDatabase((state) => state.outcome);
  if (!outcome) return null;
  const { last, count, error } = outcome;
  if (error) {
    return (
      <p className="banner bad" role="alert">
        {error}
        {count > 0 && ` (after ${count} ${count === 1 ? 'statement' : 'statements'})`}
      </p>
    );
  }
  return (
    <div className="result" role="group" aria-label="Result" tabIndex={0}>
      <p className="note">
        {last
          ? `${summary(last)} in ${last.durationMs.toFixed(1)} ms${count > 1 ? `, the last of ${count} statements` : ''}.`
          : 'There is no statement to run.'}
      </p>
      {last && last.columns.length > 0 && (
        <table>
          <thead>
            <tr>
              {last.columns.map((name, index) => (
                <th key={index}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {last.rows.map((row, rowIndex) => (
              <tr key={rowIndex}>
                {row.map((text, index) => (
                  <td key={index}>{text}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}

export function SqlConsole(): ReactElement {
  const status = useDatabase((state) => state.status);
  const opening = useDatabase((state) => state.opening);
  const [script, setScript] = useState(FIRST_SCRIPT);
  return (
    <section className="sql-console" aria-label="Console">
      <div className="bar">
        <RunButtons
          status={status}
          canRun={status !== 'running' && !opening}
          canStop={status === 'running'}
          onRun={() => void runSql(script)}
          onStop={() => void stopSql()}
        />
        <span className="note">Changes go to the copy in this browser, never to your file.</span>
      </div>
      <SqlEditor initial={FIRST_SCRIPT} onChange={setScript} />
      <Outcome />
    </section>
  );
}
