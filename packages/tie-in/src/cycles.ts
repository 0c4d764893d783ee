import { endText, type Link } from '../../database/src/index.ts';

/** The most links of one cycle that are kept. */
const SHOWN = 12;

export interface Cycle {
  length: number;
  /** Its first links, in order. */
  links: Link[];
}

/** One cycle for each link that closes one, found by a depth-first walk that needs no recursion. */
export function findCycles(links: readonly Link[]): Cycle[] {
  const outgoing = new Map<string, Link[]>();
  for (const link of links) {
    const from = endText(link, 'source');
    if (!outgoing.has(from)) outgoing.set(from, []);
    outgoing.get(from)!.push(link);
  }
  const cycles: Cycle[] = [];
  const done = new Set<string>();
  const depthOf = new Map<string, number>();
  for (const start of outgoing.keys()) {
    if (done.has(start)) continue;
    const path = [{ node: start, next: 0 }];
    depthOf.set(start, 0);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const link = outgoing.get(top.node)?.[top.next++];
      if (!link) {
        done.add(top.node);
        depthOf.delete(top.node);
        path.pop();
        continue;
      }
      const node = endText(link, 'target');
      const depth = depthOf.get(node);
      if (depth !== undefined) {
        const taken = path
          .slice(depth, depth + SHOWN)
          .map((step) => outgoing.get(step.node)![step.next - 1]!);
        cycles.push({ length: path.length - depth, links: taken });
      } else if (!done.has(node)) depthOf.set(node, path.push({ node, next: 0 }) - 1);
    }
  }
  return cycles;
}
