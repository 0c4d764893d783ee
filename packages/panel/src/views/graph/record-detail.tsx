import type { ReactElement } from 'react';
import type { Direction } from '../../../../core/src/index.ts';
import type { GraphView } from '../../../../feed/src/index.ts';
import { Fact } from '../common/facts.tsx';
import { IconButton } from '../common/icon.tsx';

interface Props {
  node: GraphView['nodes'][number];
  broken: string | undefined;
  onFocus: () => void;
  onExpand: (direction: Direction) => void;
  onClose: () => void;
}

export function RecordDetail({ node, broken, onFocus, onExpand, onClose }: Props): ReactElement {
  return (
    <section className="detail record" aria-label="Record" tabIndex={0}>
      <IconButton icon="close" label="Close record" onClick={onClose} />
      <h2>{node.title}</h2>
      <p className="note">
        {node.group} {node.key}
      </p>
      {broken && <p className="message">{broken}</p>}
      <div className="buttons">
        <button type="button" onClick={onFocus}>
          Focus
        </button>
        {(['upstream', 'downstream'] as const).map((direction) => (
          <button
            key={direction}
            type="button"
            disabled={!node.more?.[direction]}
            onClick={() => onExpand(direction)}
          >
            Expand {direction}
          </button>
        ))}
      </div>
      <dl className="facts">
        {node.fields?.map(([name, text]) => (
          <Fact key={name} name={name}>
            <code>{text}</code>
          </Fact>
        ))}
      </dl>
    </section>
  );
}
