import { useEffect, useRef, type ReactElement } from 'react';
import { useApp } from '../state.ts';

export function Console(): ReactElement | null {
  const lines = useApp((state) => state.lines);
  const log = useRef<HTMLDivElement>(null);

  useEffect(() => {
    log.current?.scrollTo(0, log.current.scrollHeight);
  }, [lines]);

  if (!lines.length) return null;
  return (
    <section className="console">
      <h2>Console</h2>
      <div ref={log} role="log" aria-label="Console" tabIndex={0}>
        {lines.map(({ level, text, line }, index) => (
          <div key={index} className={level}>
            <pre>{text}</pre>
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
