import MagicString from 'magic-string';
import { entryOf, markInsertion } from '../../core/src/index.ts';
import type { Findings } from './find-writes.ts';

interface Edit {
  at: number;
  /** Whether it belongs to the code before it, and not to that after. */
  closes: boolean;
  order: number;
  text: string;
  replaced?: string;
  /** For a closing that calls a hook: the place in the file that the source map should give it. */
  anchor?: number;
}

/** A closing with an anchor, once its place in the output is known. */
export interface Anchor {
  /** Where it starts in the output, and the place in the file that it stands for. Both count from the start. */
  generated: number;
  original: number;
}

/** Collects insertions in any order, and nests them by the `order` of the nodes that they belong to. */
export class Edits {
  private readonly code: string;
  private readonly findings: Findings;
  private readonly edits: Edit[] = [];

  constructor(code: string, findings: Findings) {
    this.code = code;
    this.findings = findings;
  }

  get isEmpty(): boolean {
    return !this.edits.length;
  }

  /** Of one node's openings at one place, the first made comes first. */
  open(at: number, order: number, text: string, replaced?: string): void {
    this.edits.push({ at, closes: false, order, text, replaced });
  }

  /** Of one node's closings at one place, the first made comes last. */
  close(at: number, order: number, text: string, anchor?: number): void {
    this.edits.push({ at, closes: true, order, text, anchor });
  }

  wrap(
    { start, end }: { start: number; end: number },
    order: number,
    before: string,
    after: string,
    anchor?: number,
  ): void {
    this.open(start, order, before);
    this.close(end, order, after, anchor);
  }

  apply(): { output: MagicString; anchors: Anchor[] } {
    const { code, findings } = this;
    const byPlace = new Map<number, Edit[]>();
    for (const edit of this.edits) entryOf(byPlace, edit.at, () => []).push(edit);
    const output = new MagicString(code);
    const anchors: Anchor[] = [];
    let added = 0;
    // From the start of the file on, which is the order in which magic-string finds its places soonest.
    for (const at of [...byPlace.keys()].sort((a, b) => a - b)) {
      const edits = byPlace.get(at)!.sort((a, b) => a.order - b.order);
      let closing = '';
      for (const { text, anchor } of edits.filter(({ closes }) => closes).reverse()) {
        if (anchor !== undefined) anchors.push({ generated: at + added + closing.length, original: anchor });
        closing += text;
      }
      // Without a semicolon, a parenthesis of ours could join two statements into a call.
      closing &&= markInsertion(findings.openEnds.has(at) ? `${closing};` : closing);
      if (closing) output.appendLeft(at, closing);
      added += closing.length;

      const openers = edits.filter(({ closes }) => !closes);
      const opening = openers.map(({ text }) => text).join('');
      if (!opening) continue;
      const replaced = openers.find((edit) => edit.replaced)?.replaced;
      const guard = findings.statementStarts.has(at) && opening.startsWith('(') ? '0,' : '';
      const text = (code[at - 1] === '/' ? ' ' : '') + markInsertion(guard + opening, replaced);
      // In place of the token's first character, so that the source map gives the hook that token's place.
      output.update(at, at + (replaced?.length ?? 1), replaced ? text : text + code[at]);
      added += text.length - (replaced?.length ?? 0);
    }
    return { output, anchors };
  }
}
