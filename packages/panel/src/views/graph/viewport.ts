import { select } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3-zoom';
import { windowOf } from '../../dock/index.ts';
import { READABLE_SCALE, type Box, type Point } from './geometry.ts';

const MARGIN = 14;
const MAX_FIT_SCALE = 1.1;

export interface Viewport {
  /** Shows the whole box, or with `around` as much of it as can be read, near that card. */
  fit(box: Box, around?: Box): void;
  centreOn(point: Point): void;
  /** Fits the box if part of it is out of view, unless the user has chosen the view. */
  keepInView(box: Box, around: Box): void;
  /** Pans just enough to bring the box into view. */
  reveal(box: Box): void;
  zoomBy(factor: number): void;
  pan(x: number, y: number): void;
  dispose(): void;
}

/** Pans and zooms `content` inside `svg`. `onMove` is told which part of it is in view. */
export function createViewport(
  svg: SVGSVGElement,
  content: SVGGElement,
  onMove: (visible: Box) => void,
): Viewport {
  const canvas = select(svg);
  let movedByUser = false;
  let fitted: [Box, Box | undefined] | undefined;
  const behaviour = zoom<SVGSVGElement, unknown>()
    .scaleExtent([0.05, 3])
    .on('zoom', ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      movedByUser ||= !!sourceEvent;
      content.setAttribute('transform', transform.toString());
      tellVisible();
    });
  canvas.call(behaviour).on('dblclick.zoom', null);

  function tellVisible(): void {
    const { k, x, y } = zoomTransform(svg);
    onMove({ x: -x / k, y: -y / k, width: svg.clientWidth / k, height: svg.clientHeight / k });
  }

  function fit(box: Box, around?: Box): void {
    const { clientWidth: width, clientHeight: height } = svg;
    fitted = [box, around];
    movedByUser = false;
    if (!width || !height) return;
    const whole = Math.min(
      MAX_FIT_SCALE,
      (width - 2 * MARGIN) / box.width,
      (height - 2 * MARGIN) / box.height,
    );
    const scale = Math.max(whole, around ? READABLE_SCALE : 0.05);
    function offset(start: 'x' | 'y', size: 'width' | 'height', room: number): number {
      const centring = (part: Box): number => room / 2 - (part[start] + part[size] / 2) * scale;
      if (!around || box[size] * scale <= room - MARGIN) return centring(box);
      // No empty space is shown on one side while cards are out of view on the other.
      const [most, least] = [MARGIN - box[start] * scale, room - MARGIN - (box[start] + box[size]) * scale];
      return Math.min(most, Math.max(least, centring(around)));
    }
    behaviour.transform(
      canvas,
      zoomIdentity.translate(offset('x', 'width', width), offset('y', 'height', height)).scale(scale),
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

  const observer = new (windowOf(svg).ResizeObserver)(() =>
    !movedByUser && fitted ? fit(...fitted) : tellVisible(),
  );
  observer.observe(svg);
  return {
    fit,
    pan,
    keepInView: (box, around) => void (!movedByUser && shortfall(box).some(Boolean) && fit(box, around)),
    centreOn({ x, y }) {
      movedByUser = true;
      behaviour.translateTo(canvas, x, y);
    },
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
