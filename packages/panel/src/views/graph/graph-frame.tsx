import { useRef, type ReactElement, type ReactNode } from 'react';
import { download } from '../common/hand-over.ts';
import { toMermaid, toSvg } from './export.ts';
import type { Picture } from './picture.ts';

interface Props {
  /** What is drawn, if anything is. */
  picture: Picture | undefined;
  tools: ReactNode;
  banner?: ReactNode;
  status: ReactNode;
  children: ReactNode;
}

/** What the two levels of the graph have around their pictures. */
export function GraphFrame({ picture, tools, banner, status, children }: Props): ReactElement {
  const area = useRef<HTMLDivElement>(null);
  const saveSvg = (): void =>
    download('graph.svg', 'image/svg+xml', toSvg(area.current!.querySelector('svg.picture')!));
  return (
    <>
      <div className="toolbar">
        {tools}
        <span className="note" />
        <button type="button" aria-label="Export SVG" disabled={!picture} onClick={saveSvg}>
          SVG
        </button>
        <button
          type="button"
          aria-label="Export Mermaid"
          disabled={!picture}
          onClick={() => download('graph.mmd', 'text/plain', toMermaid(picture!))}
        >
          Mermaid
        </button>
      </div>
      {banner}
      <div ref={area} className="graph-area">
        {children}
      </div>
      <div className="status">{status}</div>
    </>
  );
}

export function LinkButton({
  onClick,
  children,
}: {
  onClick: () => void;
  children: ReactNode;
}): ReactElement {
  return (
    <button type="button" className="link" onClick={onClick}>
      {children}
    </button>
  );
}
