// Which calls change their object, and how the transform can get hold of that object.
import { CHANGING_METHODS } from '../../core/src/index.ts';
import { bare, keyOf, type Node } from './syntax.ts';

const STATIC_WRITERS =
  /^(Object\.(assign|defineProperty|defineProperties)|Reflect\.(set|defineProperty|deleteProperty))$/;
const MAKES_COPY =
  /^(slice|filter|map|concat|flatMap|flat|split|keys|values|entries|from|toSorted|toReversed)$/;
const RETURNS_ARRAY = /^(sort|reverse|splice|fill|copyWithin)$/;
const changingMethods = new Set(Object.values(CHANGING_METHODS).flat());

export const isChangingMethod = (name: string | undefined): boolean => changingMethods.has(name);

/** `Object.assign` and its like, as one name. */
export function staticWriterOf({ callee }: Node): string | undefined {
  const name = callee.object.type === 'Identifier' && `${callee.object.name}.${keyOf(callee)}`;
  return name && STATIC_WRITERS.test(name) ? name : undefined;
}

/** The method of `something.push.call(list, …)` or `.apply`. */
export function borrowedMethodOf({ callee }: Node): string | undefined {
  const borrows = callee.object.type === 'MemberExpression' && /^(call|apply)$/.test(keyOf(callee) ?? '');
  return borrows && isChangingMethod(keyOf(callee.object)) ? keyOf(callee.object) : undefined;
}

/** Whether an expression makes a new object, whose changes are nobody's concern yet. */
export function isFresh(expression: Node): boolean {
  const node = bare(expression);
  if (node.type !== 'CallExpression')
    return /^(Array|Object|New|Function|ArrowFunction|Class)Expression$|Literal$/.test(node.type);
  return node.callee.type === 'MemberExpression' && MAKES_COPY.test(keyOf(node.callee) ?? '');
}

/** Whether an expression is a name, `this`, or a private field of one, which the hook can simply read again. */
export function isName(expression: Node): boolean {
  const node = bare(expression);
  if (node.type === 'MemberExpression')
    return node.property.type === 'PrivateIdentifier' && !node.optional && isName(node.object);
  return node.type === 'Identifier' || node.type === 'ThisExpression' || node.type === 'Super';
}

/** The last optional link on the way to a member, itself included. */
export function lastOptionalLink(node: Node): Node | undefined {
  if (node.type === 'TSNonNullExpression') return lastOptionalLink(node.expression);
  if (node.type !== 'MemberExpression' && node.type !== 'CallExpression') return undefined;
  return node.optional ? node : lastOptionalLink(node.type === 'CallExpression' ? node.callee : node.object);
}

/** What the code around a call does with its result. */
export interface Use {
  /** Set where an engine may quote it in a TypeError, or inside an optional chain: it must keep its shape. */
  fixed: boolean;
  /** Set when it is iterated at once, which the text of its own TypeError tells. */
  iterated: boolean;
  /** Set when it is iterated, or a method of arrays is taken from it. */
  takenAsArray: boolean;
}

/**
 * Whether a changing call is rewritten so that its object is in a variable. Where its shape is fixed, that is done
 * only if it gives an array and is used as one, so that there is no TypeError to quote it in.
 */
export function takesCallApart(call: Node, { fixed, takenAsArray }: Use): boolean {
  const { callee } = call;
  const method = keyOf(callee);
  if (!isChangingMethod(method) || staticWriterOf(call) || call.typeArguments || call.typeParameters)
    return false;
  if (isName(callee.object) || isFresh(callee.object)) return false;
  // V8 has another TypeError for such a call.
  if (call.arguments.slice(0, -1).some(({ type }) => type === 'SpreadElement')) return false;
  const link = lastOptionalLink(callee);
  return fixed ? !link && takenAsArray && RETURNS_ARRAY.test(method!) : link?.type !== 'CallExpression';
}
