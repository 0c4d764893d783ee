import type { KeyboardEvent, ReactElement } from 'react';
import type { Direction } from '../../../../core/src/index.ts';
import { clip, formatCount } from '../common/format.ts';
import { COLUMN_HEIGHT, columnText, fitted, HEAD_HEIGHT, INDENT, PADDING, textWidth } from './card-size.ts';
import type { EdgeShape } from './edge-path.ts';
import { LABEL_LENGTH, labelWidth, type Box } from './geometry.ts';
import type { Card } from './picture.ts';

/** The props that make a shape a button. */
function pressable(label: string, onPress: () => void): object {
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    onPress();
  };
  return { role: 'button', tabIndex: 0, 'aria-label': label, onClick: onPress, onKeyDown };
}

interface CardProps {
  card: Card;
  box: Box;
  hue: number;
  selected: boolean;
  onSelect: () => void;
  onFocus?: () => void;
  onExpand?: (direction: Direction) => void;
}

function Columns({ columns = [], width }: Pick<Card, 'columns'> & { width: number }): ReactElement | null {
  if (!columns.length) return null;
  return (
    <>
      <path className="rule" d={`M0,${HEAD_HEIGHT}h${width}`} />
      {columns.map((column, index) => (
        <g
          key={index}
          className="column"
          transform={`translate(${PADDING},${HEAD_HEIGHT + (index + 1) * COLUMN_HEIGHT})`}
        >
          <text className={column.key ? 'mark key' : 'mark'}>
            {column.key ? 'PK' : column.refersTo !== undefined && 'FK'}
          </text>
          <text x={INDENT.column}>
            {fitted(columnText(column), 'small', width - 2 * PADDING - INDENT.column)}
          </text>
        </g>
      ))}
    </>
  );
}

export function CardShape({
  card,
  box,
  hue,
  selected,
  onSelect,
  onFocus,
  onExpand,
}: CardProps): ReactElement {
  const { title, caption, ghost, broken, more } = card;
  const room = box.width - 2 * PADDING;
  const classes = ['card', `hue-${hue}`, ghost && 'ghost', broken && 'broken', selected && 'selected']
    .filter(Boolean)
    .join(' ');
  return (
    <g className="card-group" transform={`translate(${box.x},${box.y})`}>
      <g
        className={classes}
        {...pressable(`${title}, ${caption}${broken ? `, broken: ${broken}` : ''}`, onSelect)}
      >
        <title>{broken ? `${title}: ${broken}` : title}</title>
        <rect className="box" width={box.width} height={box.height} rx={7} />
        {!ghost && <circle className="dot" cx={PADDING + 3} cy={30} r={3} />}
        <text className="name" x={PADDING} y={17.5}>
          {fitted(title, 'title', room)}
        </text>
        <text className="caption" x={PADDING + (ghost ? 0 : INDENT.caption)} y={34}>
          {fitted(caption, 'small', room - INDENT.caption)}
        </text>
        <Columns columns={card.columns} width={box.width} />
        {broken && (
          <g className="flag" transform={`translate(${box.width - 2},2)`}>
            <circle r={8} />
            <text y={4}>!</text>
          </g>
        )}
      </g>
      {onFocus && (
        <g
          className="more focus"
          transform={`translate(0,${box.height})`}
          {...pressable(`Focus on ${title}`, onFocus)}
        >
          <title>Focus on it and its neighbours</title>
          <rect x={-10} y={-10} width={20} height={20} rx={10} />
          <path d="M0-7v3M0 4v3M-7 0h3M4 0h3M0-4a4 4 0 1 0 0 8 4 4 0 0 0 0-8Z" />
        </g>
      )}
      {(['upstream', 'downstream'] as const).map((direction) => {
        if (!more?.[direction] || !onExpand) return null;
        const text = `${formatCount(more[direction])} more`;
        const width = textWidth(text, 'small') + 8;
        const y = direction === 'upstream' ? -3 : box.height + 4;
        return (
          <g
            key={direction}
            className="more"
            transform={`translate(${direction === 'upstream' ? width / 2 + 8 : box.width - width / 2 - 8},${y})`}
            {...pressable(`${text} ${direction} of ${title}`, () => onExpand(direction))}
          >
            <rect x={-width / 2} y={-7} width={width} height={14} rx={7} />
            <text y={3.6}>{text}</text>
          </g>
        );
      })}
    </g>
  );
}

export function EdgeLine({
  shape: { edge, path },
  lit,
  markerId,
}: {
  shape: EdgeShape;
  lit: boolean;
  markerId: string;
}): ReactElement {
  const kind = edge.broken ? 'broken' : lit ? 'lit' : 'plain';
  return (
    <path
      className={`edge ${kind} ${edge.inferred ? 'inferred' : ''}`}
      d={path}
      markerEnd={`url(#${markerId}${kind})`}
    />
  );
}

export function EdgeLabel({ shape: { edge, label } }: { shape: EdgeShape }): ReactElement | null {
  const text =
    `${edge.broken ? '✕ ' : ''}${clip(edge.label ?? '', LABEL_LENGTH)}${edge.inferred ? '?' : ''}`.trim();
  if (!text) return null;
  const width = labelWidth(edge);
  return (
    <g className={`edge-label ${edge.broken ? 'broken' : ''}`} transform={`translate(${label.x},${label.y})`}>
      {(edge.broken ?? edge.inferred) && (
        <title>{`${edge.inferred ? 'Inferred. ' : ''}${edge.broken ?? ''}`}</title>
      )}
      <rect x={-width / 2} y={-7} width={width} height={14} rx={4} />
      <text y={3.4}>{text}</text>
    </g>
  );
}

export function Arrowheads({ id }: { id: string }): ReactElement {
  return (
    <defs>
      {['plain', 'lit', 'broken'].map((kind) => (
        <marker
          key={kind}
          id={`${id}${kind}`}
          viewBox="0 0 8 8"
          refX={7}
          refY={4}
          markerWidth={7}
          markerHeight={7}
          markerUnits="userSpaceOnUse"
          orient="auto"
        >
          <path className={`arrow ${kind}`} d="M0 0 8 4 0 8Z" />
        </marker>
      ))}
    </defs>
  );
}
