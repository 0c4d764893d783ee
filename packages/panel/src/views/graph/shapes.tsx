import type { KeyboardEvent, ReactElement } from 'react';
import type { Direction } from '../../../../core/src/index.ts';
import { clip, formatCount } from '../common/format.ts';
import type { EdgeShape } from './edge-path.ts';
import { CARD, LABEL_LENGTH, labelWidth, type Point } from './geometry.ts';
import type { Card } from './picture.ts';

const [LEFT, TOP] = [-CARD.width / 2, -CARD.height / 2];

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
  at: Point;
  hue: number;
  selected: boolean;
  onSelect: () => void;
  onExpand?: (direction: Direction) => void;
}

export function CardShape({ card, at, hue, selected, onSelect, onExpand }: CardProps): ReactElement {
  const { title, caption, ghost, broken, more } = card;
  const classes = ['card', `hue-${hue}`, ghost && 'ghost', broken && 'broken', selected && 'selected']
    .filter(Boolean)
    .join(' ');
  return (
    <g transform={`translate(${at.x},${at.y})`}>
      <g
        className={classes}
        {...pressable(`${title}, ${caption}${broken ? `, broken: ${broken}` : ''}`, onSelect)}
      >
        <title>{broken ? `${title}: ${broken}` : title}</title>
        <rect className="box" x={LEFT} y={TOP} width={CARD.width} height={CARD.height} rx={7} />
        {!ghost && <circle className="dot" cx={LEFT + 13} cy={9} r={3} />}
        <text className="name" x={LEFT + 10} y={-4}>
          {clip(title, 19)}
        </text>
        <text className="caption" x={LEFT + (ghost ? 10 : 20)} y={12.5}>
          {clip(caption, 20)}
        </text>
        {broken && (
          <g className="flag" transform={`translate(${-LEFT - 2},${TOP + 2})`}>
            <circle r={8} />
            <text y={4}>!</text>
          </g>
        )}
      </g>
      {(['upstream', 'downstream'] as const).map((direction) => {
        if (!more?.[direction] || !onExpand) return null;
        const text = `${formatCount(more[direction])} more`;
        const width = text.length * 5.6 + 10;
        const y = direction === 'upstream' ? TOP - 3 : 3 - TOP;
        return (
          <g
            key={direction}
            className="more"
            transform={`translate(${(direction === 'upstream' ? 1 : -1) * (LEFT + width / 2 + 8)},${y})`}
            {...pressable(`${text} ${direction} of ${title}`, () => onExpand(direction))}
          >
            <rect x={-width / 2} y={-7} width={width} height={14} rx={7} />
            <text y={3.2}>{text}</text>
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
