// Browsers do not run decorators yet. They are rewritten in place, so that every line keeps its number.
import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type Node } from 'acorn';
import MagicString from 'magic-string';
import { CompileError, nodesIn } from './syntax.ts';

interface Decorated extends Node {
  decorators: Node[];
  key: Node & { name?: string };
  id?: { name: string };
  kind?: string;
  static: boolean;
  computed: boolean;
  accessor?: boolean;
  value: Node | null;
  body: Node;
}

export const DECORATING = '__decorating';

/** Turns `@a @b` into `before[a, b]after`. */
function listDecorators(text: MagicString, { decorators }: Decorated, before: string, after: string): void {
  decorators.forEach(({ start }, index) => text.update(start, start + 1, index ? ', ' : `${before}[`));
  text.appendLeft(decorators.at(-1)!.end, `]${after}`);
}

function lowerMember(text: MagicString, member: Decorated, count: number): void {
  const { key, computed, value } = member;
  if (computed || member.accessor || member.type === 'AccessorProperty')
    throw new CompileError(
      'The playground cannot decorate an accessor field, or a member with a computed name.',
      member.loc!.start.line,
    );
  const isPrivate = key.type === 'PrivateIdentifier';
  const written = text.original.slice(key.start, key.end);
  const name = isPrivate || key.type === 'Identifier' ? JSON.stringify(written) : written;
  const kind =
    member.type === 'PropertyDefinition'
      ? 'field'
      : ({ get: 'getter', set: 'setter' }[member.kind!] ?? 'method');
  const [slot, prefix] = [`#decorated${count}`, member.static ? 'static ' : ''];
  const own = `${DECORATING}.planOf(this, ${count})`;
  const context = `{ kind: '${kind}', name: ${name}, static: ${member.static}, private: ${isPrivate} }`;
  let after = `); } ${prefix}${slot} = ${own}.start(this); `;
  if (kind !== 'field' && isPrivate) {
    // A private method cannot be replaced, so it is kept under a text key, behind a private accessor.
    text.update(key.start, key.end, name);
    after +=
      kind === 'setter'
        ? `${prefix}set ${written}(value) { this[${name}] = value; } `
        : `${prefix}get ${written}() { return this[${name}]; } `;
  } else if (kind === 'field') {
    if (value) text.prependRight(value.start, `${own}.initial(this, `).appendLeft(value.end, ')');
    else text.appendLeft(key.end, ` = ${own}.initial(this)`);
  }
  listDecorators(text, member, `static { ${DECORATING}.member(this, ${count}, ${context}, `, after);
}

function lowerClass(text: MagicString, node: Decorated, exported: Node | undefined): void {
  const name = node.id?.name;
  const isDeclaration = node.type === 'ClassDeclaration' && name;
  const isDefault = exported?.type === 'ExportDefaultDeclaration';
  if (exported) {
    const last = node.decorators.at(-1)!.end;
    const from = exported.start < node.decorators[0]!.start ? exported.start : last;
    const { 0: words, index } = /export(\s+default)?/.exec(text.original.slice(from))!;
    text.update(from + index, from + index + words.length, words.replace(/\S/g, ''));
  }
  const opening = isDeclaration ? `let ${name} = ` : isDefault ? 'export default ' : '';
  listDecorators(text, node, `${opening}${DECORATING}.class(`, ', ');
  const closing =
    exported && isDeclaration ? `; export { ${name}${isDefault ? ' as default' : ''} };` : opening && ';';
  text.appendLeft(node.body.end, `)${closing}`);
}

/** The code with its standard decorators as calls of `DECORATING`. */
export function lowerDecorators(code: string): string {
  if (!code.includes('@')) return code;
  const program = Parser.extend(tsPlugin()).parse(code, {
    ecmaVersion: 'latest',
    sourceType: 'module',
    locations: true,
  });
  const text = new MagicString(code);
  const exports = new Map(program.body.map((node) => [(node as { declaration?: Node }).declaration, node]));
  let count = 0;
  for (const node of nodesIn(program) as Generator<Decorated>) {
    if (!node.decorators?.length) continue;
    if (node.type.startsWith('Class')) lowerClass(text, node, exports.get(node));
    else if (node.key) lowerMember(text, node, count++);
    else
      throw new CompileError(
        'SyntaxError: Standard decorators cannot decorate a parameter',
        node.loc!.start.line,
      );
  }
  return text.toString();
}
