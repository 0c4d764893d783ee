import {
  useEffectEvent,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactElement,
} from 'react';
import type { Direction } from '../../../../core/src/index.ts';
import { IconButton } from '../common/icon.tsx';
import { useSize } from '../common/use-size.ts';
import { boundsOf, shapeEdges } from './edge-path.ts';
import { boxOf, type Box, type Layout, type Size } from './geometry.ts';
import { Minimap } from './minimap.tsx';
import type { Card, Picture } from './picture.ts';
import { Arrowheads, CardShape, EdgeLabel, EdgeLine } from './shapes.tsx';
import { layOut } from './steady-layout.ts';
import { createViewport, type Viewport } from './viewport.ts';

const HUES = 6;
const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};

interface CanvasProps {
  picture: Picture;
  /** Names the question that the picture answers. While it stays the same, cards keep their places. */
  layoutKey: string;
  selected?: string;
  /** The card that a picture too large for its pane opens on. */
  centre?: string;
  onFocus?: (id: string) => void;
  onSelect: (id: string) => void;
  onExpand?: (id: string, direction: Direction) => void;
}

function useLayout(picture: Picture, key: string, room: Size): Layout {
  const [state, setState] = useState(() => ({ picture, key, layout: layOut(picture, room) }));
  if (state.picture === picture && state.key === key) return state.layout;
  const layout = layOut(picture, room, state.key === key ? state.layout : undefined);
  setState({ picture, key, layout });
  return layout;
}

/** The card that was asked for, or else one that is missing or broken, or else the one with most links. */
function openingCard({ cards, edges }: Picture, wanted: string | undefined): string {
  const rank = ({ id, ghost, broken }: Card): number =>
    id === wanted
      ? Infinity
      : (ghost ? 2e6 : broken ? 1e6 : 0) + edges.filter(({ from, to }) => from === id || to === id).length;
  const ranks = cards.map(rank);
  return cards[ranks.indexOf(Math.max(...ranks))]!.id;
}

function Drawing({
  picture,
  layoutKey,
  selected,
  centre,
  onSelect,
  onFocus,
  onExpand,
  room,
}: CanvasProps & { room: Size }): ReactElement {
  const svg = useRef<SVGSVGElement>(null);
  const content = useRef<SVGGElement>(null);
  const viewport = useRef<Viewport>(undefined);
  const minimap = useRef<(visible: Box) => void>(undefined);
  const fittedFor = useRef<string>(undefined);
  const markerId = useId().replace(/\W/g, '');
  const [tidyings, setTidyings] = useState(0);
  const key = `${layoutKey} ${tidyings}`;
  const layout = useLayout(picture, key, room);
  const shapes = useMemo(() => shapeEdges(picture.edges, layout), [picture, layout]);
  const bounds = useMemo(() => boundsOf(layout, shapes), [layout, shapes]);
  const groups = [...new Set(picture.cards.map(({ group }) => group))].sort();

  useLayoutEffect(() => {
    const created = (viewport.current = createViewport(svg.current!, content.current!, (box) =>
      minimap.current?.(box),
    ));
    return () => created.dispose();
  }, []);

  const opening = useEffectEvent(() => boxOf(openingCard(picture, centre ?? selected), layout));
  useLayoutEffect(() => {
    if (fittedFor.current === key) viewport.current!.keepInView(bounds, opening());
    else viewport.current!.fit(bounds, opening());
    fittedFor.current = key;
  }, [key, bounds]);

  const revealSelected = useEffectEvent(() => {
    if (selected !== undefined && layout.cards.has(selected))
      viewport.current!.reveal(boxOf(selected, layout));
  });
  useLayoutEffect(() => revealSelected(), [selected]);

  function onKeyDown(event: KeyboardEvent): void {
    const step = PAN_KEYS[event.key];
    if (!step) return;
    event.preventDefault();
    viewport.current!.pan(...step);
  }

  return (
    <>
      <svg ref={svg} className="picture" role="group" aria-label="Graph" onKeyDown={onKeyDown}>
        <Arrowheads id={markerId} />
        <g ref={content}>
          {shapes.map((shape) => (
            <EdgeLine
              key={shape.edge.id}
              shape={shape}
              markerId={markerId}
              lit={shape.edge.from === selected || shape.edge.to === selected}
            />
          ))}
          {shapes.map((shape) => (
            <EdgeLabel key={shape.edge.id} shape={shape} />
          ))}
          {picture.cards.map((card) => {
            const box = boxOf(card.id, layout);
            return (
              <g
                key={card.id}
                onFocus={(event) => event.target.matches(':focus-visible') && viewport.current!.reveal(box)}
              >
                <CardShape
                  card={card}
                  box={box}
                  hue={groups.indexOf(card.group) % HUES}
                  selected={card.id === selected}
                  onSelect={() => onSelect(card.id)}
                  onFocus={onFocus && card.id !== centre ? () => onFocus(card.id) : undefined}
                  onExpand={onExpand && ((direction) => onExpand(card.id, direction))}
                />
              </g>
            );
          })}
        </g>
      </svg>
      <Minimap
        ref={minimap}
        bounds={bounds}
        cards={picture.cards.map(({ id, broken }) => ({ id, broken, ...boxOf(id, layout) }))}
        onMove={(point) => viewport.current!.centreOn(point)}
      />
      <div className="canvas-tools">
        <IconButton icon="plus" label="Zoom in" onClick={() => viewport.current!.zoomBy(1.3)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => viewport.current!.zoomBy(1 / 1.3)} />
        <IconButton icon="fit" label="Fit to view" onClick={() => viewport.current!.fit(bounds)} />
        <IconButton icon="tidy" label="Tidy layout" onClick={() => setTidyings(tidyings + 1)} />
      </div>
    </>
  );
}

export function Canvas(props: CanvasProps): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  const room = useSize(() => element.current!);
  return (
    <div ref={element} className="canvas">
      {room && <Drawing {...props} room={room} />}
    </div>
  );
}
