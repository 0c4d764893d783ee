// State in a closure or in private fields is reachable from nothing, so a rule says what it reads as it starts.
import { TRACE_HOOKS as HOOKS } from '../../core/src/index.ts';
import type { Binding, Scope } from './scopes.ts';
import { cellOf, ON, type File } from './site.ts';
import { bare, forEachChild, isFunction, type Node } from './syntax.ts';

const MAX_NAMES = 30;

/** The functions that a rule, a record of rules or the name of either stands for. */
function functionsOf(node: Node | undefined, scope: Scope, depth = 0): Node[] {
  if (!node || depth > 3) return [];
  if (isFunction(node)) return [node];
  if (node.type === 'Identifier') return functionsOf(scope.find(node.name)?.value, scope, depth + 1);
  const values =
    node.type === 'ObjectExpression'
      ? node.properties.flatMap(({ value }) => (value ? bare(value as Node) : []))
      : [];
  return values.flatMap((value) => functionsOf(value, scope, depth + 1));
}

function namesIn(node: Node, names: Set<string>): Set<string> {
  if (node.type === 'Identifier') names.add(node.name);
  const isOwnField = node.type === 'MemberExpression' && node.object.type === 'ThisExpression';
  if (isOwnField && node.property.type === 'PrivateIdentifier') names.add(`#${node.property.name}`);
  forEachChild(node, (child, field) => {
    if ((node.computed || (field !== 'property' && field !== 'key')) && !child.type.startsWith('Class'))
      namesIn(child, names);
  });
  return names;
}

export function markRuleReads(file: File): void {
  const { rules, bodies, privateFunctions } = file.findings;
  for (const rule of new Set(rules.flatMap(({ node, scope }) => functionsOf(node, scope)))) {
    const scope = bodies.get(rule);
    if (!scope) continue;
    const isState = (binding: Binding | undefined): binding is Binding =>
      !!binding &&
      binding.host !== scope.host &&
      /variable|constant/.test(binding.kind) &&
      !(binding.value && isFunction(binding.value));
    const calls = [...namesIn(rule.body as Node, new Set())].flatMap((name) => {
      if (name.startsWith('#'))
        return privateFunctions.has(name.slice(1)) ? [] : `${HOOKS}.uses("${name}",()=>this.${name})`;
      const binding = scope.find(name);
      if (!isState(binding)) return [];
      binding.readByRule = true;
      const cell = cellOf(binding, scope, file);
      return `${HOOKS}.uses("${name}",()=>${name}${cell ? `,${cell}||(${cell}={})` : ''})`;
    });
    if (calls.length) scope.host.prologue = `${ON}(${calls.slice(0, MAX_NAMES).join()});`;
  }
}
