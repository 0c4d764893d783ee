import type { Direction } from '../../../../core/src/index.ts';
import type { Card, Picture } from './picture.ts';

/** Up to this many tables all show, and up to the second all that are linked. Past it, one shows with its neighbours. */
const TABLES = { few: 8, many: 40 };
const NEIGHBOURS_PER_PAGE = 20;
const MOST_FOUND = 60;
const MOST_COLUMNS = 16;

/** Which part of a schema the user wants to see. */
export interface SchemaChoice {
  focus?: string;
  /** How many pages of the focus's neighbours. Default 1. */
  pages?: number;
  search?: string;
  all?: boolean;
  views?: boolean;
  unconnected?: boolean;
  columns?: boolean;
}

export interface SchemaPart {
  picture: Picture;
  focus?: string;
  /** How many tables match the search. */
  found?: number;
  /** How many cards can be folded away. */
  foldable: { views: number; unconnected: number };
}

/** The first columns, and every key. */
function shownColumns(columns: NonNullable<Card['columns']>): Card['columns'] {
  if (columns.length <= MOST_COLUMNS) return columns;
  const isKey = ({ key, refersTo }: (typeof columns)[number]): boolean => !!key || refersTo !== undefined;
  let room = MOST_COLUMNS - 1 - columns.filter(isKey).length;
  const shown = columns.filter((column) => isKey(column) || room-- > 0);
  return shown.length < columns.length
    ? [...shown, { name: `… ${columns.length - shown.length} more` }]
    : shown;
}

function around({ cards, edges }: Picture, focus: string, pages: number): Picture {
  const own = edges.filter(({ from, to }) => from === focus || to === focus);
  // What is broken comes first, and then what the table refers to.
  const ranked = own.toSorted(
    (a, b) => Number(!a.broken) - Number(!b.broken) || Number(a.to !== focus) - Number(b.to !== focus),
  );
  const ids = new Set(
    [...new Set([focus, ...ranked.flatMap(({ from, to }) => [from, to])])].slice(
      0,
      1 + pages * NEIGHBOURS_PER_PAGE,
    ),
  );
  const drawn = own.filter(({ from, to }) => ids.has(from) && ids.has(to));
  const hidden = (id: string, direction: Direction): number =>
    edges.filter((edge) => (direction === 'upstream' ? edge.to : edge.from) === id && !drawn.includes(edge))
      .length;
  return {
    edges: drawn,
    cards: cards
      .filter(({ id }) => ids.has(id))
      .map((card) => ({
        ...card,
        more: { upstream: hidden(card.id, 'upstream'), downstream: hidden(card.id, 'downstream') },
      })),
  };
}

function among({ edges }: Picture, cards: Card[]): Picture {
  const ids = new Set(cards.map(({ id }) => id));
  return { cards, edges: edges.filter(({ from, to }) => ids.has(from) && ids.has(to)) };
}

function search({ cards }: Picture, text: string): Card[] {
  const wanted = text.trim().toLowerCase();
  const has = (name: string): boolean => name.toLowerCase().includes(wanted);
  const named = cards.filter(({ title }) => has(title));
  return named.length ? named : cards.filter(({ columns }) => columns?.some(({ name }) => has(name)));
}

/** The part of a schema to draw. No table that is broken, and nothing that is `selected`, is folded away. */
export function schemaPart(whole: Picture, choice: SchemaChoice, selected?: string): SchemaPart {
  const degrees = new Map<string, number>();
  for (const { from, to } of whole.edges)
    for (const id of [from, to]) degrees.set(id, (degrees.get(id) ?? 0) + 1);
  const idle = whole.cards.filter(({ id, broken, isView }) => !degrees.has(id) && (isView || !broken));
  const views = whole.cards.some(({ isView }) => !isView) ? idle.filter(({ isView }) => isView) : [];
  const foldsTables = degrees.size > 0 && whole.cards.length - views.length > TABLES.few;
  const unconnected = foldsTables ? idle.filter(({ isView }) => !isView) : [];
  const folded = new Set(
    [...(choice.views ? [] : views), ...(choice.unconnected ? [] : unconnected)].filter(
      ({ id }) => id !== selected,
    ),
  );

  const found = choice.search?.trim() ? search(whole, choice.search) : undefined;
  const isLarge = degrees.size > TABLES.many && !choice.all && !choice.views && !choice.unconnected;
  const hub = isLarge && [...degrees].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
  const chosen = [choice.focus, isLarge && selected, hub].find((name): name is string =>
    whole.cards.some(({ id }) => id === name),
  );
  const focus = found ? (found.length === 1 ? found[0]!.id : undefined) : chosen;
  const { cards, edges } =
    focus === undefined
      ? among(whole, found?.slice(0, MOST_FOUND) ?? whole.cards.filter((card) => !folded.has(card)))
      : around(whole, focus, choice.pages ?? 1);
  const withColumns = (card: Card): Card => ({
    ...card,
    columns: choice.columns ? shownColumns(card.columns ?? []) : undefined,
  });
  return {
    picture: { cards: cards.map(withColumns), edges },
    focus,
    found: found?.length,
    foldable: { views: views.length, unconnected: unconnected.length },
  };
}
