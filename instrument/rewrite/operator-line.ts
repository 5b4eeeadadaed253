// A hook sees both operands before the operation, which so comes after the second one in the text. Where that ends
// on a later line than the operator's, the line in a stack trace would move.
import type { AnyNode } from 'acorn';
import type { Emitter } from './emitter.js';

export function isOperatorEarly(node: AnyNode, first: AnyNode, { text }: Emitter): boolean {
  return text.gap(text.tokenAfter(first.end), node.end) !== '';
}

/**
 * A pattern's default runs after the text that follows it:
 * `a in b` → `(t = a, { 0: t = t in frame.key } = { 0: void (t = frame.has(t, b)) }, t)`
 */
export function keepingOperatorLine(
  node: AnyNode,
  [first, second]: [AnyNode, AnyNode],
  hook: string,
  operation: (first: string) => string,
  out: Emitter,
): string {
  const { text } = out;
  const value = out.temporary('t');
  const operator = text.tokenAfter(first.end);
  const before = text.gap(node.start, first.start) + out.value(first) + text.gap(first.end, operator);
  const after = text.gap(operator, second.start) + out.value(second) + text.gap(second.end, node.end);
  const late = `{0:${value}=${text.at(operator)}${operation(value)}}`;
  return `(${value}=${before},${late}={0:void(${value}=${out.hook(hook, value, after)})},${value})`;
}
