import type { ReactElement, ReactNode } from 'react';
import { Icon } from './icon.tsx';

export function Empty({
  title,
  tone,
  children,
}: {
  title: string;
  tone?: 'good' | 'bad';
  children?: ReactNode;
}): ReactElement {
  return (
    <div className={`empty ${tone ?? ''}`}>
      {tone && <Icon name={tone === 'good' ? 'ok' : 'broken'} />}
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}
