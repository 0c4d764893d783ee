// One walk over a file: its scopes, the places that may write, and the functions that are rules.
import { isPrintedChild } from './error-text.ts';
import { Scope, type Host } from './scopes.ts';
import { bare, forEachChild, isFunction, isWrapper, keyOf, targetsOf, type Node } from './syntax.ts';
import {
  borrowedMethodOf,
  isChangingMethod,
  lastOptionalLink,
  staticWriterOf,
  takesCallApart,
  type Use,
} from './receivers.ts';

/** An expression that may write or make an instance, and what its surroundings allow. */
export interface Candidate extends Use {
  node: Node;
  /** What is wrapped: the node, or the optional chain that ends with it. */
  outer: Node;
  scope: Scope;
  order: number;
  /** How many other candidates of its function it is inside. Each depth has its own variables. */
  depth: number;
  valueUsed: boolean;
}

export interface Findings {
  candidates: Candidate[];
  hosts: Host[];
  /** The scope of the whole file. */
  top: Scope;
  /** The scope of each function's body. */
  bodies: Map<Node, Scope>;
  /** Rules and `state` options: functions, or the names of functions. */
  rules: { node: Node; scope: Scope }[];
  statementStarts: Set<number>;
  /** The ends of the statements that have no semicolon. */
  openEnds: Set<number>;
  /** Private names that are accessors or methods somewhere in the file. */
  privateFunctions: Set<string>;
  /** The imports, and the exports that only list names. */
  links: Node[];
  /** The calls of `require` with a string. */
  requires: { node: Node; scope: Scope }[];
  /** The calls with no text as their second argument, among which are those of `node:assert` that have no message. */
  plainCalls: { node: Node; scope: Scope }[];
}

interface Place extends Partial<Use> {
  scope: Scope;
  depth: number;
  valueUsed: boolean;
  fixed: boolean;
  chain?: Node;
}

const ENDS_WITH_SEMICOLON =
  /^(Expression|Return|Throw)Statement$|^(Variable|ExportDefault)Declaration$|^PropertyDefinition$/;
const MAKES_BLOCK = /^(Block|For|ForIn|ForOf|Switch)Statement$|^(CatchClause|ClassExpression|TSModuleBlock)$/;

const isRequire = (node: Node): boolean =>
  node.type === 'CallExpression' && node.callee.name === 'require' && node.arguments[0]?.type === 'Literal';

/** The module that an expression such as `require('assert').strict` comes from. */
export function moduleOf(expression: Node, scope: Scope): string | undefined {
  const node = bare(expression);
  if (node.type === 'MemberExpression') return moduleOf(node.object, scope);
  if (node.type === 'Identifier') return scope.find(node.name)?.module;
  return isRequire(node) ? String(node.arguments[0]!.value) : undefined;
}

function mayWrite(node: Node): boolean {
  const { type } = node;
  if (type === 'AssignmentExpression' || type === 'UpdateExpression' || type === 'NewExpression') return true;
  if (type === 'UnaryExpression') return node.operator === 'delete';
  if (type === 'ForInStatement' || type === 'ForOfStatement') return node.left.type !== 'VariableDeclaration';
  if (type !== 'CallExpression' || node.callee.type !== 'MemberExpression' || node.optional) return false;
  return isChangingMethod(keyOf(node.callee)) || !!staticWriterOf(node) || !!borrowedMethodOf(node);
}

function isValueUsed(parent: Node, field: string, child: Node, parentUsed: boolean): boolean {
  switch (parent.type) {
    case 'ExpressionStatement':
      return false;
    case 'ForStatement':
      return field === 'test';
    case 'SequenceExpression':
      return parentUsed && child === parent.expressions.at(-1);
    case 'LogicalExpression':
    case 'ConditionalExpression':
      return parentUsed || field === 'left' || field === 'test';
    default:
      return parentUsed || !(isWrapper(parent) || parent.type === 'ChainExpression');
  }
}

export function findWrites(program: Node, code: string): Findings {
  let order = 0;
  const hosts: Host[] = [];
  const found: Findings = {
    candidates: [],
    hosts,
    top: new Scope(undefined, newHost(program), 'body'),
    bodies: new Map(),
    rules: [],
    statementStarts: new Set(),
    openEnds: new Set(),
    privateFunctions: new Set(),
    links: [],
    requires: [],
    plainCalls: [],
  };

  function newHost(node: Node): Host {
    const host = { node, order: ++order, variables: new Set<string>(), prologue: '' };
    hosts.push(host);
    return host;
  }

  const start = (scope: Scope): Place => ({ scope, depth: 0, valueUsed: true, fixed: false });

  function visitFunction(node: Node, outer: Scope): void {
    if (node.type === 'FunctionDeclaration' && node.id) outer.declare(node.id.name, 'function', node);
    const body = node.body as Node | undefined;
    if (!body || (body.body as Node[] | undefined)?.[0]?.directive === 'use asm') return;
    const host = newHost(node);
    const parameters = new Scope(outer, host, 'detached');
    if (node.type === 'FunctionExpression' && node.id) parameters.declare(node.id.name, 'function');
    for (const { name } of node.params.flatMap(targetsOf)) parameters.declare(name, 'variable');
    for (const parameter of node.params) visit(parameter, start(parameters));
    const scope = new Scope(parameters, host, 'body');
    found.bodies.set(node, scope);
    for (const part of body.type === 'BlockStatement' ? (body.body as Node[]) : [body])
      visit(part, start(scope));
  }

  function noteMember(node: Node, scope: Scope): void {
    if (node.key.type === 'PrivateIdentifier' && node.type === 'MethodDefinition')
      found.privateFunctions.add(node.key.name);
    const [key, value] = [keyOf(node), node.value as Node | null];
    if (!value) return;
    if (key === 'diagnostics' || key === 'state' || key === 'invariants')
      found.rules.push({ node: bare(value), scope });
  }

  function declare(node: Node, scope: Scope): void {
    switch (node.type) {
      case 'VariableDeclaration':
        for (const { id, init } of node.declare ? [] : node.declarations) {
          const kind = node.kind === 'var' || node.kind === 'let' ? 'variable' : 'constant';
          for (const { name } of targetsOf(id))
            (node.kind === 'var' ? scope.top : scope).declare(
              name,
              kind,
              init && id!.type === 'Identifier' ? bare(init) : undefined,
              init ? moduleOf(init, scope) : undefined,
            );
        }
        return;
      case 'ClassDeclaration':
      case 'ClassExpression':
      case 'TSEnumDeclaration':
        return void (node.id && scope.declare(node.id.name, 'function'));
      case 'CatchClause':
        return targetsOf(node.param as Node | null).forEach(({ name }) => scope.declare(name, 'variable'));
      case 'ImportDeclaration':
        for (const { local } of node.specifiers as Node[])
          scope.declare((local as Node).name, 'import', undefined, String(node.source!.value));
      // falls through
      case 'ExportNamedDeclaration':
      case 'ExportAllDeclaration':
        if (!node.declaration) found.links.push(node);
        return;
      case 'CallExpression':
        if (isRequire(node)) found.requires.push({ node, scope });
        else if (!/Literal$/.test(node.arguments[1]?.type ?? '')) found.plainCalls.push({ node, scope });
        return;
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        return noteMember(node, scope);
      case 'ExpressionStatement':
        found.statementStarts.add(node.start);
    }
  }

  function visit(node: Node, place: Place): void {
    const { type } = node;
    // Inside `with`, any name may be a property, and a look-up of ours could be seen.
    if (type === 'Identifier' || type === 'Literal' || type === 'WithStatement') return;
    if (isFunction(node)) return visitFunction(node, place.scope);
    let { scope, depth } = place;
    if (type === 'StaticBlock') [scope, depth] = [new Scope(scope, newHost(node), 'body'), 0];
    else if (MAKES_BLOCK.test(type)) scope = scope.block();
    declare(node, scope);

    let takenApart = false;
    // In a class field or a default value, variables need a function around the write, which a fixed shape forbids.
    if (mayWrite(node) && !(scope.isDetached && place.fixed)) {
      const { valueUsed, fixed, iterated = false, takenAsArray = false, chain = node } = place;
      const candidate = {
        node,
        outer: chain,
        scope,
        order: ++order,
        depth: depth++,
        valueUsed,
        fixed,
        iterated,
        takenAsArray,
      };
      found.candidates.push(candidate);
      takenApart = type === 'CallExpression' && takesCallApart(node, candidate);
    }
    forEachChild(node, (child, field) => {
      const isOpen = code[child.end - 1] !== ';' && ENDS_WITH_SEMICOLON.test(child.type);
      if (isOpen && field !== 'init' && field !== 'left') found.openEnds.add(child.end);
      if (child.type === 'Identifier' || child.type === 'Literal') return;
      // A call that is taken apart words its own TypeError, so what is inside its object may change.
      if (takenApart && field === 'callee') {
        return visit(child.object, {
          scope,
          depth,
          valueUsed: true,
          fixed: !!lastOptionalLink(child.object),
        });
      }
      const isField = field === 'value' && (type === 'PropertyDefinition' || type === 'AccessorProperty');
      const iterated = (type === 'ForOfStatement' && field === 'right') || type === 'SpreadElement';
      visit(child, {
        scope: isField ? new Scope(scope, scope.host, 'detached') : scope,
        depth,
        valueUsed: isValueUsed(node, field, child, place.valueUsed),
        fixed:
          isPrintedChild(node, field, child, place.fixed) ||
          (field === 'object' && !!lastOptionalLink(child)),
        iterated,
        takenAsArray: iterated || (field === 'object' && (keyOf(node) ?? '') in Array.prototype),
        chain: type === 'ChainExpression' ? node : undefined,
      });
    });
  }

  visit(program, start(found.top));
  return found;
}
