import { useRef, useState, type ReactElement } from 'react';
import type { GraphSchema } from '../../../../core/src/index.ts';
import type { GraphQuery, SubjectInfo } from '../../../../feed/src/index.ts';
import { download } from '../common/hand-over.ts';
import { Empty } from '../common/empty.tsx';
import { plural } from '../common/format.ts';
import { usePanel, usePanelStore, type GraphChoice } from '../store.ts';
import { Canvas } from './canvas.tsx';
import { toMermaid, toSvg } from './export.ts';
import { GraphFilter } from './graph-filter.tsx';
import { RecordDetail } from './record-detail.tsx';
import { expand, isSmall, useRecords, useSchema } from './use-pictures.ts';

function schemaSummary({ groups, links }: GraphSchema): string {
  const views = groups.filter(({ isView }) => isView).length;
  return [
    plural(groups.length - views, 'table'),
    views && plural(views, 'view'),
    `${plural(links.length, 'kind')} of link`,
  ]
    .filter(Boolean)
    .join(', ');
}

function SubjectGraph({
  subject,
  subjects,
}: {
  subject: SubjectInfo;
  subjects: SubjectInfo[];
}): ReactElement {
  const store = usePanelStore();
  const choice = usePanel((state) => state.graph);
  const [selectedId, setSelectedId] = useState(choice.query.focus?.[0]);
  const [filtering, setFiltering] = useState(false);
  const area = useRef<HTMLDivElement>(null);
  const { query } = choice;

  const { schema, ...schemaDrawing } = useSchema(subject.id);
  const level =
    choice.level ?? (subject.kind === 'object' || (schema && isSmall(schema)) ? 'records' : 'schema');
  const { view, ...recordDrawing } = useRecords(subject.id, query, level === 'records');
  const { picture, layoutKey, error } = level === 'schema' ? schemaDrawing : recordDrawing;
  const selected = level === 'records' ? view?.nodes.find(({ id }) => id === selectedId) : undefined;

  const choose = (changes: Partial<GraphChoice>): void =>
    store.setState({ graph: { ...choice, subjectId: subject.id, ...changes } });
  const ask = (next: GraphQuery): void => choose({ level: 'records', query: next });
  const filters = { hiddenGroups: query.hiddenGroups, hiddenLabels: query.hiddenLabels };
  const hiddenCount = (query.hiddenGroups?.length ?? 0) + (query.hiddenLabels?.length ?? 0);
  const narrowed = query.focus ?? query.group ?? query.expanded;
  const drawn = picture?.cards.length ? picture : undefined;

  return (
    <>
      <div className="toolbar">
        {subjects.length > 1 && (
          <select
            aria-label="Graph of"
            value={subject.id}
            onChange={(event) => store.setState({ graph: { subjectId: event.target.value, query: {} } })}
          >
            {subjects.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        )}
        <div className="segments" role="group" aria-label="Level">
          <button type="button" aria-pressed={level === 'schema'} onClick={() => choose({ level: 'schema' })}>
            Schema
          </button>
          <button
            type="button"
            aria-pressed={level === 'records'}
            onClick={() => choose({ level: 'records' })}
          >
            Records
          </button>
        </div>
        <input
          type="search"
          aria-label="Search records"
          placeholder="Search records"
          value={query.search ?? ''}
          onChange={(event) => ask({ ...filters, group: query.group, search: event.target.value })}
        />
        {level === 'records' && (
          <button type="button" aria-expanded={filtering} onClick={() => setFiltering(!filtering)}>
            Filter{hiddenCount > 0 && ` (${hiddenCount})`}
          </button>
        )}
        <span className="note" />
        <button
          type="button"
          aria-label="Export SVG"
          disabled={!drawn}
          onClick={() =>
            download('graph.svg', 'image/svg+xml', toSvg(area.current!.querySelector('svg.picture')!))
          }
        >
          SVG
        </button>
        <button
          type="button"
          aria-label="Export Mermaid"
          disabled={!drawn}
          onClick={() => download('graph.mmd', 'text/plain', toMermaid(drawn!))}
        >
          Mermaid
        </button>
      </div>
      {filtering && level === 'records' && schema && (
        <GraphFilter schema={schema} query={query} onChange={ask} />
      )}
      <div ref={area} className="graph-area">
        {drawn ? (
          <Canvas
            picture={drawn}
            layoutKey={layoutKey}
            selected={selected?.id}
            onSelect={level === 'schema' ? (group) => ask({ ...filters, group }) : setSelectedId}
            onExpand={(id, direction) => ask(expand(query, id, direction))}
          />
        ) : error ? (
          <Empty title="The graph could not be read">{error}</Empty>
        ) : picture ? (
          <Empty title="No records here">
            {query.search || hiddenCount
              ? 'Change the search or the filter.'
              : 'They appear as soon as they are committed.'}
          </Empty>
        ) : (
          <Empty title="Reading…" />
        )}
        {selected && (
          <RecordDetail
            node={selected}
            broken={drawn?.cards.find(({ id }) => id === selected.id)?.broken}
            onFocus={() => ask({ ...filters, focus: [selected.id] })}
            onExpand={(direction) => ask(expand(query, selected.id, direction))}
            onClose={() => setSelectedId(undefined)}
          />
        )}
      </div>
      <div className="status">
        {level === 'schema' ? (
          <span>{schema && `${schemaSummary(schema)}. Pick one to see its records.`}</span>
        ) : (
          <>
            <span>
              {view &&
                `${plural(view.nodes.length, 'record')}${query.group ? ` from ${query.group}` : ''}, ${plural(view.edges.length, 'link')} shown.`}
              {view?.full && ' That is the most at a time: focus on a record to go further.'}
            </span>
            {view?.hasMore && (
              <button
                type="button"
                className="link"
                onClick={() => ask({ ...query, pages: (query.pages ?? 1) + 1 })}
              >
                More records
              </button>
            )}
            {narrowed && (
              <button type="button" className="link" onClick={() => ask(filters)}>
                Show all
              </button>
            )}
          </>
        )}
      </div>
    </>
  );
}

export function GraphView(): ReactElement {
  const subjects = usePanel((state) => state.subjects).filter(({ hasGraph }) => hasGraph);
  const subjectId = usePanel((state) => state.graph.subjectId);
  const subject = subjects.find(({ id }) => id === subjectId) ?? subjects[0];
  if (!subject) {
    return (
      <Empty title="Nothing to draw yet">
        Register tie-in components, call inspect(knex), or give watch() a graph option.
      </Empty>
    );
  }
  return <SubjectGraph key={subject.id} subject={subject} subjects={subjects} />;
}
