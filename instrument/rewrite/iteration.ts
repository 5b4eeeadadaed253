import type { AnyNode } from 'acorn';
import type { Scope } from '../syntax/model.js';
import { childrenOf, isClass, isFunction, isLoop, type NodeOf } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import { iterated } from './iterated.js';
import { boundTo, emitPattern, isPattern, shapeText } from './patterns.js';
import { rethrow } from './statements.js';
import { noteTargets } from './targets.js';
import { onOneLine } from './text.js';

type Loop = NodeOf<'ForStatement' | 'ForInStatement' | 'ForOfStatement' | 'WhileStatement' | 'DoWhileStatement'>;

function targetOf(left: AnyNode): AnyNode {
  return left.type === 'VariableDeclaration' ? left.declarations[0].id : left;
}

/** Whether text keeps its meaning without its line breaks. */
function fitsOneLine(node: AnyNode, out: Emitter): boolean {
  if (out.text.gap(node.start, node.end) === '') return true;
  if (isFunction(node) || isClass(node) || /Literal$/.test(node.type)) return false;
  return childrenOf(node).every((child) => fitsOneLine(child, out));
}

/** What `for await` assigns is known only after the wait, where no hook fits. So the assignment moves into the body. */
function movedTarget(left: AnyNode, out: Emitter): string {
  const target = targetOf(left);
  const value = out.temporary('x');
  if (left.type === 'VariableDeclaration') return `${left.kind} ${boundTo(target, value, out, '.for')};`;
  const source = isPattern(target) ? out.hook('unpack', value, shapeText(target)) : value;
  return `0,${noteTargets(`(${emitPattern(target, out)}=${source})`, target, out)};`;
}

/** The parts of a `for…in` or `for…of` head, and what its body must do first. */
function eachHead(node: NodeOf<'ForInStatement' | 'ForOfStatement'>, out: Emitter) {
  const { left, right } = node;
  const { text } = out;
  const target = targetOf(left);
  const awaits = node.type === 'ForOfStatement' && node.await;
  const moved = awaits && target.type !== 'Identifier' && fitsOneLine(target, out);
  const head = new Map<AnyNode, string>();
  if (moved) head.set(left, `${out.temporary('x')}${text.gap(left.start, left.end)}`);
  else head.set(left, left === target ? emitPattern(left, out) : out.emit(left));
  if (node.type === 'ForInStatement') head.set(right, out.through(right, 'keys'));
  else if (awaits) head.set(right, iterated(right, out, 'iterateAsync'));
  else head.set(right, iterated(right, out, 'iterate', ...(isPattern(target) ? [shapeText(target)] : [])));

  function first(): string {
    const turn = awaits ? out.notify('turn') : '';
    if (moved) return turn + onOneLine(movedTarget(left, out));
    const noted = left === target ? noteTargets('0', left, out) : '0';
    return noted === '0' ? turn : `${turn}0,${noted};`;
  }
  return { head, first };
}

function loop(node: Loop, out: Emitter): string {
  const each = out.observing && 'right' in node ? eachHead(node, out) : undefined;
  const closes = out.observing && node.type === 'ForOfStatement' && !out.place.borrowed;
  const text = out.copy(node, (child) => {
    if (child !== node.body) return each?.head.get(child) ?? out.emit(child);
    const scope = out.outline.scopeOf.get(node) as Scope;
    const { declaration, tokens } = out.open(scope, out.closure(true)[1], out.observing ? out.current : 'void 0');
    // What moves here from the head still belongs to the scope around the loop.
    const body = (each?.first() ?? '') + out.within({ tokens }, () => out.emit(child));
    // The recorder must learn of a throw before the iterator is closed.
    if (closes) return `{${declaration}try{${body}}${rethrow(out)}}`;
    return declaration || each ? `{${declaration}${body}}` : body;
  });
  return out.outline.parents.get(node)?.type === 'LabeledStatement' ? text : waking(node, text, out);
}

/** `for await` waits without an `await` to hook, so the frame wakes however the loop ends. */
function waking(node: AnyNode, text: string, out: Emitter): string {
  const awaits = out.observing && node.type === 'ForOfStatement' && node.await;
  return awaits ? `try{${text}}${rethrow(out)}finally{${out.notify('wake')}}` : text;
}

function labeled(node: NodeOf<'LabeledStatement'>, out: Emitter): string {
  let body: AnyNode = node;
  while (body.type === 'LabeledStatement') body = body.body;
  const outermost = out.outline.parents.get(node)?.type !== 'LabeledStatement';
  return outermost && isLoop(body) ? waking(body, out.copy(node), out) : out.copy(node);
}

function spread(node: NodeOf<'SpreadElement'>, out: Emitter): string {
  const ofObject = out.outline.parents.get(node)?.type === 'ObjectExpression';
  return out.copy(node, (child) => (ofObject ? out.through(child, 'spread') : iterated(child, out, 'iterate')));
}

export const iteration: Visitors = {
  ForStatement: loop,
  ForInStatement: loop,
  ForOfStatement: loop,
  WhileStatement: loop,
  DoWhileStatement: loop,
  LabeledStatement: labeled,
  SpreadElement: spread,
};
