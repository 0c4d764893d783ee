import { useState, type ReactElement, type ReactNode } from 'react';
import type { TreeEntry, TreePage } from '../../../../feed/src/index.ts';
import { formatCount } from './format.ts';
import { Icon } from './icon.tsx';

const FIRST_PAGE = 15;

/** Draws the children of the value at a path, with `TreeLevel`. */
type Level = (path: string[]) => ReactNode;

interface EntryProps {
  entry: Pick<TreeEntry, 'label' | 'text' | 'expandable'>;
  aside?: ReactNode;
  /** Called only once it is opened. */
  children: () => ReactNode;
}

export function TreeItem({ entry: { label, text, expandable }, aside, children }: EntryProps): ReactElement {
  const [open, setOpen] = useState(false);
  const content = (
    <>
      {label && <b>{label}:</b>} <span>{text}</span>
    </>
  );
  return (
    <li>
      <div className="entry">
        {expandable ? (
          <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
            <Icon name="chevron" />
            {content}
          </button>
        ) : (
          <div className="leaf">{content}</div>
        )}
        {aside}
      </div>
      {open && children()}
    </li>
  );
}

/** How many entries of a level to show, and how to ask for more. */
export function useLimit(): [number, () => void] {
  const [limit, setLimit] = useState(FIRST_PAGE);
  return [limit, () => setLimit(limit < 100 ? 100 : limit + 100)];
}

interface LevelProps {
  page: TreePage;
  path: string[];
  label?: string;
  onMore: () => void;
  asideOf?: (entry: TreeEntry) => ReactNode;
  children: Level;
}

export function TreeLevel({ page, path, label, onMore, asideOf, children }: LevelProps): ReactElement {
  const rest = page.total - page.entries.length;
  return (
    <ul className="tree" aria-label={label}>
      {page.entries.map((entry) => (
        <TreeItem key={entry.step} entry={entry} aside={asideOf?.(entry)}>
          {() => children([...path, entry.step])}
        </TreeItem>
      ))}
      {rest > 0 && (
        <li className="leaf">
          <button type="button" className="link" onClick={onMore}>
            {formatCount(rest)} more
          </button>
        </li>
      )}
    </ul>
  );
}
