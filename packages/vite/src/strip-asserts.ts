import MagicString from 'magic-string';

/** An ESTree node, as far as this file reads one. */
interface Node {
  type: string;
  start: number;
  end: number;
  name?: string;
  value?: unknown;
  computed?: boolean;
  [child: string]: unknown;
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';
const childrenOf = (node: Node): Node[] => Object.values(node).flat().filter(isNode);
const isFunction = ({ type }: Node): boolean => type.includes('Function');

function namesIn(pattern: unknown): string[] {
  if (Array.isArray(pattern)) return pattern.flatMap(namesIn);
  if (!isNode(pattern)) return [];
  if (pattern.type === 'Identifier') return [pattern.name!];
  return namesIn([
    pattern.properties,
    pattern.elements,
    pattern.argument,
    pattern.left,
    pattern.type === 'Property' && pattern.value,
  ]);
}

function hoistedNames(node: Node): string[] {
  const own = node.type === 'VariableDeclaration' && node.kind === 'var' ? declaredBy(node) : [];
  return [...own, ...childrenOf(node).flatMap((child) => (isFunction(child) ? [] : hoistedNames(child)))];
}

function declaredBy(node: Node): string[] {
  if (node.type === 'VariableDeclaration')
    return (node.declarations as Node[]).flatMap(({ id }) => namesIn(id));
  if (node.type === 'SwitchCase') return childrenOf(node).flatMap(declaredBy);
  return node.type.endsWith('Declaration') ? namesIn(node.id) : [];
}

/** The names that mean something else inside this node than outside it. */
function shadowedIn(node: Node): string[] {
  const own =
    isFunction(node) || node.type === 'StaticBlock'
      ? [...namesIn([node.params, node.id]), ...hoistedNames(node)]
      : namesIn(node.param);
  return [...own, ...childrenOf(node).flatMap(declaredBy)];
}

/** Replaces the calls of Holdfast's `assert`, arguments and all. Other functions of that name are left alone. */
export function stripAsserts(
  code: string,
  program: object,
): { result?: { code: string; map: string }; enablesChecks: boolean } {
  const imports = childrenOf(program as Node).filter(
    (node) => node.type === 'ImportDeclaration' && (node.source as Node).value === 'holdfast',
  );
  // By local name: the name that was imported, or * for the whole module.
  const bindings = new Map(
    imports
      .flatMap((node) => node.specifiers as Node[])
      .map(({ local, imported }) => [(local as Node).name!, (imported as Node | undefined)?.name ?? '*']),
  );
  const output = new MagicString(code);
  let enablesChecks = false;

  function exportCalled(callee: Node, scope: Map<string, string>): string | undefined {
    if (callee.type === 'Identifier') return scope.get(callee.name!);
    const isMember =
      callee.type === 'MemberExpression' &&
      !callee.computed &&
      scope.get((callee.object as Node).name!) === '*';
    return isMember ? (callee.property as Node).name : undefined;
  }

  function visit(node: Node, outer: Map<string, string>): void {
    const shadowed = shadowedIn(node).filter((name) => outer.has(name));
    const scope = shadowed.length ? new Map([...outer].filter(([name]) => !shadowed.includes(name))) : outer;
    const called = node.type === 'CallExpression' ? exportCalled(node.callee as Node, scope) : undefined;
    enablesChecks ||= called === 'enableChecks';
    if (called === 'assert') output.overwrite(node.start, node.end, 'void 0');
    else for (const child of childrenOf(node)) visit(child, scope);
  }

  visit(program as Node, bindings);
  const result = output.hasChanged()
    ? { code: output.toString(), map: output.generateMap({ hires: 'boundary' }).toString() }
    : undefined;
  return { result, enablesChecks };
}
