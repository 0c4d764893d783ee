import { useRef, type ReactElement } from 'react';
import type { SubjectInfo } from '../../../../feed/src/index.ts';
import { Empty } from '../common/empty.tsx';
import { usePanel, usePanelStore, type GraphChoice } from '../store.ts';
import { RecordLevel } from './record-level.tsx';
import { SchemaLevel } from './schema-level.tsx';
import { isSmall, useSchema } from './use-pictures.ts';

const LEVELS = { schema: 'Schema', records: 'Records' };

function SubjectGraph({
  subject,
  subjects,
}: {
  subject: SubjectInfo;
  subjects: SubjectInfo[];
}): ReactElement {
  const store = usePanelStore();
  const chosenLevel = usePanel((state) => state.graph.level);
  const drawing = useSchema(subject.id);
  const { schema } = drawing;
  const level =
    chosenLevel ?? (subject.kind === 'object' || (schema && isSmall(schema)) ? 'records' : 'schema');
  const choose = (changes: Partial<GraphChoice>): void =>
    store.setState(({ graph }) => ({ graph: { ...graph, subjectId: subject.id, ...changes } }));

  // Each level has a toolbar of its own, so the button that was pressed is replaced.
  const switched = useRef(false);
  function keepFocus(button: HTMLElement | null): void {
    if (!button || !switched.current) return;
    switched.current = false;
    button.focus();
  }

  const levels = (
    <>
      {subjects.length > 1 && (
        <select
          aria-label="Graph of"
          value={subject.id}
          onChange={(event) => store.setState({ graph: { subjectId: event.target.value, query: {} } })}
        >
          {subjects.map(({ id, name, source }) => (
            <option key={id} value={id}>
              {source ? `${name}, in ${source}` : name}
            </option>
          ))}
        </select>
      )}
      <div className="segments" role="group" aria-label="Level">
        {(['schema', 'records'] as const).map((name) => (
          <button
            key={name}
            type="button"
            aria-pressed={level === name}
            ref={name === level ? keepFocus : undefined}
            onClick={() => ((switched.current = name !== level), choose({ level: name }))}
          >
            {LEVELS[name]}
          </button>
        ))}
      </div>
    </>
  );
  return level === 'schema' ? (
    <SchemaLevel drawing={drawing} levels={levels} choose={choose} />
  ) : (
    <RecordLevel subjectId={subject.id} schema={schema} levels={levels} choose={choose} />
  );
}

export function GraphView(): ReactElement {
  const subjects = usePanel((state) => state.subjects).filter(({ hasGraph }) => hasGraph);
  const subjectId = usePanel((state) => state.graph.subjectId);
  const subject = subjects.find(({ id }) => id === subjectId) ?? subjects[0];
  if (!subject) {
    return (
      <Empty title="Nothing to draw yet">
        A database shows here once it is open, through tie-in or inspect(knex). So does an object with
        references or a graph.
      </Empty>
    );
  }
  return <SubjectGraph key={subject.id} subject={subject} subjects={subjects} />;
}
