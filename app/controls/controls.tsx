import type { ReactElement, ReactNode } from 'react';
import type { PageId } from '../scenarios/index.ts';
import { useApp } from '../state.ts';
import { ExploreControls } from './explore-controls.tsx';
import { ForumControls } from './forum-controls.tsx';
import { QueryBuilder } from './query-builder.tsx';
import { ScaleControls } from './scale-controls.tsx';
import { SitesControls } from './sites-controls.tsx';

function Section({
  title,
  open,
  children,
}: {
  title: string;
  open?: boolean;
  children: ReactNode;
}): ReactElement {
  const alive = useApp((state) => state.alive);
  return (
    // Sections of one name close each other, which keeps room for the editor.
    <details className="controls" name="controls" open={open}>
      <summary>{title}</summary>
      <fieldset disabled={!alive} aria-label={title}>
        {children}
      </fieldset>
    </details>
  );
}

/** Forms that act on the live objects of the current run, through the scenario's exports. */
export function Controls({ page }: { page: PageId }): ReactElement | null {
  const runNumber = useApp((state) => state.runNumber);
  switch (page) {
    case 'sites':
      return (
        <Section title="Act on the live organizer" open>
          <SitesControls />
        </Section>
      );
    case 'forum':
      return (
        <>
          <Section title="Act on the live forum" open>
            <ForumControls />
          </Section>
          <Section title="Query builder">
            <QueryBuilder />
          </Section>
        </>
      );
    case 'explore':
      return (
        <Section title="Search" open>
          <ExploreControls key={runNumber} />
        </Section>
      );
    case 'scale':
      return (
        <Section title="Measurement" open>
          <ScaleControls key={runNumber} />
        </Section>
      );
    default:
      return null;
  }
}
