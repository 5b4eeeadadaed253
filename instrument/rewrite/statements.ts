import type { AnyNode } from 'acorn';
import { isLoop, type NodeOf } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import { RUNTIME } from './marker.js';
import { boundTo } from './patterns.js';

/** A catch clause that lets the runtime see an exception pass, or with `threw`, end the function. */
export function rethrow(out: Emitter, hook: 'passed' | 'threw' = 'passed'): string {
  const error = out.name('e');
  return `catch(${error}){throw ${RUNTIME}.${hook}(${error},${out.frame})}`;
}

/** Rewritten text may end otherwise than the original, so it cannot count on an inserted semicolon. */
export function terminated(node: AnyNode, text: string, out: Emitter): string {
  return out.text.code[node.end - 1] === ';' ? text : `${text};`;
}

function simple(node: AnyNode, out: Emitter): string {
  const parent = out.outline.parents.get(node);
  return parent && isLoop(parent) && parent.body !== node ? out.copy(node) : terminated(node, out.copy(node), out);
}

/** A leading `0,` keeps a parenthesis from calling the line before, and a brace from opening a block. */
function expression(node: NodeOf<'ExpressionStatement'>, out: Emitter): string {
  return node.directive === undefined && out.observing ? `0,${simple(node, out)}` : simple(node, out);
}

function returning(node: NodeOf<'ReturnStatement'>, out: Emitter): string {
  if (!out.observing) return simple(node, out);
  // An async generator waits for any value that it returns, even undefined, so a bare `return` stays bare.
  if (!node.argument) return `{${out.notify('returns')}return${out.text.gap(node.start, node.end)}}`;
  return terminated(
    node,
    out.copy(node, (child) => out.through(child, 'returns')),
    out,
  );
}

function catching(node: NodeOf<'CatchClause'>, out: Emitter): string {
  const { param, body } = node;
  const { text } = out;
  const error = param?.type === 'Identifier' ? param.name : out.name('e');
  const caught = `${RUNTIME}.caught(${error},${out.place.borrowed ? '' : out.frame});`;
  const unpack = param && param.type !== 'Identifier' ? `let ${boundTo(param, error, out, '.catch')};` : '';
  const before = unpack && param ? text.gap(node.start, param.start) : '';
  const after = text.gap(unpack && param ? param.end : node.start, body.start);
  return `catch(${error}){${caught}${before}${unpack}${after}${out.emit(body)}}`;
}

/** `try {…} finally {…}` → `try {try {…} catch {rethrow}} finally {wake; …}` */
function trying(node: NodeOf<'TryStatement'>, out: Emitter): string {
  const { block, handler, finalizer } = node;
  if (!out.observing) return out.copy(node);
  const guarded = finalizer && !out.place.borrowed;
  const text = out.copy(node, (child) => {
    if (child === finalizer) return guarded ? `{${out.notify('wake')}${out.emit(child)}}` : out.emit(child);
    const emitted = child === handler ? catching(handler, out) : out.emit(child);
    return guarded && child === (handler ?? block) ? `${emitted}${handler ? '}' : ''}${rethrow(out)}` : emitted;
  });
  return guarded && handler ? `try{${text}` : text;
}

export const statements: Visitors = {
  ExpressionStatement: expression,
  VariableDeclaration: simple,
  ThrowStatement: simple,
  ReturnStatement: returning,
  TryStatement: trying,
};
