// Every small fault that the usual operators can put into a file, one at a time.
import { parse } from 'acorn';

const SWAPS = {
  arithmetic: {
    '+': ['-'],
    '-': ['+'],
    '*': ['/'],
    '/': ['*'],
    '%': ['*'],
    '+=': ['-='],
    '-=': ['+='],
    '++': ['--'],
    '--': ['++'],
  },
  boundary: { '<': ['<='], '<=': ['<'], '>': ['>='], '>=': ['>'] },
  comparison: {
    '<': ['>='],
    '<=': ['>'],
    '>': ['<='],
    '>=': ['<'],
    '===': ['!=='],
    '!==': ['==='],
    '==': ['!='],
    '!=': ['=='],
  },
  logical: { '&&': ['||'], '||': ['&&'], '??': ['&&'] },
};
const METHODS = { min: 'max', max: 'min' };
const REMOVABLE = /^(Expression|Return|Continue|Break|Throw|If|For|ForOf|While)Statement$/;

function* nodesOf(node) {
  yield node;
  for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') yield* nodesOf(child);
}

function literalsFor(value) {
  if (typeof value === 'number') return [`(${value + 1})`, `(${value - 1})`];
  if (typeof value === 'boolean') return [String(!value)];
  return typeof value === 'string' ? [value ? "''" : "'x'"] : [];
}

/** Each is `[operator, node, replacement]`. */
function* editsOf(node, text) {
  const { type, operator, left, right, argument } = node;
  for (const [kind, swaps] of Object.entries(SWAPS)) {
    for (const other of (type !== 'UnaryExpression' && swaps[operator]) || []) {
      yield [kind, node, left ? `${text(left)} ${other} ${text(right)}` : text(node).replace(operator, other)];
    }
  }
  if (type === 'UnaryExpression' && /^[!-]$/.test(operator)) yield ['negation', node, text(argument)];
  if (node.test && type !== 'SwitchCase') {
    yield ['negation', node.test, `!(${text(node.test)})`];
    for (const value of ['true', 'false']) yield ['condition', node.test, value];
  }
  if (type === 'LogicalExpression') for (const side of [left, right]) yield ['logical', node, text(side)];
  if (type === 'Literal') for (const other of literalsFor(node.value)) yield ['literal', node, other];
  if (type === 'MemberExpression' && Object.hasOwn(METHODS, node.property.name)) {
    yield ['method', node.property, METHODS[node.property.name]];
  }
  if (REMOVABLE.test(type)) yield ['removal', node, ';'];
}

export function mutantsOf(source) {
  const text = ({ start, end }) => source.slice(start, end);
  const program = parse(source, { ecmaVersion: 'latest', locations: true });
  return [...nodesOf(program)].flatMap((each) =>
    [...editsOf(each, text)].map(([operator, node, replacement]) => ({
      operator,
      line: node.loc.start.line,
      column: node.loc.start.column + 1,
      from: text(node).split('\n')[0],
      to: replacement,
      source: source.slice(0, node.start) + replacement + source.slice(node.end),
    })),
  );
}
