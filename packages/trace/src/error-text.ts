// V8 quotes the source in some TypeErrors, as in "a.b.pop(...).run is not a function". These are its rules.
import { bare, isWrapper, type Node } from './syntax.ts';

const UNNAMED = '(intermediate value)';

/** Node 20 writes `this[#items]`, and later versions `this.#items`. */
const BRACKETS_PRIVATE_NAMES = new (class {
  #items: unknown;
  test(): boolean {
    try {
      return (this.#items as () => boolean)();
    } catch (error) {
      return String(error).includes('[#');
    }
  }
})().test();

const isPattern = (node: Node | null): boolean => !!node && /^(Object|Array)Pattern$/.test(node.type);

/** Whether a child can be quoted, given whether its parent can. */
export function isPrintedChild(parent: Node, field: string, child: Node, parentPrinted: boolean): boolean {
  // Iterating an array literal, or taking it apart, cannot fail.
  if (child.type === 'ArrayExpression' && !parentPrinted && field !== 'callee' && field !== 'tag')
    return false;
  switch (parent.type) {
    case 'CallExpression':
    case 'NewExpression':
      return field === 'callee';
    case 'TaggedTemplateExpression':
      return field === 'tag';
    case 'ForOfStatement':
      return field === 'right';
    case 'SpreadElement':
      return true;
    case 'YieldExpression':
      return parent.delegate === true;
    case 'VariableDeclarator':
      return field === 'init' && isPattern(parent.id);
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return field === 'left' ? parentPrinted : isPattern(parent.left) && child === parent.right;
    default:
      return parentPrinted && (isWrapper(parent) || PRINTS_CHILDREN.test(parent.type));
  }
}

const PRINTS_CHILDREN =
  /^(Member|Chain|Logical|Binary|Unary|Update|Sequence|Array)Expression$|^(TemplateLiteral|ArrayPattern)$/;

/** An expression as V8 quotes it. */
export function printed(expression: Node | null): string {
  const node = expression && bare(expression);
  switch (node?.type) {
    case 'Identifier':
      return node.name;
    case 'PrivateIdentifier':
      return `#${node.name}`;
    case 'ThisExpression':
      return 'this';
    case 'Literal':
      return typeof node.value === 'string' ? `"${node.value}"` : String(node.value);
    case 'MemberExpression': {
      const key = bare(node.property);
      const isDotted = key.type === 'PrivateIdentifier' ? !BRACKETS_PRIVATE_NAMES : !node.computed;
      const name = isDotted ? printed(key) : typeof key.value === 'string' ? key.value : undefined;
      const step =
        name === undefined
          ? `${node.optional ? '?.' : ''}[${printed(key)}]`
          : `${node.optional ? '?.' : '.'}${name}`;
      return printed(node.object) + step;
    }
    case 'CallExpression':
      return `${printed(node.callee)}(...)`;
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return printed(node.left);
    case 'UpdateExpression':
      return node.prefix
        ? `(${node.operator}${printed(node.argument)})`
        : `(${printed(node.argument)}${node.operator})`;
    case 'UnaryExpression':
      return `(${node.operator}${/\w/.test(node.operator) ? ' ' : ''}${printed(node.argument)})`;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return `(${operandsOf(node).map(printed).join(` ${node.operator} `)})`;
    case 'SequenceExpression':
      return `(${node.expressions.map(printed).join(' , ')})`;
    case 'ConditionalExpression':
      return UNNAMED.repeat(3);
    case 'ObjectExpression':
    case 'ObjectPattern':
      return `{${UNNAMED.repeat(node.properties.length)}}`;
    case 'ArrayExpression':
    case 'ArrayPattern':
      return `[${node.elements.map(printed).join(',')}]`;
    default:
      return UNNAMED;
  }
}

/** V8 reads `a || b || c` as one operation. */
function operandsOf(node: Node): Node[] {
  const { left, right, operator } = node;
  return left.type === node.type && left.operator === operator ? [...operandsOf(left), right] : [left, right];
}
