import type { NodeOf } from '../syntax/parse.js';
import { chain } from './calls.js';
import type { Emitter, Visitors } from './emitter.js';
import { writing } from './members.js';
import { isOperatorEarly, keepingOperatorLine } from './operator-line.js';
import { freeVariable, typeOfGlobal } from './variables.js';

const PAIR_HOOKS: Record<string, string> = { in: 'has', instanceof: 'is', '==': 'equals', '!=': 'equals' };

function binary(node: NodeOf<'BinaryExpression'>, out: Emitter): string {
  const { left, right, operator } = node;
  const { text, primitives } = out;
  if (operator === '===' || operator === '!==' || left.type === 'PrivateIdentifier') return out.copy(node);
  const hook = PAIR_HOOKS[operator];
  if (!hook) return out.copy(node, (child) => out.converted(child));
  if (hook === 'equals') {
    const nullish = [left, right].some((side) => /^(null|undefined)$/.test(text.code.slice(side.start, side.end)));
    if (nullish || (primitives.has(left) && primitives.has(right))) return out.copy(node);
  }
  const operation = (first: string): string => `${first} ${text.at(left.end)}${operator} ${out.hooked}.key`;
  if (isOperatorEarly(node, left, out)) return keepingOperatorLine(node, [left, right], hook, operation, out);
  // `a in b` → `frame.has(a, b) in frame.key`: the hook sees both sides, and may stand in for either.
  const first = text.gap(node.start, left.start) + out.value(left);
  const second = text.gap(left.end, right.start) + out.value(right) + text.gap(right.end, node.end);
  return `(${operation(out.hook(hook, first, second))})`;
}

function unary(node: NodeOf<'UnaryExpression'>, out: Emitter): string {
  const { operator, argument } = node;
  if (operator === 'delete') {
    const remove = (target: NodeOf<'MemberExpression'>): string =>
      writing(target, 'ignores', out, (text) => `delete ${text}`);
    const around = (inner: string): string =>
      `(${out.text.gap(node.start, argument.start)}${inner}${out.text.gap(argument.end, node.end)})`;
    if (argument.type === 'MemberExpression') return around(remove(argument));
    if (argument.type === 'ChainExpression' && argument.expression.type === 'MemberExpression') {
      return around(chain(argument, out, { skipped: 'true', emit: (last) => remove(last as never) }));
    }
    return argument.type === 'Identifier' ? out.text.of(node) : out.copy(node);
  }
  if (operator === 'typeof' && argument.type === 'Identifier' && freeVariable(argument, out)?.length === 1) {
    return out.copy(node, () => typeOfGlobal(argument, out));
  }
  return out.copy(node, (child) => (/^[-+~]$/.test(operator) ? out.converted(child) : out.emit(child)));
}

function template(node: NodeOf<'TemplateLiteral'>, out: Emitter): string {
  return out.sequence(node.expressions, node.start, node.end, (child) => out.converted(child));
}

/** `{ total }` → `{ total: frame.read(total, …) }` */
function property(node: NodeOf<'Property'>, out: Emitter): string {
  const { key, value } = node;
  if (node.shorthand) {
    if (!out.observing || key.type !== 'Identifier' || !freeVariable(value, out)) return out.text.of(node);
    return `${key.name === '__proto__' ? '["__proto__"]' : key.name}:${out.emit(value)}`;
  }
  return out.copy(node, (child) => {
    if (child === value) return out.emit(child);
    return node.computed && out.observing ? out.converted(child) : out.emit(child);
  });
}

/** `await a` → `frame.back(await frame.away(a))` */
function awaiting(node: NodeOf<'AwaitExpression'>, out: Emitter): string {
  return out.hook(
    'back',
    out.copy(node, (child) => out.through(child, 'away')),
  );
}

/** `yield a` → `frame.resumed(yield frame.yields(a))` */
function yielding(node: NodeOf<'YieldExpression'>, out: Emitter): string {
  if (!node.argument) return out.hook('resumed', `yield ${out.hook('yields')}`);
  if (!node.delegate) {
    return out.hook(
      'resumed',
      out.copy(node, (child) => out.through(child, 'yields')),
    );
  }
  return out.hook(
    'delegated',
    out.copy(node, (child) => out.through(child, 'delegate')),
  );
}

export const operators: Visitors = {
  BinaryExpression: binary,
  UnaryExpression: unary,
  TemplateLiteral: template,
  Property: property,
  AwaitExpression: awaiting,
  YieldExpression: yielding,
};
