import type { ReactElement } from 'react';

/** Code that may scroll, and so takes the keyboard's focus. */
export function CodeBlock({ label, children }: { label: string; children: string }): ReactElement {
  return (
    <pre className="code" role="group" aria-label={label} tabIndex={0}>
      {children}
    </pre>
  );
}
