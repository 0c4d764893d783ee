import type { ObjectSubject } from '../../core/src/index.ts';
import { declarationsOf, guessReferences, ReferenceChecker, type Guess } from '../../references/src/index.ts';
import type { GuessInfo } from './types.ts';

const SHOWN_BREACHES = 10;
/** Guessing takes at most this share of the time. */
const SHARE = 0.05;

interface Memory {
  /** Those that once held for some values, which stay when their values no longer suggest them. */
  held: Map<string, Guess>;
  latest: GuessInfo[];
  due: number;
}

const memories = new WeakMap<ObjectSubject, Memory>();

function look(subject: ObjectSubject, { held }: Memory): GuessInfo[] {
  const state = subject.state();
  const guesses = new Map([...guessReferences(state).map((guess) => [guess.path, guess] as const)]);
  for (const [path, guess] of held)
    if (JSON.stringify(guesses.get(path)?.reference) !== JSON.stringify(guess.reference))
      guesses.set(path, guess);
  return Array.from(guesses.values(), (guess) => {
    const [declaration] = declarationsOf({ [guess.path]: guess.reference });
    const breaches = new ReferenceChecker(declaration!).check(state, false, subject.name);
    if (!breaches.length && guess.rows) held.set(guess.path, guess);
    const broken = breaches.slice(0, SHOWN_BREACHES).map(({ message }) => message);
    return { ...guess, broken, brokenCount: breaches.length, heldEarlier: held.has(guess.path) };
  });
}

/** The references that an object with no rules seems to have. Looking changes nothing, and tells nobody. */
export function guessesOf(subject: ObjectSubject, mayLook = true): GuessInfo[] {
  if (subject.rules.length) return [];
  const memory = memories.get(subject) ?? { held: new Map<string, Guess>(), latest: [], due: 0 };
  memories.set(subject, memory);
  const start = performance.now();
  if (!mayLook || start < memory.due) return memory.latest;
  try {
    memory.latest = look(subject, memory);
  } catch {
    // The `state` option may throw, which the state tree shows.
  }
  memory.due = start + (performance.now() - start) / SHARE;
  return memory.latest;
}
