import type { AnyNode } from 'acorn';
import type { FunctionNode } from '../syntax/parse.js';
import { UNNAMED } from './marker.js';

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
};

/** The constant to which V8's parser reduces an expression, if it does. */
export function folded(node: AnyNode): number | boolean | undefined {
  if (node.type === 'Literal') return typeof node.value === 'number' ? node.value : undefined;
  if (node.type === 'BinaryExpression') {
    const right = folded(node.right);
    const left = typeof right === 'number' ? folded(node.left) : undefined;
    return typeof left === 'number' ? ARITHMETIC[node.operator]?.(left, right as number) : undefined;
  }
  if (node.type !== 'UnaryExpression') return undefined;
  const { operator, argument } = node;
  const value = argument.type === 'Literal' && !argument.regex ? argument.value : folded(argument);
  if (operator === '!') return value === undefined ? undefined : !value;
  return typeof value === 'number' ? { '-': -value, '+': value, '~': ~value }[operator as string] : undefined;
}

const WRAPS_ASYNC_BODIES = Number.parseInt(process.versions.v8, 10) < 13;

/** How many statements V8's parser makes of a function's body. */
function statementCount({ body, params, async, generator }: FunctionNode): number {
  const isKept = ({ type }: AnyNode): boolean => type !== 'EmptyStatement' && type !== 'FunctionDeclaration';
  const own =
    async && WRAPS_ASYNC_BODIES
      ? 1
      : (body.type === 'BlockStatement' ? body.body.filter(isKept).length : 1) + Number(generator);
  return Math.max(1, own + Number(params.some(({ type }) => type !== 'Identifier')));
}

/** Prints an expression as V8 does in "… is not a function" and its kin. In "… is not iterable" it leaves calls out. */
export function printAsV8(node: AnyNode | null, iterated = false): string {
  const print = (part: AnyNode | null): string => printAsV8(part, iterated);
  const constant = node && folded(node);
  if (constant !== null && constant !== undefined) return String(constant);
  switch (node?.type) {
    case 'Identifier':
      return node.name;
    case 'PrivateIdentifier':
      return `#${node.name}`;
    case 'ThisExpression':
      return 'this';
    case 'Literal':
      if (node.regex) return `/${node.regex.pattern}/${[...node.regex.flags].sort().join('')}`;
      if (node.bigint) return UNNAMED;
      return typeof node.value === 'string' ? `"${node.value}"` : String(node.value);
    case 'TemplateLiteral':
      return node.expressions.length ? node.expressions.map(print).join('') : `"${node.quasis[0].value.cooked}"`;
    case 'MemberExpression': {
      const { object, property, optional, computed } = node;
      const named = property.type === 'Literal' && typeof property.value === 'string' ? property.value : undefined;
      const key = !computed && property.type === 'Identifier' ? property.name : named;
      if (key !== undefined) return `${print(object)}${optional ? '?.' : '.'}${key}`;
      return `${print(object)}${optional ? '?.' : ''}[${print(property)}]`;
    }
    case 'CallExpression':
      return print(node.callee) + (iterated ? '' : '(...)');
    case 'NewExpression':
      return iterated ? print(node.callee) : UNNAMED;
    case 'TaggedTemplateExpression':
      return print(node.tag) + (iterated ? '' : '(...)');
    case 'ArrayExpression':
      return `[${node.elements.map(print).join(',')}]`;
    case 'ObjectPattern':
    case 'ObjectExpression':
      return `{${UNNAMED.repeat(node.properties.length)}}`;
    case 'SpreadElement':
      return `(...${print(node.argument)})`;
    case 'ConditionalExpression':
      return UNNAMED.repeat(3);
    case 'AssignmentExpression':
      return print(node.left.type === 'ArrayPattern' ? node.right : node.left);
    case 'UnaryExpression':
      return `(${node.operator}${node.operator.length > 1 ? ' ' : ''}${print(node.argument)})`;
    case 'UpdateExpression':
      return `(${node.prefix ? node.operator : ''}${print(node.argument)}${node.prefix ? '' : node.operator})`;
    case 'SequenceExpression':
      return `(${node.expressions.map(print).join(' , ')})`;
    case 'BinaryExpression':
    case 'LogicalExpression': {
      const { operator, left, right } = node;
      if (operator.startsWith('!=')) return `(!(${print(left)} =${operator.slice(1)} ${print(right)}))`;
      const chained = left.type === node.type && left.operator === operator && !/[<>=]|in|\*\*/.test(operator);
      return `(${chained ? print(left).slice(1, -1) : print(left)} ${operator} ${print(right)})`;
    }
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return UNNAMED.repeat(statementCount(node));
    case 'ClassExpression': {
      const methods = node.body.body.filter((each) => {
        if (each.type === 'MethodDefinition') return each.kind !== 'constructor';
        return each.type === 'PropertyDefinition' && (each.computed || each.key.type === 'PrivateIdentifier');
      });
      return UNNAMED.repeat(Math.max(1, methods.length + (node.superClass ? 1 : 0)));
    }
    case 'MetaProperty':
      return node.meta.name === 'new' ? '.new.target' : UNNAMED;
    default:
      return UNNAMED;
  }
}
