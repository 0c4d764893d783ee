import { useMemo, type ReactElement, type ReactNode } from 'react';
import type { GraphSchema } from '../../../../core/src/index.ts';
import { Empty } from '../common/empty.tsx';
import { clip, plural } from '../common/format.ts';
import { SearchField } from '../common/search-field.tsx';
import { usePanel, usePanelStore, type GraphChoice } from '../store.ts';
import { Canvas } from './canvas.tsx';
import { GraphFrame, LinkButton } from './graph-frame.tsx';
import { schemaPart, type SchemaChoice } from './schema-part.ts';
import type { SchemaDrawing } from './use-pictures.ts';

const WHOLE: SchemaChoice = {};

function summaryOf({ groups, links }: GraphSchema): string {
  const views = groups.filter(({ isView }) => isView).length;
  return [
    plural(groups.length - views, 'table'),
    views && plural(views, 'view'),
    `${plural(links.length, 'kind')} of link`,
  ]
    .filter(Boolean)
    .join(', ');
}

interface Props {
  drawing: SchemaDrawing;
  levels: ReactNode;
  choose: (changes: Partial<GraphChoice>) => void;
}

export function SchemaLevel({
  drawing: { schema, picture: whole, layoutKey, error },
  levels,
  choose,
}: Props): ReactElement {
  const store = usePanelStore();
  const { query, selected, schema: choice = WHOLE } = usePanel((state) => state.graph);
  const part = useMemo(
    () => whole && schemaPart(whole, choice, selected?.group),
    [whole, choice, selected?.group],
  );
  const picture = part?.picture.cards.length ? part.picture : undefined;
  const change = (changes: SchemaChoice): void =>
    choose({ level: 'schema', schema: { ...choice, ...changes } });
  const focusOn = (focus: string | undefined, all = choice.all): void =>
    choose({ level: 'schema', selected: undefined, schema: { ...choice, focus, all, pages: 1, search: '' } });

  function pick(group: string): void {
    const { host, report } = store.getState();
    const { hiddenGroups, hiddenLabels } = query;
    // A host that shows the rows itself leaves the picture as it is.
    if (!report && host.onSelect?.({ group }))
      choose({ level: 'schema', selected: { group }, schema: { ...choice, focus: part!.focus } });
    else choose({ level: 'records', query: { hiddenGroups, hiddenLabels, group } });
  }

  const fold = (what: 'views' | 'unconnected', noun: string): ReactNode =>
    !!part?.foldable[what] && (
      <LinkButton onClick={() => change({ [what]: !choice[what] })}>
        {choice[what] ? 'Hide' : 'Show'} {plural(part.foldable[what], noun)}
      </LinkButton>
    );

  const tools = (
    <>
      {levels}
      <SearchField label="Search tables" value={choice.search} onChange={(search) => change({ search })} />
      {schema?.groups.some(({ columns }) => columns) && (
        <button
          type="button"
          aria-pressed={!!choice.columns}
          onClick={() => change({ columns: !choice.columns })}
        >
          Columns
        </button>
      )}
    </>
  );
  const status = schema && part && (
    <>
      <span>
        {summaryOf(schema)}. {part.focus !== undefined && `Around ${clip(part.focus, 40)}.`}
        {part.focus === undefined && part.found !== undefined && `${part.found} found.`}
      </span>
      {(part.focus ?? part.found) === undefined ? (
        <>
          {fold('views', 'view')}
          {fold('unconnected', 'unconnected table')}
        </>
      ) : (
        <LinkButton onClick={() => focusOn(undefined, true)}>Show all</LinkButton>
      )}
    </>
  );
  return (
    <GraphFrame picture={picture} tools={tools} status={status}>
      {picture ? (
        <Canvas
          picture={picture}
          layoutKey={JSON.stringify([
            layoutKey,
            part!.focus,
            choice.search || '',
            choice.pages ?? 1,
            choice.views,
            choice.unconnected,
            choice.columns,
          ])}
          selected={selected?.group}
          centre={part!.focus}
          onSelect={pick}
          onFocus={focusOn}
          onExpand={(id) => (id === part!.focus ? change({ pages: (choice.pages ?? 1) + 1 }) : focusOn(id))}
        />
      ) : error ? (
        <Empty title="The graph could not be read">{error}</Empty>
      ) : (
        <Empty title={!part ? 'Reading…' : choice.search ? 'No table or column matches' : 'No tables yet'} />
      )}
    </GraphFrame>
  );
}
