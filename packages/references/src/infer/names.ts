/** How well a column's name says that it refers to a table: 0 for not at all, 1 for beyond doubt. */
export interface NameMatch {
  score: number;
  why: string;
}

export interface Names {
  table: string;
  column: string;
  parent: string;
  parentColumn: string;
}

const set = (words: string): Set<string> => new Set(words.split(' '));

const ID_WORDS = set('id uuid guid key fk pk code ref no num number nr');
const PEOPLE = set('user account person employee staff member profile admin contact people');
const ROLES = set(
  'author owner creator assignee sender recipient receiver manager rep reviewer approver editor reporter moderator actor follower followee following followed friend buyer seller inviter poster uploader supervisor agent commenter',
);
const SELF = set(
  'parent child manager supervisor boss predecessor successor previous prev next root ancestor mentor',
);
const SELF_PHRASES =
  /^(report to|(in )?reply to|(depend|based) on|blocked by|(forked|copied|cloned) from|duplicate of|merged into|redirect to)$/;
const CHOICES = set(
  'selected selection active current pinned favorite favourite starred open expanded collapsed checked order recent visible hidden focused editing dragged hovered all',
);
/** These mark an id from another system, whatever else the name says. */
const FOREIGN = set('external remote legacy old stripe github google facebook twitter slack oauth');
const IRREGULAR: Record<string, string> = {
  people: 'person',
  children: 'child',
  men: 'man',
  indices: 'index',
  movies: 'movie',
};

function singular(word: string): string {
  if (Object.hasOwn(IRREGULAR, word)) return IRREGULAR[word]!;
  if (/[^aeiou]ies$/.test(word)) return `${word.slice(0, -3)}y`;
  if (/(ss|tus|x|ch|sh|ias)es$/.test(word)) return word.slice(0, -2);
  return /[^su]s$|menus$/.test(word) && word !== 'previous' ? word.slice(0, -1) : word;
}

/** A name's words in the singular, in whatever style it is written. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').replace(/([A-Z]+)([A-Z][a-z]{2})/g, '$1 $2');
  return (spaced.toLowerCase().match(/\p{L}+/gu) ?? []).map(singular);
}

/** The words of a column's name without those that only say "id", and whether there were any. */
function stemOf(column: string): { words: string[]; marked: boolean } {
  const all = wordsOf(column);
  const words = all.filter((word, index) => !ID_WORDS.has(word) || (index > 0 && index < all.length - 1));
  const last = words.at(-1) ?? '';
  const runTogether = words.length === all.length && /^(.{3,})(id|key)$/.exec(last)?.[1];
  if (runTogether && !/^(pa|val|gr|inval|flu|sol|liqu|rap|mon|tur|andro|hybr)$/.test(runTogether))
    return { words: [...words.slice(0, -1), singular(runTogether)], marked: true };
  return { words, marked: words.length < all.length };
}

/** Whether `words` end in `end`, wherever each puts its word breaks. */
const endsIn = (words: readonly string[], end: readonly string[]): boolean =>
  end.length > 0 && words.some((_, index) => words.slice(index).join('') === end.join(''));

/** A table's words without its schema, or a prefix such as `tbl`. */
const tableWords = (table: string): string[] =>
  wordsOf(table.slice(table.lastIndexOf('.') + 1)).filter((word) => !/^(tbl|tb|t|dim|table)$/.test(word));

/** Whether a column is what a table of this name would call its own id. */
export function isOwnId(table: string, column: string): boolean {
  const { words, marked } = stemOf(column);
  return marked && (!words.length || endsIn(tableWords(table), words));
}

/** How well a type's name, such as `App\Models\BlogPost`, names a table. */
export function typeMatch(type: string, table: string): number {
  const [whole, words] = [wordsOf(type), tableWords(table)];
  const last = wordsOf(type.split(/[\\:./]/).at(-1)!);
  if (whole.join('') === words.join('')) return 1;
  return last.join('') === words.join('') ? 0.9 : endsIn(words, last) ? 0.7 : 0;
}

export function nameMatch({ table, column, parent, parentColumn }: Names): NameMatch {
  const { words, marked } = stemOf(column);
  const [own, theirs] = [tableWords(table), tableWords(parent)];
  const isSelf = table === parent;
  const match = (score: number, why: string): NameMatch => ({ score: marked ? score : score - 0.15, why });
  const pair = /^_(.+)To(.+)$/.exec(table);
  if (pair && /^[AB]$/.test(column) && pair[column === 'A' ? 1 : 2] === parent)
    return { score: 1, why: `${table} joins ${parent}` };
  if (!words.length || words.some((word) => FOREIGN.has(word) && !theirs.includes(word)))
    return { score: 0, why: '' };

  const named = `it is named after ${parent}`;
  if (words.join('') === theirs.join('')) return match(isSelf ? 0.6 : 1, named);
  const keyWords = stemOf(parentColumn).words;
  const withoutInitials = (list: string[]): string =>
    list.filter((word, index) => index || word.length > 2).join('');
  if (!isSelf && withoutInitials(keyWords) && withoutInitials(words) === withoutInitials(keyWords))
    return { score: 0.92, why: `it is named as the key of ${parent}` };
  // Tables of one app or plugin share a prefix, and their columns mean one another first.
  const kinship = theirs.length > 1 && own[0] === theirs[0] ? 0.04 : 0;
  if (endsIn(theirs, words) && !isSelf)
    return match(0.9 + kinship - 0.02 * (theirs.length - words.length), named);
  // Django runs a model's words together.
  if (kinship && marked && !isSelf && words[0]!.length >= 4 && theirs.at(-1)!.endsWith(words.join('')))
    return match(0.8, named);
  const phrase = words.join(' ');
  const meansSelf = SELF.has(words.at(-1)!) || SELF_PHRASES.test(phrase);
  if (isSelf && meansSelf)
    return {
      score: /^(manager|supervisor)$/.test(phrase) && !PEOPLE.has(own.at(-1)!) ? 0.5 : 0.85,
      why: `${phrase} means another of its kind`,
    };
  if (endsIn(words, theirs))
    return match(Math.min(0.88, 0.82 + 0.02 * theirs.length), `its name ends in that of ${parent}`);
  if (theirs.length > 1 && endsIn(words, theirs.slice(1)))
    return match(0.76 + kinship, `its name ends in that of ${parent}`);

  if (
    PEOPLE.has(theirs.at(-1)!) &&
    (ROLES.has(words.at(-1)!) || words.at(-1) === 'by' || phrase === 'assigned to')
  ) {
    const usual = /user|employee|staff/.test(theirs.at(-1)!) ? 0.05 : 0;
    return {
      score: (marked || words.at(-1) === 'by' ? 0.68 : 0.64) + usual - 0.01 * theirs.length,
      why: `${phrase} is usually a person`,
    };
  }
  if (table === '' && CHOICES.has(words.at(-1)!) && words.slice(0, -1).join('') === theirs.join(''))
    return { score: 0.85, why: named };
  if (words.some((word) => CHOICES.has(word)) && (marked || words.length === 1) && table === '')
    return { score: 0.55, why: `${phrase} usually picks items` };
  const [first = '', noun = ''] = [words[0], theirs.at(-1)];
  // A short form, such as dept or ship, but not another table's whole name.
  const abridges =
    first.length >= 3 && first !== noun && noun.startsWith(first.slice(0, first.length - (marked ? 1 : 0)));
  if (abridges && (words.length === 1 ? marked : /^(via|by|to|from)$/.test(words.at(-1)!)) && !isSelf)
    return { score: 0.55, why: `its name resembles ${parent}` };
  return { score: 0, why: '' };
}
