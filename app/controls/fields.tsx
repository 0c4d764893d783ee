import type { ReactElement, ReactNode } from 'react';
import type { GraphNode } from '../../packages/core/src/index.ts';
import { evaluate } from '../runner/actions.ts';

export type Values = Record<string, string>;

/** Users' text as a literal in generated code. */
export const literal = (text: string | undefined): string => JSON.stringify(text ?? '');

export const valuesOf = (form: HTMLFormElement): Values => Object.fromEntries(new FormData(form)) as Values;

/** A form of one line, whose button runs the code that `toCode` makes of its fields. */
export function Action({
  label,
  toCode,
  children,
}: {
  label: string;
  toCode: (values: Values) => string;
  children: ReactNode;
}): ReactElement {
  return (
    <form
      aria-label={label}
      onSubmit={(event) => {
        event.preventDefault();
        void evaluate(toCode(valuesOf(event.currentTarget)));
      }}
    >
      <button>{label}</button>
      {children}
    </form>
  );
}

/** The value is `group key`. */
export const recordValue = ({ group, key }: GraphNode): string => `${group} ${key}`;
export const idOf = (value: string | undefined): number => Number(value?.split(' ').at(-1));

interface RecordSelectProps {
  name: string;
  label: string;
  records: GraphNode[];
  /** Which record is picked at first. Negative counts from the end. */
  start?: number;
}

export function RecordSelect({ name, label, records, start = 0 }: RecordSelectProps): ReactElement {
  const first = records.at(start);
  const mixed = new Set(records.map(({ group }) => group)).size > 1;
  return (
    <select
      key={`${!first}`}
      name={name}
      aria-label={label}
      required
      defaultValue={first && recordValue(first)}
    >
      {records.map((record) => (
        <option key={record.id} value={recordValue(record)}>
          {mixed ? `${record.group}: ${record.title}` : record.title}
        </option>
      ))}
    </select>
  );
}
