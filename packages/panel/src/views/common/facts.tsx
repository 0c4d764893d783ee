import type { ReactElement, ReactNode } from 'react';
import { previewText, type Write } from '../../../../core/src/index.ts';

/** One row of a `<dl className="facts">`, or nothing if there is nothing to say. */
export function Fact({ name, children }: { name: string; children: ReactNode }): ReactElement | null {
  if (children === undefined || children === false || children === '') return null;
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}

export function Change({ write }: { write: Write }): ReactElement {
  return (
    <span className="change">
      <code>{write.path}</code> <del>{previewText(write.before)}</del> → <ins>{previewText(write.after)}</ins>
    </span>
  );
}
