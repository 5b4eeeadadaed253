import type { AnyNode } from 'acorn';

const OTHER = '(intermediate value)';

/** Prints an expression as V8 does in "… is not a function" and its kin. */
export function printAsV8(node: AnyNode | null): string {
  switch (node?.type) {
    case 'Identifier':
      return node.name;
    case 'PrivateIdentifier':
      return `#${node.name}`;
    case 'ThisExpression':
      return 'this';
    case 'Literal':
      if (node.regex) return `/${node.regex.pattern}/${[...node.regex.flags].sort().join('')}`;
      if (node.bigint) return OTHER;
      return typeof node.value === 'string' ? `"${node.value}"` : String(node.value);
    case 'TemplateLiteral':
      return node.expressions.length ? node.expressions.map(printAsV8).join('') : `"${node.quasis[0].value.cooked}"`;
    case 'ChainExpression':
      return printAsV8(node.expression);
    case 'MemberExpression': {
      const { object, property, optional, computed } = node;
      const named = property.type === 'Literal' && typeof property.value === 'string' ? property.value : undefined;
      const key = !computed && property.type === 'Identifier' ? property.name : named;
      if (key !== undefined) return `${printAsV8(object)}${optional ? '?.' : '.'}${key}`;
      return `${printAsV8(object)}${optional ? '?.' : ''}[${printAsV8(property)}]`;
    }
    case 'CallExpression':
      return `${printAsV8(node.callee)}(...)`;
    case 'TaggedTemplateExpression':
      return `${printAsV8(node.tag)}(...)`;
    case 'ArrayExpression':
      return `[${node.elements.map(printAsV8).join(',')}]`;
    case 'ObjectExpression':
      return `{${OTHER.repeat(node.properties.length)}}`;
    case 'SpreadElement':
      return `(...${printAsV8(node.argument)})`;
    case 'ConditionalExpression':
      return OTHER.repeat(3);
    case 'AssignmentExpression':
      return printAsV8(node.left);
    case 'UnaryExpression':
      if (node.operator === '-' && node.argument.type === 'Literal') return `-${printAsV8(node.argument)}`;
      return `(${node.operator}${node.operator.length > 1 ? ' ' : ''}${printAsV8(node.argument)})`;
    case 'UpdateExpression':
      return `(${node.prefix ? node.operator : ''}${printAsV8(node.argument)}${node.prefix ? '' : node.operator})`;
    case 'SequenceExpression':
      return `(${node.expressions.map(printAsV8).join(' , ')})`;
    case 'BinaryExpression':
    case 'LogicalExpression': {
      const { operator, left, right } = node;
      if (operator.startsWith('!=')) return `(!(${printAsV8(left)} =${operator.slice(1)} ${printAsV8(right)}))`;
      const chained = left.type === node.type && left.operator === operator && !/[<>=]|in|\*\*/.test(operator);
      return `(${chained ? printAsV8(left).slice(1, -1) : printAsV8(left)} ${operator} ${printAsV8(right)})`;
    }
    case 'MetaProperty':
      return node.meta.name === 'new' ? '.new.target' : OTHER;
    default:
      return OTHER;
  }
}
