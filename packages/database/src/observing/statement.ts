import type { Change } from '../../../core/src/index.ts';

export type Action = Change['action'];

/** What a statement may have changed, as far as its text tells. Names are in lower case, without their schema. */
export interface Effect {
  /** The one table that it writes to. */
  table?: string;
  actions: Action[];
  /** It was not understood, and may have written anywhere. */
  opaque?: boolean;
  /** It may have changed tables, keys or triggers. */
  changesSchema?: boolean;
  /** For a plain update, the words of its `set` clause, among which are the columns that it sets. */
  sets?: string[];
  /** Set when its whole condition is that one column holds one of some integers. */
  rows?: { column: string; ids: string[] };
  /** The words that stand before a bracket. Any may be a function that writes. */
  calls: string[];
  /** The table and action as the stream shows them. */
  change?: Omit<Change, 'count'>;
}

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*(?!!|M!)[^]*?\*\/|\$([a-z_]*)\$[^]*?\$\1\$/gi;
/** A name in quotes is replaced by its number between these, so that no pattern can match inside it. */
const NAME = String.raw`(?:‹\d+›|[\p{L}\p{N}_$]+)`;
const PATH = String.raw`(?:${NAME}\s*\.\s*)*(${NAME})`;
const pattern = (source: string, flags = ''): RegExp => new RegExp(source, `isu${flags}`);

const INSERT = pattern(
  String.raw`^(insert|replace)\s+(?:or\s+(\w+)\s+)?(?:ignore\s+)?into\s+${PATH}(?=[\s(])`,
);
const UPDATE = pattern(String.raw`^update\s+(?:only\s+)?${PATH}(?:\s+(?:as\s+)?${NAME})??\s+set\b`);
const DELETE = pattern(
  String.raw`^delete\s+from\s+(?:only\s+)?${PATH}(?=\s*$|\s+(?:where|returning|limit|order)\b)`,
);
const BY_KEY = pattern(
  String.raw`^\s*${PATH}\s*(?:=\s*([$?\d]+)|in\s*\(([$?\d,\s]+)\))\s*(?:returning\b[^?]*)?$`,
);
const CALL = pattern(String.raw`(?<![\p{L}\p{N}_$])(${NAME})\s*\(`, 'g');
const WORD = pattern(NAME, 'g');

const READ = /^[\s(]*(select|with|values|table|explain)\b/i;
const WRITING_WORD = /\b(insert|(?<!(for|key)\s+)update|delete|merge|into)\b/i;
const HARMLESS =
  /^(pragma|show|set|reset|describe|desc|analyze|vacuum|listen|unlisten|notify|lock|unlock|comment)\b/i;
const CREATE =
  /^create\s+(?:(?:or\s+replace|unique|temp\w*|virtual)\s+)*(table|index|view|trigger|function|procedure|schema)\b/i;
/** So common before a bracket that a read with only these is not worth noting. */
const NO_WRITERS = new Set(
  'select from join on using where and or not in exists any all as values over filter cast count sum min max avg coalesce lower upper'.split(
    ' ',
  ),
);

const opaque = (): Effect => ({ actions: [], opaque: true, changesSchema: true, calls: [] });

/** The text with no comments, no string contents and no quoted names, and those names. */
function outline(sql: string): { text: string; names: string[] } {
  const names: string[] = [];
  const text = sql.replace(QUOTED_OR_COMMENT, (found) => {
    if (found[0] === '"' || found[0] === '`') return `‹${names.push(found.slice(1, -1)) - 1}›`;
    return found[0] === '-' || found[0] === '/' ? ' ' : "''";
  });
  return { text, names };
}

function readOne(text: string, names: string[], bindings: readonly unknown[]): Effect | undefined {
  const spelt = (word: string): string => (word[0] === '‹' ? names[Number(word.slice(1, -1))]! : word);
  const nameOf = (word: string): string => spelt(word).toLowerCase();
  const calls = [...new Set(Array.from(text.matchAll(CALL), ([, word]) => nameOf(word!)))].filter(
    (name) => !NO_WRITERS.has(name),
  );
  const write = (table: string, ...actions: Action[]): Effect => ({
    table: nameOf(table),
    actions,
    calls: calls.filter((name) => name !== nameOf(table)),
    change: { action: actions[0]!, table: spelt(table) },
  });

  function rowsOf(condition: string | undefined): Effect['rows'] {
    const [, column, one, many] = BY_KEY.exec(condition ?? '') ?? [];
    if (!column) return undefined;
    const terms = (one ?? many!).split(',').map((term) => term.trim());
    let next = bindings.length - terms.filter((term) => term === '?').length;
    const ids = terms.map((term) =>
      String(term === '?' ? bindings[next++] : term[0] === '$' ? bindings[Number(term.slice(1)) - 1] : term),
    );
    return ids.every((id) => /^(0|-?[1-9]\d*)$/.test(id)) ? { column: nameOf(column), ids } : undefined;
  }

  const insert = INSERT.exec(text);
  if (insert) {
    const replaces = /replace/i.test(`${insert[1]} ${insert[2]}`);
    if (replaces) return write(insert[3]!, 'insert', 'update', 'delete');
    return /\b(do|key)\s+update\b/i.test(text)
      ? write(insert[3]!, 'insert', 'update')
      : write(insert[3]!, 'insert');
  }
  const update = UPDATE.exec(text);
  const found = update ?? DELETE.exec(text);
  if (found) {
    const clauses = text.slice(found[0].length).split(/\bwhere\b/i);
    const simple = clauses.length === 2 && !/\b(select|from)\b/i.test(clauses[0]!);
    const effect = {
      ...write(found[1]!, update ? 'update' : 'delete'),
      rows: rowsOf(simple ? clauses[1] : ''),
    };
    if (update) effect.sets = (simple ? clauses[0]! : clauses.join(' ')).match(WORD)?.map(nameOf);
    return effect;
  }
  if (READ.test(text) && !WRITING_WORD.test(text)) return calls.length ? { actions: [], calls } : undefined;
  if (CREATE.test(text)) return { actions: [], changesSchema: true, calls: [] };
  if (/^set\b.*\b(search_path|schema|role)\b/is.test(text))
    return { actions: [], changesSchema: true, calls: [] };
  return HARMLESS.test(text) && !/^set\s+statement\b/i.test(text) ? undefined : opaque();
}

/** One query's statements, and its effect unless it surely changes nothing. */
export function readQuery(
  sql: string,
  bindings: unknown,
): { statements: string[]; effect: Effect | undefined } {
  const { text, names } = outline(sql);
  const statements = text
    .split(';')
    .map((statement) => statement.trim())
    .filter(Boolean);
  // Whether a backslash escapes a quote depends on the server's settings, so what follows one cannot be trusted.
  if (statements.length > 1 || sql.includes("\\'")) {
    const hasBody = /\bcreate\b[^;]*\b(trigger|function|procedure)\b/i.test(text);
    return { statements: hasBody ? statements.map(() => '') : statements, effect: opaque() };
  }
  const effect = statements[0] && readOne(statements[0], names, Array.isArray(bindings) ? bindings : []);
  return { statements, effect: effect || undefined };
}
