import { entryOf } from '../../../core/src/index.ts';
import { byId, endText, otherSide, type Link, type Side } from '../../../database/src/index.ts';

/** The most links of one cycle that are kept. */
const SHOWN = 12;

export interface Cycle {
  length: number;
  /** Its first links, in order. */
  links: Link[];
  /** All the links among the records that it can reach and be reached from. */
  tangle: Link[];
}

function linksBy(side: Side, links: readonly Link[]): Map<string, Link[]> {
  const groups = new Map<string, Link[]>();
  for (const link of links) {
    const record = endText(link, side);
    entryOf(groups, record, () => []).push(link);
  }
  return groups;
}

interface Step {
  record: string;
  /** The link by which the walk left it last. */
  taken?: Link;
  next: number;
}

interface Visitor {
  /** Called for a link back to the path, with the depth that it leads to. */
  closes?(path: Step[], depth: number): void;
  leaves?(record: string, start: string): void;
}

/** A depth-first walk that needs no recursion. */
function walk(
  links: readonly Link[],
  from: Side,
  starts: Iterable<string> | undefined,
  visitor: Visitor,
): void {
  const leaving = linksBy(from, links);
  const done = new Set<string>();
  const depthOf = new Map<string, number>();
  for (const start of starts ?? leaving.keys()) {
    if (done.has(start)) continue;
    const path: Step[] = [{ record: start, next: 0 }];
    depthOf.set(start, 0);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      top.taken = leaving.get(top.record)?.[top.next++];
      if (!top.taken) {
        done.add(top.record);
        depthOf.delete(top.record);
        path.pop();
        visitor.leaves?.(top.record, start);
        continue;
      }
      const record = endText(top.taken, otherSide(from));
      const depth = depthOf.get(record);
      if (depth !== undefined) visitor.closes?.(path, depth);
      else if (!done.has(record)) depthOf.set(record, path.push({ record, next: 0 }) - 1);
    }
  }
}

/** The links inside each strongly connected part, by Kosaraju's two walks. */
function tanglesOf(links: readonly Link[]): Link[][] {
  const finished: string[] = [];
  walk(links, 'source', undefined, { leaves: (record) => finished.push(record) });
  const partOf = new Map<string, string>();
  walk(links, 'target', finished.reverse(), { leaves: (record, start) => partOf.set(record, start) });
  const tangles = new Map<string, Link[]>();
  for (const link of links) {
    const part = partOf.get(endText(link, 'source'))!;
    if (part === partOf.get(endText(link, 'target'))) entryOf(tangles, part, () => []).push(link);
  }
  return [...tangles.values()];
}

/** One cycle for each link that closes one. Each tangle is walked alone, so that links outside it change nothing. */
export function findCycles(links: readonly Link[]): Cycle[] {
  const cycles: Cycle[] = [];
  for (const tangle of tanglesOf(links.toSorted(byId))) {
    walk(tangle, 'source', undefined, {
      closes(path, depth) {
        const shown = path.slice(depth, depth + SHOWN).map(({ taken }) => taken!);
        cycles.push({ length: path.length - depth, links: shown, tangle });
      },
    });
  }
  return cycles;
}
