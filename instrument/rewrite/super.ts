// `super.a` can be neither wrapped nor taken apart, so hooks beside it look at `this` and its prototypes.
import { type NodeOf, staticKey } from '../syntax/parse.js';
import type { Emitter } from './emitter.js';
import { quote } from './marker.js';

type Member = NodeOf<'MemberExpression'>;

function notes(key: string, writes: boolean, out: Emitter): string {
  return out.hook('inherited', 0, 'this', key) + (writes ? `,${out.hook('put', 'this', key)}` : '');
}

/** `super[k]` → `super[t = k, frame.inherited(…), t]`, which is still a reference. A write must end with `wrote`. */
export function superReference(node: Member, writes: boolean, out: Emitter): string {
  const key = staticKey(node);
  if (key !== undefined) {
    return `super[${notes(quote(key), writes, out)},${out.text.gap(node.start, node.end)}${quote(key)}]`;
  }
  const value = out.temporary('t');
  // The engine converts an object when it will, so the hooks cannot be told that key.
  const known = `typeof ${value}=="symbol"?${value}:typeof ${value}=="object"||typeof ${value}=="function"?"":""+${value}`;
  return out.copy(node, (child) =>
    child === node.object
      ? out.text.of(child)
      : `${value}=${out.value(child)},${notes(known, writes, out)},${out.hook('convert', value)}`,
  );
}

/** Puts `super.a` in its place by `operation`. Its words stay, since V8 names functions and lines after them. */
export function withSuper(
  node: Member,
  writes: boolean,
  out: Emitter,
  operation = (target: string): string => target,
): string {
  if (node.computed) return operation(superReference(node, writes, out));
  return `(${notes(quote(staticKey(node) as string), writes, out)},${operation(out.text.of(node))})`;
}
