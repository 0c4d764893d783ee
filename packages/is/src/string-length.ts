const BEYOND_LATIN = /[\u0300-\uffff]/;

// One character: a flag or a code point, with its accents, variation selectors, skin tone and tags, and whatever
// zero-width joiners attach to it. Not Intl.Segmenter, which counts CRLF as one and is far slower.
const CHARACTER =
  // eslint-disable-next-line no-misleading-character-class -- the class lists the marks themselves
  /(?:(?:\p{RI}{2}|[^])[\u0300-\u036f\u20d0-\u20ff\ufe0e\ufe0f\ufe20-\ufe2f\u{1f3fb}-\u{1f3ff}\u{e0020}-\u{e007f}]*(?:\u200d(?=[^])|(?<end>)))/uy;

/** How many characters a person sees, an emoji being one. Counting may stop once it is past `enough`. */
export function visibleLength(text: string, enough: number): number {
  if (!BEYOND_LATIN.test(text)) return text.length;
  let count = 0;
  CHARACTER.lastIndex = 0;
  for (let match; count <= enough && (match = CHARACTER.exec(text));) {
    if (match.groups!.end !== undefined) count++;
  }
  return count;
}
