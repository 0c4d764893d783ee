import { useMemo, useRef, type ReactElement } from 'react';
import type { Violation } from '../../../../core/src/index.ts';
import type { GraphQuery, SubjectInfo } from '../../../../feed/src/index.ts';
import { Boundary } from '../common/boundary.tsx';
import { useSize } from '../common/use-size.ts';
import { queryFor, selectionOf, usePanel, usePanelStore } from '../store.ts';
import { Canvas } from './canvas.tsx';
import { schemaPart } from './schema-part.ts';
import { expand, isSmall, useRecords, useSchema } from './use-pictures.ts';

function Drawing({
  subject,
  violation,
}: {
  subject: SubjectInfo;
  violation: Violation | undefined;
}): ReactElement | null {
  const store = usePanelStore();
  const schema = useSchema(subject.id);
  const small = subject.kind === 'object' || (!!schema.schema && isSmall(schema.schema));
  const isWhole = subject.kind === 'object' && (!schema.schema || isSmall(schema.schema));
  const focused =
    violation?.subjectId === subject.id && violation.records && !isWhole ? queryFor(violation) : undefined;
  const query = focused ?? {};
  const showsRecords = small || !!focused;
  const records = useRecords(subject.id, query, showsRecords);
  const part = useMemo(() => schema.picture && schemaPart(schema.picture, {}).picture, [schema.picture]);
  const { picture, layoutKey } = showsRecords ? records : { ...schema, picture: part };
  const open = (next: GraphQuery): void =>
    store.setState({
      tab: 'graph',
      graph: { subjectId: subject.id, level: 'records', query: next, selected: selectionOf(next) },
    });
  if (!picture?.cards.length) return null;
  return (
    <Canvas
      picture={picture}
      layoutKey={layoutKey}
      onSelect={(id) => open(showsRecords ? { focus: [id] } : { group: id })}
      onExpand={showsRecords ? (id, direction) => open(expand(query, id, direction)) : undefined}
    />
  );
}

/** The graph that a failure belongs to, beside it, when the panel has the room. */
export function ContextGraph({ violation }: { violation: Violation | undefined }): ReactElement {
  const subject = usePanel(
    ({ subjects }) =>
      subjects.find(({ id, hasGraph }) => hasGraph && id === violation?.subjectId) ??
      subjects.find(({ hasGraph }) => hasGraph),
  );
  const element = useRef<HTMLDivElement>(null);
  const view = useSize(() => element.current!.parentElement!);
  const hasRoom = view && view.width >= 520 && view.height >= 560;

  return (
    <div ref={element} className="context-graph">
      {subject && hasRoom && (
        <Boundary key={subject.id}>
          <Drawing subject={subject} violation={violation} />
        </Boundary>
      )}
    </div>
  );
}
