import { TRACE_HOOKS } from '../../core/src/index.ts';
import type { Edits } from './edits.ts';
import type { Candidate, Findings } from './find-writes.ts';
import { isName, lastOptionalLink } from './receivers.ts';
import type { Binding, Scope } from './scopes.ts';
import { bare, keyOf, type Node } from './syntax.ts';

/** True only while writes are recorded. It needs nothing of the file, so a function runs wherever it is sent. */
const ON = `typeof ${TRACE_HOOKS}=="object"&&`;
/** The same for a hook that must also run while the recording of writes is paused. */
export const ON_OR_PAUSED = `typeof ${TRACE_HOOKS}!="undefined"&&${TRACE_HOOKS}&&`;
const PREFIX = '_hf$';
const MAX_NAME_LENGTH = 80;

/** What all the sites of one file share. */
export interface File {
  code: string;
  /** Keeps the file's sites apart from those of other files. */
  hash: string;
  findings: Findings;
  edits: Edits;
  cells: number;
}

/**
 * The variable that holds a function which stands for `binding`, and the code of a getter that makes it once. In a
 * function whose source was sent elsewhere the getter throws, inside the hook. Undefined if `scope` cannot reach it.
 */
export function cellOf(
  binding: Binding,
  scope: Scope,
  file: File,
): { name: string; getter: string } | undefined {
  if (binding.kind !== 'variable' || !scope.sees(binding.host)) return undefined;
  const name = (binding.cell ??= `${PREFIX}c${file.cells++}`);
  binding.host.variables.add(name);
  return { name, getter: `()=>${name}||(${name}=()=>{})` };
}

/** The start of an assignment to one of our variables. The parentheses keep its name off any function in the value. */
export const assigning = (name: string): string => `(${name})=`;

/** An expression as a reader would name it: `this.items[i]` is `items[i]`. */
function nameOf(expression: Node): string {
  const node = bare(expression);
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'ThisExpression' || node.type === 'Super') return '';
  if (node.type === 'CallExpression') return `${nameOf(node.callee)}(${node.arguments.length ? '…' : ''})`;
  if (node.type === 'AssignmentExpression') return nameOf(node.left);
  if (node.type !== 'MemberExpression') return '…';
  const { property, computed } = node;
  const index =
    property.type === 'Identifier'
      ? property.name
      : typeof property.value === 'number'
        ? property.value
        : '…';
  const step = computed
    ? `[${index}]`
    : `.${property.type === 'PrivateIdentifier' ? '#' : ''}${property.name}`;
  return (nameOf(node.object) + step).replace(/^\./, '');
}

export function rootOf(expression: Node): Node {
  const node = bare(expression);
  return node.type === 'MemberExpression'
    ? rootOf(node.object)
    : node.type === 'CallExpression'
      ? rootOf(node.callee)
      : node;
}

/** One candidate while it is rewritten: its variables, and the pieces of code that every kind of write needs. */
export class Site {
  readonly file: File;
  readonly candidate: Candidate;
  /** For a write of several lines, whose hook may be on the last: code that tells the engine its first line. */
  readonly marks: string[] = [];
  private readonly variables = new Set<string>();
  private count = 0;

  constructor(file: File, candidate: Candidate) {
    this.file = file;
    this.candidate = candidate;
  }

  variable(role: string): string {
    const name = `${PREFIX}${role}${this.candidate.depth}`;
    this.variables.add(name);
    return name;
  }

  /** Whether reading an expression a second time gives the same value and runs no code. */
  isRepeatable(expression: Node): boolean {
    const node = bare(expression);
    if (node.type === 'Literal')
      return typeof node.value !== 'object' && !/[\n\r\u2028\u2029]/.test(this.textOf(node));
    if (node.type === 'Identifier') return !!this.candidate.scope.find(node.name);
    if (node.type !== 'MemberExpression') return isName(node);
    return (
      isName(node) &&
      !this.file.findings.privateFunctions.has(node.property.name) &&
      this.isRepeatable(node.object)
    );
  }

  /** The same, even if other code runs between the two. */
  isConstant(expression: Node): boolean {
    const node = bare(expression);
    if (node.type === 'Identifier') return this.candidate.scope.find(node.name)?.kind === 'constant';
    return node.type !== 'MemberExpression' && this.isRepeatable(node);
  }

  /** The code of a repeatable expression. */
  textOf(expression: Node): string {
    const node = bare(expression);
    if (node.type === 'MemberExpression') return `${this.textOf(node.object)}.#${node.property.name}`;
    return node.type === 'Super' ? 'this' : this.file.code.slice(node.start, node.end);
  }

  /** Code that finds an object by plain reads alone, for when the expression must stay as it is. */
  lookUp(expression: Node): string | undefined {
    const keys: string[] = [];
    let node = bare(expression);
    for (; node.type === 'MemberExpression' && !this.isRepeatable(node); node = bare(node.object)) {
      const key = this.repeatableKey(node);
      if (key === undefined || this.maySkipKey(node)) return undefined;
      keys.unshift(key);
    }
    if (!this.isRepeatable(node)) return undefined;
    return keys.length ? `${TRACE_HOOKS}.at(${[this.textOf(node), ...keys].join()})` : this.textOf(node);
  }

  /** Whether `?.` may skip a member's key. Reading it early could throw, as a variable that is not set up does. */
  maySkipKey(member: Node): boolean {
    return member.computed && member.property.type !== 'Literal' && !!lastOptionalLink(member);
  }

  repeatableKey(member: Node): string | undefined {
    if (member.computed) return this.isRepeatable(member.property) ? this.textOf(member.property) : undefined;
    return keyOf(member) && JSON.stringify(keyOf(member));
  }

  /** Keeps an expression's value in a variable, and then runs `then`. Gives the variable. */
  capture(node: Node, role: string, then = ''): string {
    const name = this.variable(role);
    const [before, after] = node.type === 'SequenceExpression' ? ['(', ')'] : ['', ''];
    this.wrap(node, `(${assigning(name)}${before}`, `${after}${then && `,${then},${name}`})`);
    return name;
  }

  wrap(node: Node, before: string, after: string): void {
    const { node: write, order } = this.candidate;
    const anchor = write.type === 'CallExpression' ? write.callee.property.start : write.start;
    this.file.edits.wrap(
      node,
      order,
      before,
      after,
      after.includes(`typeof ${TRACE_HOOKS}`) ? anchor : undefined,
    );
  }

  /** The site's description, for the engine: an id, flags, and the name of the object that is written to. */
  describe(owner: Node | undefined): string {
    const { node, scope, order, fixed } = this.candidate;
    const name = owner ? nameOf(owner) : '';
    const root = owner && rootOf(owner);
    const throughThis = root?.type === 'ThisExpression' || root?.type === 'Super';
    const isOuter = root?.type === 'Identifier' && scope.find(root.name)?.host !== scope.host;
    const isRoot = (isOuter || name.startsWith('#')) && !/[[(…]/.test(name);
    const shown = name.length > MAX_NAME_LENGTH ? '…' : name;
    const isLong = !fixed && /[\n\r]/.test(this.file.code.slice(node.start, node.end));
    const flags = `${throughThis ? 't' : ''}${isRoot ? 'r' : ''}${isLong ? 'm' : ''}${scope.host.node.async ? 'a' : ''}`;
    const description = `"${this.file.hash}.${order}.${this.count++} ${flags} ${shown}"`;
    if (isLong) this.marks.push(`${ON}${TRACE_HOOKS}.mark(${description})`);
    return description;
  }

  /** Code that calls a hook, and the variable that takes its result. With no place for code afterwards, there is none. */
  hook(call: string, role = 'w'): { code: string; dones: string[] } {
    if (this.candidate.fixed) return { code: `${ON}${TRACE_HOOKS}.later(${call})`, dones: [] };
    const done = this.variable(role);
    return { code: `${done}=${ON}${call}`, dones: [done] };
  }

  /**
   * Wraps the whole write: `front` runs before it, and the functions in `dones` after. `rewrite` makes the edits
   * inside, which must come after this one. A write whose shape is fixed is only given its variables.
   */
  surround(front: string[], dones: string[], rewrite: () => void = () => {}): void {
    const { outer, scope, valueUsed, fixed, order } = this.candidate;
    const { edits } = this.file;
    const result = valueUsed && !fixed ? this.variable('r') : undefined;
    if (!fixed)
      edits.open(
        outer.start,
        order,
        `(${[...this.marks, ...front].map((code) => `${code},`).join('')}${result ? assigning(result) : ''}`,
      );
    rewrite();
    const names = [...this.variables];
    // These edits need the variables' names, so they are made last, and placed outside by their order.
    if (!fixed) {
      // The top level and a paused function outlive their statements, and must not keep the objects alive.
      const lasts =
        scope.host.node.type === 'Program' || !!scope.host.node.async || !!scope.host.node.generator;
      const cleared = lasts && !scope.isDetached ? names.filter((name) => name !== result) : [];
      const after = [
        ...dones.map((done) => `${done}&&${done}()`),
        ...(cleared.length ? [`${cleared.join('=')}=0`] : []),
        ...(result ? [result] : []),
      ];
      edits.close(outer.end, order - 0.1, `${after.map((code) => `,${code}`).join('')})`);
    }
    if (!scope.isDetached) for (const name of names) scope.host.variables.add(name);
    else if (names.length) edits.wrap(outer, order - 0.2, `((${names.join()})=>`, ')()');
  }
}
