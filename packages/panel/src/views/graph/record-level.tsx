import { useState, type ReactElement, type ReactNode } from 'react';
import type { GraphSchema } from '../../../../core/src/index.ts';
import type { GraphQuery } from '../../../../feed/src/index.ts';
import { Empty } from '../common/empty.tsx';
import { plural } from '../common/format.ts';
import { SearchField } from '../common/search-field.tsx';
import { usePanel, usePanelStore, type GraphChoice } from '../store.ts';
import { Canvas } from './canvas.tsx';
import { GraphFilter } from './graph-filter.tsx';
import { GraphFrame, LinkButton } from './graph-frame.tsx';
import { RecordDetail } from './record-detail.tsx';
import { expand, useRecords } from './use-pictures.ts';

interface Props {
  subjectId: string;
  schema: GraphSchema | undefined;
  levels: ReactNode;
  choose: (changes: Partial<GraphChoice>) => void;
}

export function RecordLevel({ subjectId, schema, levels, choose }: Props): ReactElement {
  const store = usePanelStore();
  const { query, selected: selection } = usePanel((state) => state.graph);
  const [filtering, setFiltering] = useState(false);
  const { view, picture: answer, layoutKey, error } = useRecords(subjectId, query, true);
  const picture = answer?.cards.length ? answer : undefined;
  const selected = view?.nodes.find(({ id }) => id === selection?.node);
  const ask = (next: GraphQuery): void => choose({ level: 'records', query: next });
  const filters = { hiddenGroups: query.hiddenGroups, hiddenLabels: query.hiddenLabels };
  const hiddenCount = (query.hiddenGroups?.length ?? 0) + (query.hiddenLabels?.length ?? 0);

  function pick(node: string): void {
    const picked = { node, group: view!.nodes.find(({ id }) => id === node)!.group };
    choose({ selected: picked });
    store.getState().host.onSelect?.(picked);
  }

  const tools = (
    <>
      {levels}
      <SearchField
        label="Search records"
        value={query.search}
        onChange={(search) => ask({ ...filters, group: query.group, search })}
      />
      <button type="button" aria-expanded={filtering} onClick={() => setFiltering(!filtering)}>
        Filter{hiddenCount > 0 && ` (${hiddenCount})`}
      </button>
    </>
  );
  const status = (
    <>
      <span>
        {view &&
          `${plural(view.nodes.length, 'record')}${query.group ? ` from ${query.group}` : ''}, ${plural(view.edges.length, 'link')} shown.`}
        {view?.full && ' That is the most at a time: focus on a record to go further.'}
      </span>
      {view?.hasMore && (
        <LinkButton onClick={() => ask({ ...query, pages: (query.pages ?? 1) + 1 })}>More records</LinkButton>
      )}
      {(query.focus ?? query.group ?? query.expanded) && (
        <LinkButton onClick={() => ask(filters)}>Show all</LinkButton>
      )}
    </>
  );
  const banner = filtering && schema && <GraphFilter schema={schema} query={query} onChange={ask} />;
  return (
    <GraphFrame picture={picture} tools={tools} banner={banner} status={status}>
      {picture ? (
        <Canvas
          picture={picture}
          layoutKey={layoutKey}
          selected={selected?.id}
          centre={query.focus?.[0]}
          onSelect={pick}
          onExpand={(id, direction) => ask(expand(query, id, direction))}
        />
      ) : error ? (
        <Empty title="The graph could not be read">{error}</Empty>
      ) : answer ? (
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
          broken={picture?.cards.find(({ id }) => id === selected.id)?.broken}
          onFocus={() => ask({ ...filters, focus: [selected.id] })}
          onExpand={(direction) => ask(expand(query, selected.id, direction))}
          onClose={() => choose({ selected: undefined })}
        />
      )}
    </GraphFrame>
  );
}
