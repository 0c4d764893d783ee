import type { ReactElement } from 'react';
import type { GraphSchema } from '../../../../core/src/index.ts';
import type { GraphQuery } from '../../../../feed/src/index.ts';

interface Props {
  schema: GraphSchema;
  query: GraphQuery;
  onChange: (query: GraphQuery) => void;
}

/** Tick boxes for the components and link types to show. */
export function GraphFilter({ schema, query, onChange }: Props): ReactElement {
  const sections = [
    { key: 'hiddenGroups', legend: 'Components', names: schema.groups.map(({ name }) => name) },
    {
      key: 'hiddenLabels',
      legend: 'Link types',
      names: [...new Set(schema.links.map(({ label }) => label))],
    },
  ] as const;
  return (
    <div className="filter">
      {sections.map(({ key, legend, names }) => {
        const hidden = query[key] ?? [];
        const toggle = (name: string): void =>
          onChange({
            ...query,
            [key]: hidden.includes(name) ? hidden.filter((other) => other !== name) : [...hidden, name],
          });
        return (
          <fieldset key={key}>
            <legend>{legend}</legend>
            {names.map((name) => (
              <label key={name}>
                <input type="checkbox" checked={!hidden.includes(name)} onChange={() => toggle(name)} />
                {name || 'untyped'}
              </label>
            ))}
          </fieldset>
        );
      })}
    </div>
  );
}
