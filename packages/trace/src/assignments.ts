// Assignments, `++` and `delete`. The write itself stays native, so that it does and throws what it always did.
import { TRACE_HOOKS as HOOKS } from '../../core/src/index.ts';
import { cellOf, rootOf, type Site } from './site.ts';
import { bare, isQuiet, keyOf, targetsOf, type Node } from './syntax.ts';

const READ_BY_TOOLS = /^(module|exports|process)$/;

/** The call of the hook for a variable that outlives the function which writes it. */
function variableHook(site: Site, { name }: Node): string | undefined {
  const { scope } = site.candidate;
  const binding = scope.find(name);
  const cell =
    binding && (binding.host !== scope.host || binding.readByRule) && cellOf(binding, scope, site.file);
  if (!cell) return undefined;
  const hook = `${HOOKS}.variable(${cell.getter},"${name}",${site.describe(undefined)},()=>${name})`;
  return `(typeof ${cell.name}=="function"||${HOOKS}.running.length)&&${hook}`;
}

function memberHook(site: Site, member: Node, owner: string, key: string): string {
  const description = site.describe(member.object);
  if (member.property.type !== 'PrivateIdentifier') {
    const hook = site.candidate.node.operator === 'delete' ? 'remove' : 'set';
    return `${HOOKS}.${hook}(${owner},${key},${description})`;
  }
  const field = `#${member.property.name}`;
  return `${HOOKS}.sees(${owner})&&${HOOKS}.field(${owner},"${field}",${description},o=>o.${field})`;
}

/** Whether a member can be state. Bundlers look for `module.exports` and `process.env` as they are written. */
function isTraceable(site: Site, member: Node): boolean {
  const [root, owner] = [rootOf(member), bare(member.object)];
  if (
    root.type === 'MetaProperty' ||
    (READ_BY_TOOLS.test(root.name) && !site.candidate.scope.find(root.name))
  )
    return false;
  if (owner.type === 'MemberExpression' && keyOf(owner) === 'prototype') return false;
  return (
    member.property.type !== 'PrivateIdentifier' ||
    !site.file.findings.privateFunctions.has(member.property.name)
  );
}

const keyText = (site: Site, member: Node): string | undefined =>
  member.property.type === 'PrivateIdentifier' ? '' : site.repeatableKey(member);

/**
 * Keeps a member's object and key where the hook can have them, and calls the hook once they are known, or after
 * `value`, if that may do something first.
 */
function hookMember(
  site: Site,
  member: Node,
  value: Node | undefined,
  role?: string,
): { dones: string[]; rewrite: () => void } {
  const { object, property, computed } = member;
  const canRepeat = (node: Node): boolean =>
    value || (computed && !isQuiet(property)) ? site.isConstant(node) : site.isRepeatable(node);
  const keepsKey = computed && !canRepeat(property);
  const keepsOwner = object.type !== 'Super' && !canRepeat(object);
  const owner = keepsOwner ? site.variable('t') : site.textOf(object);
  const { code, dones } = site.hook(
    memberHook(site, member, owner, keepsKey ? site.variable('k') : keyText(site, member)!),
    role,
  );

  function rewrite(): void {
    const last = value ?? (keepsKey || (computed && object.type === 'Super') ? property : object);
    if (keepsOwner || last === object) site.capture(object, 't', last === object ? code : '');
    if (keepsKey || last === property) site.capture(property, 'k', last === property ? code : '');
    if (value) site.capture(value, 'v', code);
  }
  return { dones, rewrite };
}

/** Where the shape is fixed, only the right side of an assignment is free. */
function traceFixed(site: Site, target: Node, value: Node | undefined): void {
  if (!value || !isQuiet(target)) return;
  const isVariable = target.type === 'Identifier';
  const [owner, key] = isVariable ? [] : [site.lookUp(target.object), keyText(site, target)];
  const call = isVariable
    ? variableHook(site, target)
    : owner && key !== undefined && memberHook(site, target, owner, key);
  const isAnonymous = /Function|Class/.test(bare(value).type);
  // A variable gives its name to a function.
  if (call && !(isVariable && isAnonymous))
    site.surround([], [], () => site.capture(value, 'v', site.hook(call).code));
}

function traceTarget(site: Site, target: Node, right: Node | undefined): void {
  const isVariable = target.type === 'Identifier';
  if (!isVariable && (target.type !== 'MemberExpression' || !isTraceable(site, target))) return;
  if (site.candidate.fixed) return traceFixed(site, target, right);
  const value =
    right && !isQuiet(right) && !(isVariable && bare(right).type === 'ClassExpression') ? right : undefined;
  // A logical assignment may skip its right side, and with it the hook.
  const reset = (dones: string[]): string[] =>
    value && /^(\?\?|\|\||&&)=$/.test(site.candidate.node.operator) ? [`${dones[0]}=0`] : [];

  if (isVariable) {
    const call = variableHook(site, target);
    if (!call) return;
    const { code, dones } = site.hook(call);
    return value
      ? site.surround(reset(dones), dones, () => site.capture(value, 'v', code))
      : site.surround([code], dones);
  }
  const key = keyText(site, target);
  if (!value && key !== undefined && site.isRepeatable(target.object)) {
    const { code, dones } = site.hook(memberHook(site, target, site.textOf(target.object), key));
    return site.surround([code], dones);
  }
  const { dones, rewrite } = hookMember(site, target, value);
  site.surround(reset(dones), dones, rewrite);
}

/** A member's hook runs as its turn comes. That of a variable or of `this.name` runs first, which keeps V8's TypeError. */
function tracePattern(site: Site, pattern: Node): void {
  const front: string[] = [];
  const dones: string[] = [];
  const rewrites: (() => void)[] = [];
  targetsOf(pattern).forEach((target, index) => {
    const role = `w${index}_`;
    const isMember = target.type === 'MemberExpression' && isTraceable(site, target);
    const key =
      isMember && !target.computed && site.isConstant(target.object) ? keyText(site, target) : undefined;
    const early =
      target.type === 'Identifier'
        ? variableHook
        : key !== undefined && (() => memberHook(site, target, site.textOf(target.object), key));
    const call = early && !site.candidate.fixed && early(site, target);
    const inTurn = isMember && target.object.type !== 'Super';
    const hook = call
      ? site.hook(call, role)
      : inTurn
        ? hookMember(site, target, undefined, role)
        : undefined;
    if (!hook) return;
    dones.push(...hook.dones);
    if ('code' in hook) front.push(hook.code);
    else rewrites.push(hook.rewrite);
  });
  if (front.length || rewrites.length)
    site.surround(front, dones, () => rewrites.forEach((rewrite) => rewrite()));
}

export function traceAssignment(site: Site): void {
  const { node } = site.candidate;
  if (node.type.endsWith('Statement')) {
    // `for (a.b of list)` has no expression to wrap.
    site.candidate.fixed = true;
    return tracePattern(site, node.left);
  }
  if (node.type !== 'AssignmentExpression') {
    const argument = bare(node.argument);
    // An optional chain cannot be split, so `delete a?.b` needs an object that can be looked up.
    if (argument.type !== 'ChainExpression')
      return node.operator === 'delete' && argument.type === 'Identifier'
        ? undefined
        : traceTarget(site, argument, undefined);
    const member = argument.expression;
    const [owner, key] =
      member.type === 'MemberExpression' ? [site.lookUp(member.object), keyText(site, member)] : [];
    if (!owner || !key || site.candidate.fixed || site.maySkipKey(member)) return;
    const { code, dones } = site.hook(memberHook(site, member, owner, key));
    return site.surround([code], dones);
  }
  const target = bare(node.left);
  if (!target.type.endsWith('Pattern')) traceTarget(site, target, node.right);
  else if (!site.candidate.fixed) tracePattern(site, target);
}
