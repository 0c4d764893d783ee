import type { ReactElement } from 'react';
import { Action, idOf, literal, RecordSelect } from './fields.tsx';
import { useRecords } from './hooks.ts';

export function SitesControls(): ReactElement {
  const sites = useRecords();
  const nextId = Math.max(0, ...sites.map(({ key }) => Number(key) || 0)) + 1;
  return (
    <div className="actions">
      <Action
        label="Add site"
        toCode={({ name, parent }) =>
          `organizer.addSite({ id: ${nextId}, name: ${literal(name)}, parentId: ${parent ? idOf(parent) : null} })`
        }
      >
        <input name="name" aria-label="Name" defaultValue="Bergen" required />
        {sites.length > 0 && (
          <>
            under{' '}
            <RecordSelect
              name="parent"
              label="Parent"
              records={sites}
              start={Math.min(1, sites.length - 1)}
            />
          </>
        )}
      </Action>
      <Action
        label="Move site"
        toCode={({ site, parent }) => `organizer.moveSite(${idOf(site)}, ${idOf(parent)})`}
      >
        <RecordSelect name="site" label="Site" records={sites} start={-1} />
        under <RecordSelect name="parent" label="New parent" records={sites} />
      </Action>
      <Action label="Remove site" toCode={({ site }) => `organizer.removeSite(${idOf(site)})`}>
        <RecordSelect name="site" label="Site" records={sites} start={-1} />
      </Action>
      <Action
        label="Corrupt"
        toCode={({ site, parentId }) =>
          `organizer.getSites().get(${idOf(site)}).parentId = ${parentId ? Number(parentId) : null}`
        }
      >
        <RecordSelect name="site" label="Site" records={sites} start={-1} />
        parentId{' '}
        <input name="parentId" type="number" aria-label="Parent id" defaultValue={99} placeholder="null" />
      </Action>
    </div>
  );
}
