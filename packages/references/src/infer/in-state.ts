import { raw } from '../../../core/src/index.ts';
import { EACH } from '../paths.ts';
import type { Reference, References } from '../types.ts';
import { nameMatch, type NameMatch } from './names.ts';
import { best, score, type Evidence } from './score.ts';
import { survey, type Source, type Target } from './survey.ts';

/** A reference that the state seems to have. */
export interface Guess extends Evidence {
  path: string;
  reference: string | Pick<Reference, 'to' | 'key'>;
}

const CONTAINERS = /^(\*|entities|by[A-Z]\w*|items|data|all|list|map|records|value)$/;

/** What a collection's items are called, or '' for the state's own. */
const nounOf = (steps: readonly string[]): string =>
  (steps.findLast((step) => !CONTAINERS.test(step)) ?? steps.findLast((step) => step !== EACH) ?? '').replace(
    /By[A-Z]\w*$|Map$|List$/,
    '',
  );

function namesMatch({ steps }: Source, target: Target): NameMatch {
  const column = steps.findLast((step) => step !== EACH) ?? '';
  const holder = steps.slice(0, Math.max(0, steps.indexOf(EACH)));
  const isInItem = steps.includes(EACH) && steps.indexOf(EACH) < steps.length - 1;
  const isSibling =
    !isInItem && steps.slice(0, steps.lastIndexOf(column)).join() === target.steps.slice(0, -1).join();
  if (isSibling && /^(all)?ids$/i.test(column))
    return { score: 0.9, why: `it lists the ids beside ${target.steps.at(-1)}` };
  const parent = nounOf(target.steps) || 'item';
  const table = !isInItem ? '' : holder.join() === target.steps.join() ? parent : `${nounOf(holder)} `;
  const match = nameMatch({ table, column, parent, parentColumn: target.field ?? 'id' });
  return isSibling && match.score ? { ...match, score: match.score + 0.03 } : match;
}

function isOwnId({ steps }: Source, targets: readonly Target[]): boolean {
  const last = steps.at(-1)!;
  const owner =
    steps.at(-2) === EACH && targets.find((target) => target.steps.join() === steps.slice(0, -2).join());
  return !!owner && (last === owner.field || /^(_?id|uuid|key)$/.test(last));
}

/** The references that a state seems to have, each with its evidence. */
export function guessReferences(state: unknown): Guess[] {
  const { targets, sources } = survey(typeof state === 'object' && state ? raw(state) : state);
  const idSets = new Map(targets.map((target) => [target, new Set(target.ids)]));
  return sources.flatMap((source): Guess[] => {
    if (!source.steps.length || isOwnId(source, targets)) return [];
    const candidates = targets.flatMap((target) => {
      const ids = idSets.get(target)!;
      const has = (value: unknown): boolean => ids.has(target.shape === 'record' ? String(value) : value);
      const found = new Set(source.values.filter(has).map(String));
      const verdict = score(namesMatch(source, target), {
        values: source.values,
        found,
        targetSize: ids.size,
      });
      // The option has no way to say that 0 means none, so such a guess would only raise false alarms.
      return verdict && !verdict.ignore.length ? [{ target, verdict }] : [];
    });
    const chosen = best(candidates);
    if (!chosen) return [];
    const { target, verdict } = chosen;
    const to = target.steps.join('.');
    const needsKey = target.field && (target.field !== 'id' || target.shape !== 'array');
    const { rows, matched, why } = verdict;
    return [
      {
        path: source.steps.join('.'),
        reference: needsKey ? { to, key: target.field } : to,
        rows,
        matched,
        why,
      },
    ];
  });
}

/** Finds the ids in a state that seem to point into its collections, in the form of the `references` option. */
export function inferReferences<State>(state: State): References<State> {
  return Object.fromEntries(
    guessReferences(state).map(({ path, reference }) => [path, reference]),
  ) as References<State>;
}
