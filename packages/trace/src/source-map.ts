import type MagicString from 'magic-string';
import type { Anchor } from './edits.ts';

export type DecodedMap = ReturnType<MagicString['generateDecodedMap']>;

/** Gives the line and column of offsets into a text. */
function locator(text: string): (offset: number) => [line: number, column: number] {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return [low, offset - starts[low]!];
  };
}

/** A hook that follows a long value would have the place of that value's end, so it is given that of its write. */
export function mapOf(
  output: MagicString,
  code: string,
  anchors: readonly Anchor[],
  source: string,
): DecodedMap {
  const map = output.generateDecodedMap({ source, hires: 'boundary', includeContent: true });
  const [inOutput, inOriginal] = [locator(code), locator(output.original)];
  const touched = new Set<DecodedMap['mappings'][number]>();
  for (const { generated, original } of anchors) {
    const [line, column] = inOutput(generated);
    map.mappings[line]!.push([column, 0, ...inOriginal(original)]);
    touched.add(map.mappings[line]!);
  }
  for (const segments of touched) segments.sort((a, b) => a[0] - b[0]);
  return map;
}
