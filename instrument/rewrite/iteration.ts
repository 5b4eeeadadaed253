import type { AnyNode } from 'acorn';
import type { Scope } from '../syntax/model.js';
import { boundNames, isLoop, type NodeOf } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import { boundTo, emitPattern, isPattern, marked, shapeText } from './patterns.js';
import { printAsV8 } from './print.js';
import { rethrow } from './statements.js';
import { assigning } from './variables.js';

type Loop = NodeOf<'ForStatement' | 'ForInStatement' | 'ForOfStatement' | 'WhileStatement' | 'DoWhileStatement'>;

/**
 * Emits what is about to be iterated. V8 words "… is not iterable" by the form of the expression,
 * so a call stays a call, and a name or a member stays a member.
 */
export function iterated(node: AnyNode, out: Emitter, hook: string, ...args: (string | number)[]): string {
  if (node.type === 'CallExpression') {
    return out.calleeHook(node.callee, true, hook, out.value(node), ...args);
  }
  const value = out.through(node, hook, ...args);
  const named = /^(Identifier|(Member|This|Await|New|Object)Expression|Literal)$/.test(node.type);
  return named ? `${marked(printAsV8(node), `[${value}]`, out)}[0]` : marked(printAsV8(node), value, out);
}

function targetOf(left: AnyNode): AnyNode {
  return left.type === 'VariableDeclaration' ? left.declarations[0].id : left;
}

/** The parts of a `for…in` or `for…of` head, and what its body must do first. */
function eachHead(node: NodeOf<'ForInStatement' | 'ForOfStatement'>, out: Emitter) {
  const { left, right } = node;
  const target = targetOf(left);
  const awaits = node.type === 'ForOfStatement' && node.await;
  // What `for await` takes apart is known only after the wait, so its pattern moves into the body.
  const moved =
    awaits && isPattern(target) && left.type === 'VariableDeclaration' && !out.text.gap(left.start, left.end);
  const head = new Map<AnyNode, string>();
  head.set(left, moved ? `const ${out.name('x')}` : left === target ? emitPattern(left, out) : out.emit(left));
  if (node.type === 'ForInStatement') head.set(right, out.through(right, 'keys'));
  else if (awaits) head.set(right, iterated(right, out, 'iterateAsync'));
  else head.set(right, iterated(right, out, 'iterate', ...(isPattern(target) ? [shapeText(target, out)] : [])));

  const assigned = left === target ? assigning('0', boundNames(left), out) : '0';
  const first = (awaits ? out.notify('turn') : '') + (assigned === '0' ? '' : `0,${assigned};`);
  return { head, first: () => first + (moved ? `${left.kind} ${boundTo(target, out.name('x'), out, '.for')};` : '') };
}

function loop(node: Loop, out: Emitter): string {
  const each = out.observing && 'right' in node ? eachHead(node, out) : undefined;
  const closes = out.observing && node.type === 'ForOfStatement' && !out.place.borrowed;
  const text = out.copy(node, (child) => {
    if (child !== node.body) return each?.head.get(child) ?? out.emit(child);
    const scope = out.outline.scopeOf.get(node) as Scope;
    const { declaration, tokens } = out.open(scope, out.closure(true)[1], out.observing ? out.current : 'void 0');
    const body = out.within({ tokens }, () => (each?.first() ?? '') + out.emit(child));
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
