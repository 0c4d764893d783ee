import type { Node } from 'acorn';

/** A fault in the code that is found before it runs. */
export class CompileError extends Error {
  readonly line: number | undefined;

  constructor(message: string, line: number | undefined) {
    super(message);
    this.line = line;
  }
}

/** Every node of a syntax tree, parents first. */
export function* nodesIn(node: object): Generator<Node> {
  if ('type' in node) yield node as Node;
  for (const child of Object.values(node) as unknown[])
    if (typeof child === 'object' && child) yield* nodesIn(child);
}
