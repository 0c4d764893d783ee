import { useState, type ReactElement } from 'react';
import { print } from '../../../../core/src/index.ts';
import type { GuessInfo } from '../../../../feed/src/index.ts';
import { windowOf } from '../../dock/index.ts';
import { formatCount, plural } from '../common/format.ts';
import { copyText } from '../common/hand-over.ts';
import { Icon } from '../common/icon.tsx';
import { usePanel, usePanelStore } from '../store.ts';

function optionText(guesses: readonly GuessInfo[]): string {
  const lines = guesses.map(({ path, reference }) => `  ${JSON.stringify(path)}: ${print(reference).text},`);
  return ['references: {', ...lines, '},'].join('\n');
}

function CopyButton({ guesses, label }: { guesses: readonly GuessInfo[]; label: string }): ReactElement {
  const [outcome, setOutcome] = useState<boolean>();
  const text = optionText(guesses);
  return (
    <>
      <button
        type="button"
        onClick={({ currentTarget }) => void copyText(text, windowOf(currentTarget)).then(setOutcome)}
      >
        {outcome ? 'Copied' : label}
      </button>
      {outcome === false && <pre className="code">{text}</pre>}
    </>
  );
}

function GuessRow({ guess, subjectId }: { guess: GuessInfo; subjectId: string }): ReactElement {
  const { path, reference, rows, matched, why, broken, brokenCount, heldEarlier } = guess;
  const store = usePanelStore();
  const id = `${subjectId} ${path}`;
  const checked = usePanel((state) => state.checkedGuesses.includes(id));
  const toggle = (): void =>
    store.setState(({ checkedGuesses: ids }) => ({
      checkedGuesses: checked ? ids.filter((other) => other !== id) : [...ids, id],
    }));
  const verdict = checked ? (brokenCount ? 'broken' : 'holds') : brokenCount ? 'suspect' : 'inferred';
  return (
    <li className={`guess ${verdict}`}>
      <div className="guess-head">
        <code>
          {path} → {(typeof reference === 'string' ? reference : reference.to) || 'the state'}
        </code>
        <span className="guess-verdict">
          {verdict !== 'inferred' && (
            <Icon name={{ broken: 'broken', holds: 'ok', suspect: 'warning' }[verdict] as 'ok'} />
          )}{' '}
          {verdict}
        </span>
        <button type="button" aria-pressed={checked} onClick={toggle}>
          {checked ? 'Stop' : 'Check'}
        </button>
        <CopyButton guesses={[guess]} label="Copy" />
      </div>
      <p className="note">
        {matched !== undefined && `${Math.round(matched * 100)}% of ${plural(rows, 'value')} matched: `}
        {why}.{brokenCount > 0 && heldEarlier && ' It held earlier.'}
      </p>
      {broken.slice(0, checked ? undefined : 1).map((message) => (
        <p key={message}>{message}</p>
      ))}
      {checked && brokenCount > broken.length && (
        <p className="note">And {formatCount(brokenCount - broken.length)} more.</p>
      )}
    </li>
  );
}

/** What an object with no rules seems to refer to. None of it is a failure. */
export function Guesses({ guesses, subjectId }: { guesses: GuessInfo[]; subjectId: string }): ReactElement {
  return (
    <>
      <h3>Inferred references</h3>
      <ul className="guesses" aria-label="Inferred references">
        {guesses.map((guess) => (
          <GuessRow key={guess.path} guess={guess} subjectId={subjectId} />
        ))}
      </ul>
      <p className="note">
        These are guesses, and fail nothing. Paste them into the options to make them rules.{' '}
        <CopyButton guesses={guesses} label="Copy all" />
      </p>
    </>
  );
}
