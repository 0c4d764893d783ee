import { useState, type ReactElement, type ReactNode } from 'react';
import { CodeBlock } from '../../packages/panel/src/views/index.ts';
import { evaluate } from '../runner/actions.ts';
import { useApp } from '../state.ts';
import { recordValue, valuesOf, type Values } from './fields.tsx';
import { getCode, TEXT_COLUMNS } from './forum-code.ts';
import { useRecords } from './hooks.ts';

const COMPONENTS = Object.keys(TEXT_COLUMNS);
const FUNCTIONS = ['count', 'countDistinct', 'min', 'max', 'sum', 'sumDistinct', 'avg', 'avgDistinct'];

function Choice({
  name,
  label,
  options,
  none,
}: {
  name: string;
  label: string;
  options: string[];
  none?: boolean;
}): ReactElement {
  return (
    <select name={name} aria-label={label}>
      {none && <option value="">none</option>}
      {options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

function Row({ name, children }: { name: string; children: ReactNode }): ReactElement {
  return (
    <div>
      <code>{name}</code>
      {children}
    </div>
  );
}

export function QueryBuilder(): ReactElement {
  const records = useRecords();
  const [values, setValues] = useState<Values>({ component: 'user' });
  const [outcome, setOutcome] = useState<{ result: string; sql: string }>();
  const columns = ['id', TEXT_COLUMNS[values.component!]!];
  const grouped = values.fn && values.group;
  const code = getCode(values);

  async function ask(): Promise<void> {
    const { log } = useApp.getState().feed;
    const last = log.queries.at(-1);
    const result = await evaluate(code, { wantsValue: true });
    const queries = log.queries.slice(last ? log.queries.indexOf(last) + 1 : 0);
    setOutcome(
      result === undefined
        ? undefined
        : { result: JSON.stringify(result, null, 2), sql: queries.map(({ sql }) => `${sql};`).join('\n') },
    );
  }

  return (
    <form
      className="builder"
      aria-label="Query"
      // After the render, since one choice can change the options of another.
      onChange={({ currentTarget }) => (
        setValues(valuesOf(currentTarget)),
        setTimeout(() => setValues(valuesOf(currentTarget)))
      )}
      onSubmit={(event) => (event.preventDefault(), void ask())}
    >
      <div className="fields">
        <Row name="get">
          <Choice name="component" label="Component" options={COMPONENTS} />
        </Row>
        <Row name="levels">
          up <input name="upstreamLimit" aria-label="upstreamLimit" type="number" min={0} placeholder="10" />
          down{' '}
          <input name="downstreamLimit" aria-label="downstreamLimit" type="number" min={0} placeholder="10" />
        </Row>
        {['filterUpstreamBy', 'filterDownstreamBy'].map((name) => (
          <Row key={name} name={name.slice('filter'.length, -'streamBy'.length).toLowerCase() + 'stream'}>
            <Choice name={name} label={name} options={[...COMPONENTS, ...records.map(recordValue)]} none />
            <input name={`${name}Type`} aria-label={`${name} relType`} placeholder="relType" />
          </Row>
        ))}
        <Row name="where">
          <Choice name="whereColumn" label="where column" options={columns} none />
          <Choice name="whereOperator" label="where operator" options={['=', '<>', '<', '>', 'like']} />
          <input name="whereValue" aria-label="where value" />
        </Row>
        <Row name="orderBy">
          <Choice
            name="orderColumn"
            label="orderBy column"
            options={grouped ? [values.fn!, 'id', TEXT_COLUMNS[grouped]!] : columns}
            none
          />
          <Choice name="order" label="order" options={['asc', 'desc']} />
        </Row>
        <Row name="page">
          offset <input name="offset" aria-label="offset" type="number" min={0} placeholder="0" />
          limit <input name="limit" aria-label="limit" type="number" min={-1} placeholder="10" />
        </Row>
        <Row name="aggregate">
          <Choice name="fn" label="aggregate" options={FUNCTIONS} none />
          <Choice name="fnColumn" label="aggregate column" options={[...columns, '*']} />
        </Row>
        <Row name="group">
          <Choice name="group" label="group by" options={COMPONENTS} none />
          <button className="primary">Get</button>
        </Row>
      </div>
      <div className="outputs">
        <CodeBlock label="Query code">{code}</CodeBlock>
        {outcome && <CodeBlock label="Query result">{outcome.result}</CodeBlock>}
        {outcome && <CodeBlock label="Query SQL">{outcome.sql}</CodeBlock>}
      </div>
    </form>
  );
}
