import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type Options } from 'acorn';

/** An ESTree node, with the fields that the transform reads. Which of them it has depends on its type. */
export interface Node {
  type: string;
  start: number;
  end: number;
  name: string;
  operator: string;
  kind: string;
  computed: boolean;
  optional: boolean;
  prefix: boolean;
  directive?: string;
  value: unknown;
  id: Node | null;
  key: Node;
  init: Node | null;
  source: Node | null;
  object: Node;
  property: Node;
  callee: Node;
  left: Node;
  right: Node;
  argument: Node;
  expression: Node;
  body: Node | Node[];
  params: Node[];
  arguments: Node[];
  expressions: Node[];
  declarations: Node[];
  properties: Node[];
  elements: (Node | null)[];
  [other: string]: unknown;
}

const typed: Partial<Record<'plain' | 'jsx', typeof Parser>> = {};
const typedParser = (jsx: boolean): typeof Parser =>
  (typed[jsx ? 'jsx' : 'plain'] ??= Parser.extend(tsPlugin({ jsx })));

/** Parses a module or a script. Types and JSX are tried if plain JavaScript fails, since most hosts have removed them. */
export function parse(code: string, file: string): Node {
  const common: Options = { ecmaVersion: 'latest', preserveParens: true, allowHashBang: true };
  const asModule: Options = { ...common, sourceType: 'module' };
  const asScript: Options = { ...common, sourceType: 'script', allowReturnOutsideFunction: true };
  const isTyped = /\.[cm]?tsx?$/.test(file);
  const withTypes = () => typedParser(!/\.[cm]?ts$/.test(file)).parse(code, { ...asModule, locations: true });
  const plain = [() => Parser.parse(code, asModule), () => Parser.parse(code, asScript)];
  // `f<T>(x)` is valid JavaScript too, with another meaning.
  const attempts = isTyped && /\w<[^\n]*>\(/.test(code) ? [withTypes, ...plain] : [...plain, withTypes];
  let furthest: (Error & { pos?: number }) | undefined;
  for (const attempt of attempts) {
    try {
      return attempt() as unknown as Node;
    } catch (thrown) {
      const error = thrown as Error & { pos?: number };
      if (!furthest || (error.pos ?? 0) > (furthest.pos ?? 0)) furthest = error;
    }
  }
  throw furthest!;
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';

export const isFunction = ({ type }: Node): boolean =>
  type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression';

const WRAPPERS = new Set([
  'ParenthesizedExpression',
  'TSAsExpression',
  'TSNonNullExpression',
  'TSSatisfiesExpression',
  'TSTypeAssertion',
]);

/** Whether a node only holds another expression, and is gone at run time. */
export const isWrapper = ({ type }: Node): boolean => WRAPPERS.has(type);

export function bare(node: Node): Node {
  return isWrapper(node) ? bare(node.expression) : node;
}

/** Calls `visit` for each child, with the field that holds it. */
export function forEachChild(node: Node, visit: (child: Node, field: string) => void): void {
  for (const field in node) {
    const value = node[field];
    if (typeof value !== 'object' || !value) continue;
    if (!Array.isArray(value)) void (isNode(value) && visit(value, field));
    else for (const item of value) if (isNode(item)) visit(item, field);
  }
}

/** The identifiers and members that a pattern assigns to. */
export function targetsOf(pattern: Node | null): Node[] {
  const node = pattern && bare(pattern);
  switch (node?.type) {
    case undefined:
      return [];
    case 'ObjectPattern':
      return node.properties.flatMap(targetsOf);
    case 'ArrayPattern':
      return node.elements.flatMap(targetsOf);
    case 'Property':
      return targetsOf(node.value as Node);
    case 'AssignmentPattern':
      return targetsOf(node.left);
    case 'RestElement':
      return targetsOf(node.argument);
    case 'TSParameterProperty':
      return targetsOf(node.parameter as Node);
    default:
      return [node!];
  }
}

/** The name of a member or a property, if it is written out. */
export function keyOf(node: Node): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  if (key.type === 'Literal') return typeof key.value === 'string' ? key.value : undefined;
  return node.computed || key.type !== 'Identifier' ? undefined : key.name;
}

const ACTIVE =
  /^(Call|New|TaggedTemplate|Await|Yield|Assignment|Update|Import|Class)Expression$|^SpreadElement$|^JSX/;

/** Whether evaluating an expression can write nothing and cannot give way, getters aside. */
export function isQuiet(node: Node): boolean {
  if (isFunction(node)) return true;
  let quiet = !ACTIVE.test(node.type) && node.operator !== 'delete';
  if (quiet) forEachChild(node, (child) => (quiet &&= isQuiet(child)));
  return quiet;
}

/** The position of the next token, past white space and comments. */
export function nextToken(code: string, from: number): number {
  const gap = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
  gap.lastIndex = from;
  gap.test(code);
  return gap.lastIndex;
}
