import type { ReactElement } from 'react';

const PATHS = {
  broken: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13ZM5.7 5.7l4.6 4.6m0-4.6-4.6 4.6',
  warning: 'M8 2 1.5 13.5h13L8 2Zm0 4.5v3m0 2v.1',
  ok: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13ZM5.2 8.2l2 2 3.6-4',
  pause: 'M5.5 3.5v9m5-9v9',
  play: 'M5 3.2v9.6L12.5 8 5 3.2Z',
  clear: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2ZM3.8 3.8l8.4 8.4',
  save: 'M8 2v8M5 7l3 3 3-3M2.5 13.5h11',
  open: 'M2 4v9h12V5.5H7.5L6 3.5H2V4Z',
  close: 'm4 4 8 8m0-8-8 8',
  side: 'M2 3h12v10H2V3Zm7.5 0v10',
  window: 'M6.5 3H2.5v10.5H13V9.5M9 2.5h4.5V7m0-4.5L7.5 8.5',
  refresh: 'M13.5 8a5.5 5.5 0 1 1-1.7-4M13 1.8V4.6h-2.8',
  back: 'm10 4-4 4 4 4',
  chevron: 'm6 4 4 4-4 4',
  fit: 'M2.5 6V2.5H6m4 0h3.5V6m0 4v3.5H10m-4 0H2.5V10',
  plus: 'M8 3.5v9M3.5 8h9',
  minus: 'M3.5 8h9',
  tidy: 'M6 2.5h4v3H6v-3Zm-4 8h4v3H2v-3Zm8 0h4v3h-4v-3ZM8 5.5V8m-4 2.5V8h8v2.5',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name, label }: { name: IconName; label?: string }): ReactElement {
  return (
    <svg
      className={`icon icon-${name}`}
      viewBox="0 0 16 16"
      role={label ? 'img' : undefined}
      aria-label={label}
      aria-hidden={!label}
    >
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton({
  icon,
  label,
  onClick,
}: {
  icon: IconName;
  label: string;
  onClick: () => void;
}): ReactElement {
  return (
    <button type="button" className="icon-button" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}
