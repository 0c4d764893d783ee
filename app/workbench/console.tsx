import { useEffect, useRef, type ReactElement } from 'react';
import { savedPage, type SavedTree } from '../../packages/feed/src/index.ts';
import { TreeItem, TreeLevel, useLimit } from '../../packages/panel/src/views/index.ts';
import { useApp } from '../state.ts';

/** A logged value, as it was when it was logged. */
function SavedLevel({ tree, path }: { tree: SavedTree; path: string[] }): ReactElement {
  const [limit, showMore] = useLimit();
  const page = savedPage(tree, path, limit);
  if (!page) return <p className="note">This part was not kept. Log it by itself to see it.</p>;
  return (
    <TreeLevel page={page} path={path} onMore={showMore}>
      {(inner) => <SavedLevel tree={tree} path={inner} />}
    </TreeLevel>
  );
}

export function Console(): ReactElement | null {
  const lines = useApp((state) => state.lines);
  const runNumber = useApp((state) => state.runNumber);
  const log = useRef<HTMLDivElement>(null);

  useEffect(() => {
    log.current?.scrollTo(0, log.current.scrollHeight);
  }, [lines]);

  if (!lines.length) return null;
  return (
    <section className="console">
      <h2>Console</h2>
      <div ref={log} role="log" aria-label="Console" tabIndex={0}>
        {lines.map(({ level, text, trees, line }, index) => (
          <div key={`${runNumber} ${index}`} className={level}>
            <div>
              {(text || !trees?.length) && <pre>{text}</pre>}
              {!!trees?.length && (
                <ul className="tree">
                  {trees.map(({ summary, tree }, place) => (
                    <TreeItem key={place} entry={{ label: '', text: summary, expandable: !!tree }}>
                      {() => <SavedLevel tree={tree!} path={[]} />}
                    </TreeItem>
                  ))}
                </ul>
              )}
            </div>
            {line !== undefined && (
              <button
                type="button"
                className="link"
                onClick={() => useApp.setState({ jump: { line, focus: true } })}
              >
                line {line}
              </button>
            )}
          </div>
        ))}
      </div>
    </section>
  );
}
