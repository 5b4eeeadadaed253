// Where code decides on a value. A Proxy cannot tell that it is tested or compared, so replay marks those places.
import type { AnyNode } from 'acorn';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { isFunction, staticKey } from '../../../instrument/syntax/parse.js';
import type { Wrapping } from './probe-edits.js';
import { mayBeQuoted } from './probe-sites.js';

/** The expressions whose value may have come from outside. */
const OPEN =
  /^(Identifier|(Member|Call|New|Chain|Await|Conditional|Logical|Assignment|Sequence|TaggedTemplate)Expression)$/;
/** Built-ins that look at an argument's identity or type alone. */
const TESTS = /^(is|is(Array|Buffer|View|Integer|SafeInteger|Finite|NaN|Error)|Boolean|includes|indexOf|has)$/;
/** Built-ins that test what their callback returns. */
export const FILTERS = /^(filter|find|findIndex|findLast|findLastIndex|some|every)$/;

function calleeName(call: AnyNode | undefined): string {
  const callee = call?.type === 'CallExpression' ? call.callee : undefined;
  return (callee?.type === 'MemberExpression' ? staticKey(callee) : callee?.type === 'Identifier' && callee.name) || '';
}

function isPredicate(fn: AnyNode | undefined, outline: Outline): boolean {
  const holder = fn && (fn.type === 'FunctionDeclaration' ? fn : outline.parents.get(fn));
  const id = holder && 'id' in holder ? holder.id : undefined;
  const uses = fn ? [fn, ...((id && outline.declared.get(id)?.references) ?? [])] : [];
  return uses.some((use) => FILTERS.test(calleeName(outline.parents.get(use))));
}

function functionAround(node: AnyNode, { parents }: Outline): AnyNode | undefined {
  let outer = parents.get(node);
  while (outer && !isFunction(outer)) outer = parents.get(outer);
  return outer;
}

function isDecidedOn(node: AnyNode, parent: AnyNode, outline: Outline): boolean {
  if ('test' in parent && parent.test === node) return true;
  switch (parent.type) {
    case 'SwitchStatement':
      return parent.discriminant === node;
    case 'UnaryExpression':
      // `typeof missing` must not throw.
      return (
        parent.operator === '!' ||
        (parent.operator === 'typeof' && (node.type !== 'Identifier' || !!outline.bindingOf.get(node)))
      );
    case 'BinaryExpression':
      return /^[!=]==?$/.test(parent.operator) || (parent.operator === 'instanceof' && parent.left === node);
    case 'LogicalExpression':
      return parent.left === node && !mayBeQuoted(parent, outline);
    case 'MemberExpression':
      return parent.optional && parent.object === node && !mayBeQuoted(parent, outline);
    case 'CallExpression':
      return parent.callee !== node && TESTS.test(calleeName(parent));
    case 'ReturnStatement':
      return isPredicate(functionAround(parent, outline), outline);
    case 'ArrowFunctionExpression':
      return parent.body === node && isPredicate(parent, outline);
    default:
      return false;
  }
}

/**
 *     if (user)              →   if (engine.known(user))
 *     cache.get(id)          →   cache.get(engine.key(cache, id))
 *     error instanceof Bad   →   engine.known(error) instanceof engine.type(Bad)
 */
export function decisionEdit(node: AnyNode, outline: Outline, engine: string): Wrapping | undefined {
  const parent = OPEN.test(node.type) ? outline.parents.get(node) : undefined;
  if (!parent) return undefined;
  if (isDecidedOn(node, parent, outline)) return [` ${engine}.known((`, '))'];
  if (parent.type === 'BinaryExpression' && parent.operator === 'instanceof') return [` ${engine}.type((`, '))'];
  const isKey = parent.type === 'CallExpression' && parent.arguments[0] === node && calleeName(parent) === 'get';
  const holder = isKey && parent.callee.type === 'MemberExpression' ? parent.callee.object : undefined;
  const text = holder ? outline.source.code.slice(holder.start, holder.end) : '';
  return /^(this\.)?[\w$]+$/.test(text) && text !== 'super' ? [` ${engine}.key(${text},(`, '))'] : undefined;
}
