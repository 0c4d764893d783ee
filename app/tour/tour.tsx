import { useEffect, useRef, useState, type ReactElement } from 'react';
import { openFromLocation } from '../navigation.ts';
import { useApp } from '../state.ts';
import { CAPTIONS } from './captions.ts';
import { STEPS, undock } from './steps.ts';

const NAMES = Object.keys(CAPTIONS) as (keyof typeof CAPTIONS)[];

function end(): void {
  useApp.setState({ touring: false });
  openFromLocation();
}

/** Plays the walkthroughs in the page, on the scenarios' own code. Drafts and the kept database are not touched. */
export function Tour(): ReactElement {
  const [index, setIndex] = useState(0);
  const [ready, setReady] = useState(-1);
  const next = useRef<HTMLButtonElement>(null);
  const isLast = index === NAMES.length - 1;

  useEffect(() => {
    next.current?.focus();
    void Promise.resolve(STEPS[NAMES[index]!]()).finally(() => setReady(index));
  }, [index]);

  useEffect(() => undock, []);

  return (
    <section className="tour" aria-label="Tour" onKeyDown={({ key }) => key === 'Escape' && end()}>
      <span className="note">
        {index + 1} of {NAMES.length}
      </span>
      <p aria-live="polite">{CAPTIONS[NAMES[index]!]}</p>
      <button
        ref={next}
        type="button"
        className="primary"
        aria-disabled={ready !== index}
        onClick={() => ready === index && (isLast ? end() : setIndex(index + 1))}
      >
        {isLast ? 'Finish' : 'Next'}
      </button>
      {!isLast && (
        <button type="button" onClick={end}>
          End tour
        </button>
      )}
    </section>
  );
}
