// State in a closure or in private fields is reachable from nothing, so a rule says what it reads as it starts.
import { TRACE_HOOKS as HOOKS } from '../../core/src/index.ts';
import type { Findings } from './find-writes.ts';
import type { Binding, Scope } from './scopes.ts';
import { cellOf, ON_OR_PAUSED, type File } from './site.ts';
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

/** The outer variables that a function uses, itself or through the functions of this file that it names. */
function variablesUsedBy(rule: Node, { bodies }: Findings): Set<Binding> {
  const functions = new Set([rule]);
  const variables = new Set<Binding>();
  for (const node of functions) {
    const scope = bodies.get(node);
    for (const name of scope ? namesIn(node.body as Node, new Set()) : []) {
      const binding = scope!.find(name);
      if (!binding || binding.host === scope!.host) continue;
      if (binding.value && isFunction(binding.value)) functions.add(binding.value);
      else if (binding.kind === 'variable' || binding.kind === 'constant') variables.add(binding);
    }
  }
  return variables;
}

export function markRuleReads(file: File): void {
  const { rules, bodies, privateFunctions } = file.findings;
  for (const rule of new Set(rules.flatMap(({ node, scope }) => functionsOf(node, scope)))) {
    const scope = bodies.get(rule);
    if (!scope) continue;
    const fields = [...namesIn(rule.body as Node, new Set())]
      .filter((name) => name.startsWith('#') && !privateFunctions.has(name.slice(1)))
      .map((name) => `${HOOKS}.uses("${name}",()=>this.${name})`);
    const variables = [...variablesUsedBy(rule, file.findings)].flatMap((binding) => {
      const { name } = binding;
      if (scope.find(name) !== binding) return [];
      binding.readByRule = true;
      const cell = cellOf(binding, scope, file);
      return `${HOOKS}.uses("${name}",()=>${name}${cell ? `,${cell.getter}` : ''})`;
    });
    const calls = [...fields, ...variables].slice(0, MAX_NAMES);
    if (calls.length) scope.host.prologue = `${ON_OR_PAUSED}(${calls.join()});`;
  }
}
