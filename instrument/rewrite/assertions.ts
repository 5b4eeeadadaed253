// `assert(x)` quotes its own call in its message, and Node reads that text from the place of the call.
import type { AnyNode } from 'acorn';
import { importOf, requiredBy } from '../syntax/imports.js';
import type { Outline } from '../syntax/outline.js';
import { staticKey } from '../syntax/parse.js';
import { quote, RUNTIME } from './marker.js';

function isAssert(callee: AnyNode, outline: Outline): boolean {
  const leadsOn = (key: string | undefined): boolean => /^(default|strict|ok)$/.test(key ?? '');
  if (callee.type === 'MemberExpression') return leadsOn(staticKey(callee)) && isAssert(callee.object, outline);
  const binding = outline.bindingOf.get(callee);
  const from = binding ? importOf(binding, outline) : requiredBy(callee);
  return from !== undefined && /^(node:)?assert(\/strict)?$/.test(from.specifier) && from.path.every(leadsOn);
}

export function quotesItself(node: AnyNode, outline: Outline): boolean {
  if (node.type !== 'CallExpression' || node.arguments.length !== 1) return false;
  return node.arguments[0].type !== 'SpreadElement' && isAssert(node.callee, outline);
}

/** The argument list of such a call. A falsy value gets a second argument: the error to throw. */
export function assertedArguments({ start, end }: AnyNode, value: string, { source, lines }: Outline): string {
  const column = start - lines.starts[lines.lineOf(start) - 1];
  return `...${RUNTIME}.asserting((${value}),${quote(source.code.slice(start, end))},${column})`;
}
