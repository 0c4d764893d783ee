import { select } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3-zoom';
import { windowOf } from '../../dock/index.ts';

import type { Point, Size } from './geometry.ts';

type Box = Point & Size;

const MARGIN = 14;
/** Below this the cards cannot be read, so a large picture opens on its middle instead. */
const READABLE_SCALE = 0.55;
const MAX_FIT_SCALE = 1.1;

export interface Viewport {
  /** Shows the whole box, or with `readable` as much of it as can be read. */
  fit(box: Box, readable: boolean): void;
  /** Fits the box if part of it is out of view, unless the user has chosen the view. */
  keepInView(box: Box): void;
  /** Pans just enough to bring the box into view. */
  reveal(box: Box): void;
  zoomBy(factor: number): void;
  pan(x: number, y: number): void;
  dispose(): void;
}

/** Pans and zooms `content` inside `svg`. */
export function createViewport(svg: SVGSVGElement, content: SVGGElement): Viewport {
  const canvas = select(svg);
  let movedByUser = false;
  let fitted: [Box, boolean] | undefined;
  const behaviour = zoom<SVGSVGElement, unknown>()
    .scaleExtent([0.05, 3])
    .on('zoom', ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      movedByUser ||= !!sourceEvent;
      content.setAttribute('transform', transform.toString());
    });
  canvas.call(behaviour).on('dblclick.zoom', null);

  function fit(box: Box, readable: boolean): void {
    const { clientWidth: width, clientHeight: height } = svg;
    fitted = [box, readable];
    movedByUser = false;
    if (!width || !height) return;
    const whole = Math.min(
      MAX_FIT_SCALE,
      (width - 2 * MARGIN) / box.width,
      (height - 2 * MARGIN) / box.height,
    );
    const scale = Math.max(whole, readable ? READABLE_SCALE : 0.05);
    const top = Math.max(MARGIN, (height - box.height * scale) / 2);
    behaviour.transform(
      canvas,
      zoomIdentity
        .translate((width - box.width * scale) / 2 - box.x * scale, top - box.y * scale)
        .scale(scale),
    );
  }

  /** How far the view must move, in pixels, for the box to be in it. */
  function shortfall(box: Box): [number, number] {
    const { k, x, y } = zoomTransform(svg);
    const along = (start: number, size: number, room: number): number =>
      start < 0 ? MARGIN - start : start + size > room ? room - MARGIN - start - size : 0;
    return [
      along(box.x * k + x, box.width * k, svg.clientWidth),
      along(box.y * k + y, box.height * k, svg.clientHeight),
    ];
  }

  function pan(x: number, y: number): void {
    if (!x && !y) return;
    movedByUser = true;
    const { k } = zoomTransform(svg);
    behaviour.translateBy(canvas, x / k, y / k);
  }

  const observer = new (windowOf(svg).ResizeObserver)(() => !movedByUser && fitted && fit(...fitted));
  observer.observe(svg);
  return {
    fit,
    pan,
    keepInView: (box) => void (!movedByUser && shortfall(box).some(Boolean) && fit(box, true)),
    reveal: (box) => pan(...shortfall(box)),
    zoomBy(factor) {
      movedByUser = true;
      behaviour.scaleBy(canvas, factor);
    },
    dispose() {
      observer.disconnect();
      canvas.on('.zoom', null);
    },
  };
}
