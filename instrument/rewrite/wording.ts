// How V8 words a failure to iterate. That depends on where the value is iterated and on the form of its expression,
// since V8 prints whichever node it finds at the last source position that its bytecode recorded.
import type { AnyNode } from 'acorn';
import type { NodeOf } from '../syntax/parse.js';
import type { Emitter } from './emitter.js';
import type { Wording } from './marker.js';
import { folded, printAsV8 } from './print.js';

export type Iterated =
  | 'for-of'
  | 'for-await'
  | 'element'
  | 'last-argument'
  | 'argument'
  | 'declaration'
  | 'assignment'
  | 'default'
  | 'parameter';

/** Where an expression's value is iterated, if it is. */
export function whereIterated(node: AnyNode, { outline: { parents } }: Emitter): Iterated | undefined {
  const parent = parents.get(node);
  const outer = parent && parents.get(parent);
  switch (parent?.type) {
    case 'ForOfStatement':
      return parent.right !== node ? undefined : parent.await ? 'for-await' : 'for-of';
    case 'SpreadElement': {
      if (outer?.type !== 'CallExpression' && outer?.type !== 'NewExpression') {
        return outer?.type === 'ArrayExpression' ? 'element' : undefined;
      }
      const first = outer.arguments.findIndex(({ type }) => type === 'SpreadElement');
      return first === outer.arguments.length - 1 ? 'last-argument' : 'argument';
    }
    case 'VariableDeclarator':
      return parent.id.type === 'ArrayPattern' ? 'declaration' : undefined;
    case 'AssignmentExpression':
      return parent.left.type === 'ArrayPattern' ? 'assignment' : undefined;
    case 'AssignmentPattern':
      return parent.left.type !== 'ArrayPattern' ? undefined : outer && 'params' in outer ? 'parameter' : 'default';
    default:
      return undefined;
  }
}

export function calleeOf(node: AnyNode): AnyNode | undefined {
  if (node.type === 'TaggedTemplateExpression') return node.tag;
  return node.type === 'CallExpression' || node.type === 'NewExpression' ? node.callee : undefined;
}

/** An expression that branches records no position of its own after its parts. */
const branches = (node: AnyNode): boolean =>
  /^(Conditional|Chain)Expression$/.test(node.type) || (node.type === 'LogicalExpression' && node.operator !== '??');

/** The part of an expression that records its position last. */
export function lastPlaced(node: AnyNode): AnyNode | undefined {
  const last = (...parts: AnyNode[]): AnyNode | undefined => parts.map(lastPlaced).findLast(Boolean);
  if (node.type === 'ConditionalExpression') return last(node.test, node.consequent, node.alternate);
  if (node.type === 'LogicalExpression') return last(node.left, node.right);
  if (node.type === 'SequenceExpression') return last(...node.expressions);
  if (node.type === 'ChainExpression') return node.expression;
  if (node.type === 'ArrayExpression' && node.elements.length === 0) return undefined;
  if (folded(node) !== undefined) return undefined;
  return /^(Literal|(This|Function|ArrowFunction|Object)Expression)$/.test(node.type) ? undefined : node;
}

/** The node whose own position is the very start of an expression. */
function placedFirst(node: AnyNode): AnyNode | undefined {
  if (node.type === 'UpdateExpression' && node.prefix) return undefined;
  let first: AnyNode | undefined;
  if (node.type === 'MemberExpression') first = node.object;
  else if (node.type === 'ChainExpression') first = node.expression;
  else if (node.type === 'CallExpression') first = node.callee;
  else if (node.type === 'TaggedTemplateExpression') first = node.tag;
  else if (node.type === 'UpdateExpression') first = node.argument;
  else if ('left' in node) first = node.left;
  if (!first) return node.type === 'SequenceExpression' || node.type === 'ObjectExpression' ? undefined : node;
  if (first.start !== node.start) return undefined;
  return node.type === 'CallExpression' && first.type === 'Identifier' ? node : placedFirst(first);
}

function named(node: AnyNode, where: Iterated): Wording {
  const callee = calleeOf(node);
  if (where === 'for-await') return [printAsV8(node), callee ? 'async-call' : 'async'];
  return [printAsV8(node, true), callee ? 'call' : 'plain'];
}

function byCallee(node: AnyNode | undefined, where: Iterated): Wording | undefined {
  const callee = node && calleeOf(node);
  return callee && [printAsV8(callee), where === 'for-await' ? 'callee' : 'unread'];
}

/** The wording where the value cannot be iterated. Undefined where V8 describes the value, and not the source. */
export function iterationWording(node: AnyNode, where: Iterated, out: Emitter): Wording | undefined {
  const last = lastPlaced(node);
  switch (where) {
    case 'last-argument':
      return [printAsV8(node), 'as-given'];
    case 'element':
      return named(node, where);
    case 'for-of':
    case 'for-await':
      return branches(node) ? byCallee(last, where) : named(node, where);
    case 'default':
      return branches(node) || !last ? byCallee(last, where) : named(node, where);
    case 'argument':
      return byCallee(
        node.type === 'ConditionalExpression' && node.test.start === node.start ? placedFirst(node.test) : node,
        where,
      );
    case 'declaration': {
      const { id } = out.outline.parents.get(node) as NodeOf<'VariableDeclarator'>;
      const isBare = out.text.tokenAfter(out.text.tokenAfter(id.end) + 1) === node.start;
      const first = isBare ? placedFirst(node) : undefined;
      return first === node ? named(node, where) : byCallee(first, where);
    }
    default:
      return where === 'assignment' ? undefined : byCallee(last, where);
  }
}

/** The wording where a call's callee is no function, if the call's result was to be iterated. */
export function calleeWording(call: AnyNode, out: Emitter): Wording | undefined {
  const where = whereIterated(call, out);
  if (!where || /argument|parameter/.test(where)) return undefined;
  const [text, ending] = named(call, where);
  return [text, call.type === 'NewExpression' ? 'as-given' : ending];
}
