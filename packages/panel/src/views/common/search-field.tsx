import type { ReactElement } from 'react';

interface Props {
  label: string;
  value: string | undefined;
  onChange: (text: string) => void;
}

export function SearchField({ label, value = '', onChange }: Props): ReactElement {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}
