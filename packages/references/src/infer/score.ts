import type { NameMatch } from './names.ts';

/** What a sample of a column's values shows against one possible target. */
export interface Sample {
  /** The values that are not null, each as often as it occurs. */
  values: readonly unknown[];
  /** Those that the target has, as text. */
  found: ReadonlySet<string>;
  /** How many items the target has. */
  targetSize: number;
  /** Whether the column is the key of its own table. */
  isKey?: boolean;
}

/** Why something is thought to be a reference. */
export interface Evidence {
  /** How many values were looked at. */
  rows: number;
  /** The share of them that the target has, from 0 to 1. Absent with no rows. */
  matched?: number;
  why: string;
}

export interface Verdict extends Evidence {
  /** Ranks the possible targets of one column. */
  score: number;
  /** Values that look like a way to say "none". */
  ignore: unknown[];
}

const STRONG_NAME = 0.8;
const FAIR_NAME = 0.6;
const WEAK_NAME = 0.5;
const MEANS_NONE = new Set(['', '0', '-1']);

/** Whether a match is unlikely to be chance. Any small integer fits some table's ids, and any word some lookup's. */
export function isDistinctive(value: unknown): boolean {
  const text = String(value);
  if (/^-?\d+$/.test(text)) return text.length >= 8;
  if (/^[\w-]{16,}$/.test(text) && /[a-z][A-Z]/.test(text)) return true;
  return text.length >= 2 && /\d/.test(text) && !/^[\d\s.:/+-]+$|^\d{4}-\d\d-\d\dT/.test(text);
}

/** Judges one column against one target, or gives undefined. State and databases share it. */
export function score(
  name: NameMatch,
  { values: all, found, targetSize, isKey }: Sample,
): Verdict | undefined {
  const isNone = (value: unknown): boolean => MEANS_NONE.has(String(value)) && !found.has(String(value));
  const ignore = [...new Set(all.filter(isNone))];
  const values = all.filter((value) => !isNone(value)).map(String);
  const rows = values.length;
  if (isKey && name.score < 0.88) return undefined;
  if (!rows) {
    // Nothing but zeros is a count or a flag as often as it is a reference to nothing.
    const enough = name.score >= (all.length ? 0.9 : 0.7);
    return enough
      ? { score: name.score, rows, ignore, why: `${name.why}, and it has no values yet` }
      : undefined;
  }

  const distinct = [...new Set(values)];
  const hits = distinct.filter((value) => found.has(value));
  const matched = values.filter((value) => found.has(value)).length / rows;
  // One deleted parent may have many children, and many stray values may each occur once.
  const contained = Math.max(matched, hits.length / distinct.length);
  const spread = hits.length / Math.max(1, Math.min(targetSize, rows));
  const telling = hits.length > 0 && hits.every(isDistinctive);
  const isText = hits.some((value) => !/^-?\d+$/.test(value));
  const oneOrphan = distinct.length - hits.length <= 1;

  let accepted: boolean;
  if (name.score >= STRONG_NAME)
    accepted = contained >= 0.4 || (name.score >= 0.9 && distinct.length <= 2 && rows <= 5);
  else if (name.score >= FAIR_NAME) accepted = contained >= 0.8 || (oneOrphan && contained >= 0.5);
  else if (name.score >= WEAK_NAME)
    accepted = (contained >= 0.95 || (oneOrphan && contained >= 0.5)) && (spread >= 0.5 || isText);
  else accepted = false;
  const byValues = telling && (contained >= 0.8 || (oneOrphan && contained >= 0.5));
  if (!accepted && !byValues) return undefined;
  const why = [name.score >= WEAK_NAME && name.why, telling && 'its values are unlikely to match by chance'];
  return {
    score: name.score + (telling ? 1 : 0) + contained / 4 + spread / 50,
    rows,
    matched: Math.round(matched * 1000) / 1000,
    ignore,
    why: why.filter(Boolean).join(', and '),
  };
}

/** The best of a column's verdicts, unless two targets fit equally well. */
export function best<T extends { verdict: Verdict }>(candidates: readonly T[]): T | undefined {
  const [first, second] = candidates.toSorted((a, b) => b.verdict.score - a.verdict.score);
  return second && first!.verdict.score - second.verdict.score < 0.001 ? undefined : first;
}
