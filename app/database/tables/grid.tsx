import { useVirtualizer } from '@tanstack/react-virtual';
import {
  useEffect,
  useEffectEvent,
  useId,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactElement,
} from 'react';
import { formatCount, Icon, plural } from '../../../packages/panel/src/views/index.ts';
import { pick, useBrowsing } from './browsing.ts';
import type { Cell, Row, RowsQuery, TableInfo } from './read-rows.ts';
import { PAGE_SIZE, useRows } from './use-rows.ts';

const ROW_HEIGHT = 25;
/** A browser cannot scroll through an element that is much taller. */
const MOST_ROWS = 500_000;
const WIDTH = { character: 7.1, padding: 34, most: 260 };
const MOVES: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 };

function CellView({ cell: { text, refersTo } }: { cell: Cell }): ReactElement {
  if (!refersTo) return <span className={text === 'NULL' ? 'note' : undefined}>{text}</span>;
  const { group, node, broken } = refersTo;
  if (broken) {
    return (
      <span className="bad" title={`No row of ${group} has this.`}>
        <Icon name="broken" label="Broken reference" /> {text}
      </span>
    );
  }
  return (
    <button
      type="button"
      className="link"
      title={`Go to its row in ${group}`}
      onClick={(event) => (event.stopPropagation(), pick({ group, node }))}
    >
      {text}
    </button>
  );
}

function Heading({ name, table, query }: { name: string; table: TableInfo; query: RowsQuery }): ReactElement {
  const sort = query.sort?.column === name ? query.sort : undefined;
  const next = sort?.descending ? undefined : { column: name, descending: !!sort };
  return (
    <div role="columnheader" aria-sort={sort && (sort.descending ? 'descending' : 'ascending')}>
      <button
        type="button"
        className={table.primaryKey.includes(name) ? 'key' : undefined}
        title={name}
        onClick={() => useBrowsing.setState({ query: { ...query, sort: next } })}
      >
        <span>{name}</span>
        {sort && <Icon name="chevron" />}
      </button>
    </div>
  );
}

/** Each column fits the first rows that were seen, and stays so while others scroll by. */
function useWidths({ columns }: TableInfo, rows: Row[] | undefined): string {
  const [sample, setSample] = useState(rows);
  if (rows && (!sample || (sample.length < PAGE_SIZE && rows.length > sample.length))) setSample(rows);
  const widthOf = (name: string, index: number): string => {
    const characters = Math.max(
      name.length,
      ...(sample ?? []).map(({ cells }) => cells[index]?.text.length ?? 0),
    );
    return `${Math.min(WIDTH.most, Math.round(characters * WIDTH.character) + WIDTH.padding)}px`;
  };
  return columns.map(widthOf).join(' ');
}

/** A table's rows, of which only those in view are read and drawn. */
export function Grid({ table, query }: { table: TableInfo; query: RowsQuery }): ReactElement {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const selected = useBrowsing((state) => state.row);
  const [count, setCount] = useState(0);
  const virtualizer = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
    overscan: 12,
    useFlushSync: false,
  });
  const items = virtualizer.getVirtualItems();
  const { pages, total, error } = useRows(query, items[0]?.index ?? 0, items.at(-1)?.index ?? 0);
  if (count !== Math.min(total?.count ?? 0, MOST_ROWS)) setCount(Math.min(total?.count ?? 0, MOST_ROWS));
  const gridTemplateColumns = useWidths(table, pages.values().next().value);
  const rowAt = (index: number): Row | undefined =>
    pages.get(Math.floor(index / PAGE_SIZE))?.[index % PAGE_SIZE];
  const [current = -1] = [...pages].flatMap(([page, rows]) =>
    rows.flatMap((row, index) => (row.id === selected ? page * PAGE_SIZE + index : [])),
  );

  const reveal = useEffectEvent(() => current >= 0 && virtualizer.scrollToIndex(current));
  useEffect(() => void reveal(), [selected]);
  useEffect(() => void (scroller.current!.scrollTop = 0), [query]);

  function onKeyDown(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    const row =
      move && event.target === event.currentTarget && rowAt(Math.max(0, Math.min(count - 1, current + move)));
    if (!row) return;
    event.preventDefault();
    pick({ group: table.name, node: row.id });
  }

  return (
    <>
      <div
        ref={scroller}
        className="grid"
        role="grid"
        tabIndex={0}
        aria-label={`Rows of ${table.name}`}
        aria-rowcount={count + 1}
        aria-activedescendant={items.some(({ index }) => index === current) ? `${id}${current}` : undefined}
        onKeyDown={onKeyDown}
      >
        <div role="rowgroup" style={{ height: (count + 1) * ROW_HEIGHT }}>
          <div role="row" aria-rowindex={1} className="head" style={{ gridTemplateColumns }}>
            {table.columns.map((name) => (
              <Heading key={name} name={name} table={table} query={query} />
            ))}
          </div>
          {items.map(({ index, start }) => {
            const row = rowAt(index);
            return (
              row && (
                <div
                  key={index}
                  id={`${id}${index}`}
                  role="row"
                  className={row.cells.some(({ refersTo }) => refersTo?.broken) ? 'row broken' : 'row'}
                  aria-rowindex={index + 2}
                  aria-selected={index === current}
                  style={{ top: start, gridTemplateColumns }}
                  onClick={() => pick({ group: table.name, node: row.id })}
                >
                  {row.cells.map((cell, column) => (
                    <div key={column} role="gridcell" title={cell.text.length > 30 ? cell.text : undefined}>
                      <CellView cell={cell} />
                    </div>
                  ))}
                </div>
              )
            );
          })}
        </div>
      </div>
      <p className={error ? 'grid-status bad' : 'grid-status note'} role="status" aria-label="Rows">
        {error}
        {total &&
          (query.only && !total.count
            ? 'There is no such row.'
            : `${total.atLeast ? 'The first ' : ''}${plural(total.count, 'row')}`)}
        {!!total &&
          total.count > MOST_ROWS &&
          `. Filter or sort to get past the first ${formatCount(MOST_ROWS)}.`}
      </p>
    </>
  );
}
