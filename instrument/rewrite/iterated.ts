import type { AnyNode } from 'acorn';
import type { Emitter } from './emitter.js';
import { subjectMark } from './marker.js';
import { calleeOf, calleeWording, type Iterated, iterationWording, lastPlaced, whereIterated } from './wording.js';

/** A call fails in other words where its result is iterated. Its original, within a hook, would not. */
export function keepWording(node: AnyNode, out: Emitter): void {
  if (calleeOf(node) && calleeWording(node, out)) out.linked.add(node);
}

/** Whether V8 places an expression of several lines on a later line than its first. */
function isPlacedLate(node: AnyNode, out: Emitter): boolean {
  const last = lastPlaced(node) ?? node;
  let place = last.start;
  if (last.type === 'MemberExpression') place = last.property.start;
  else if (last.type === 'CallExpression') place = last.callee.end;
  else if (last.type === 'TaggedTemplateExpression') place = last.quasi.start;
  else if ('left' in last) place = out.text.tokenAfter(last.left.end);
  return out.text.gap(node.start, place) !== '';
}

/** Emits what is about to be iterated, in a form for which V8 words a failure as it did for the original. */
export function iterated(node: AnyNode, out: Emitter, hook: string, ...args: (string | number)[]): string {
  const where = whereIterated(node, out) as Iterated;
  const wording = iterationWording(node, where, out);
  keepWording(node, out);
  // V8 finds nothing to print in a conditional, and describes the value instead.
  if (!wording) return `(1?[${out.through(node, hook, ...args)}][0]:0)`;
  if (where === 'last-argument') return `(${subjectMark(wording)},${out.through(node, hook, ...args)})`;
  if (!isPlacedLate(node, out)) return out.worded(wording, hook, out.value(node), ...args);
  const value = out.temporary('t');
  return `(${subjectMark(wording)},${value}=${out.value(node)},${out.hooked}).${hook}(${[value, ...args]})`;
}
