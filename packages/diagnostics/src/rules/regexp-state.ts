// `RegExp.$1` and its like describe the last match of any regular expression, ours included. They cannot be
// assigned, so they are put back by making a match that gives the same values.

const GROUPS = ['$1', '$2', '$3', '$4', '$5', '$6', '$7', '$8', '$9'] as const;

/** A pattern that captures `text`, which is somewhere in `input`, without moving from `start`. */
function capturing(text: string, input: string, start: number): string {
  const ahead = input.indexOf(text, start);
  if (ahead >= 0) return `(?=[^]{${ahead - start}}([^]{${text.length}}))`;
  return `(?<=(?=([^]{${text.length}}))[^]{${start - input.lastIndexOf(text, start)}})`;
}

/**
 * Firefox gives undefined before the first match. The standard lets the getters throw after a match by a subclass
 * of RegExp, and lets a sandbox delete them. None of that may reach the program.
 */
function read(name: (typeof GROUPS)[number] | 'input' | 'lastMatch' | 'lastParen' | 'leftContext'): string {
  try {
    return RegExp[name] ?? '';
  } catch {
    return '';
  }
}

/** Runs `work`, and leaves `RegExp.$1` and its like as they were. */
export function keepingRegExpState<T>(work: () => T): T {
  const input = read('input');
  const lastMatch = read('lastMatch');
  const lastParen = read('lastParen');
  const start = read('leftContext').length;
  const groups = GROUPS.map(read);
  try {
    return work();
  } finally {
    if (read('input') !== input || read('lastMatch') !== lastMatch || read('$1') !== groups[0]) {
      const captures = [...groups, lastParen].map((text) => capturing(text, input, start)).join('');
      const again = new RegExp(`${captures}[^]{${lastMatch.length}}`, 'y');
      again.lastIndex = start;
      again.test(input);
    }
  }
}
