// WebKit drops the frame of a function that ends in a call, and with it the line that a violation should name.
import type { Edits } from './edits.ts';
import type { Host } from './scopes.ts';
import { forEachChild, isFunction, isWrapper, type Node } from './syntax.ts';

export const isWebKit = (userAgent = ''): boolean =>
  /AppleWebKit/.test(userAgent) && !/Chrom(e|ium)\/|jsdom/.test(userAgent);

function endsInCall(node: Node): boolean {
  if (isWrapper(node) || node.type === 'ChainExpression') return endsInCall(node.expression);
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].some((branch) => endsInCall(branch as Node));
  if (node.type === 'LogicalExpression') return endsInCall(node.right);
  return node.type === 'SequenceExpression'
    ? endsInCall(node.expressions.at(-1)!)
    : node.type === 'CallExpression';
}

function resultsOf(node: Node, results: Node[]): Node[] {
  if (node.type === 'ReturnStatement' && node.argument) results.push(node.argument);
  else
    forEachChild(
      node,
      (child) => /Statement$|^(SwitchCase|CatchClause)$/.test(child.type) && resultsOf(child, results),
    );
  return results;
}

/** Has a function do something after its last call, so that it stays on the stack. */
export function keepFrame({ node, order }: Host, edits: Edits): void {
  if (!isFunction(node) || node.async || node.generator) return;
  const body = node.body as Node;
  for (const result of body.type === 'BlockStatement' ? resultsOf(body, []) : [body])
    if (endsInCall(result)) edits.wrap(result, order + 0.5, '[(', ')][0]');
}
