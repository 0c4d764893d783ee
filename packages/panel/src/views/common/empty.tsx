import type { ReactElement, ReactNode } from 'react';
import { Icon } from './icon.tsx';

export function Empty({
  title,
  good,
  children,
}: {
  title: string;
  good?: boolean;
  children?: ReactNode;
}): ReactElement {
  return (
    <div className={good ? 'empty good' : 'empty'}>
      {good && <Icon name="ok" />}
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}
