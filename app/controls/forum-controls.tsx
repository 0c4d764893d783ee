import { useState, type ReactElement } from 'react';
import { Action, RecordSelect } from './fields.tsx';
import { createCode, deleteCode, linkCode, TEXT_COLUMNS } from './forum-code.ts';
import { useRecords } from './hooks.ts';

export function ForumControls(): ReactElement {
  const records = useRecords();
  const [component, setComponent] = useState('post');
  const only = (name: string): typeof records => records.filter(({ group }) => group === name);
  return (
    <div className="actions wide">
      <Action label="Create" toCode={createCode}>
        <select
          name="component"
          aria-label="Component"
          value={component}
          onChange={(event) => setComponent(event.target.value)}
        >
          {Object.keys(TEXT_COLUMNS).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <input name="text" aria-label="Text" defaultValue="Thanks!" required />
        {component !== 'user' && (
          <>
            by <RecordSelect name="author" label="Author" records={only('user')} />
          </>
        )}
        {component === 'post' && (
          <>
            in <RecordSelect name="topic" label="Topic" records={only('topic')} />
          </>
        )}
      </Action>
      <Action label="Link" toCode={linkCode}>
        <RecordSelect name="source" label="Source" records={records} />
        <input name="type" aria-label="Link type" defaultValue="likes" placeholder="untyped" />
        <RecordSelect name="target" label="Target" records={records} start={-1} />
      </Action>
      <Action label="Delete row" toCode={deleteCode}>
        <RecordSelect name="record" label="Record" records={records} start={1} />
        with plain SQL, behind tie-in’s back
      </Action>
    </div>
  );
}
