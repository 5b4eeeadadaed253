// The call that the replayed code is making, as its source spells it.
import type { AnyNode } from 'acorn';
import { printAsV8 } from '../../instrument/rewrite/print.js';
import type { Outline } from '../../instrument/syntax/outline.js';
import type { NodeOf } from '../../instrument/syntax/parse.js';
import { caller, scriptOf } from './stacks.js';

type CallNode = NodeOf<'CallExpression' | 'NewExpression' | 'TaggedTemplateExpression'>;

const callsByOutline = new WeakMap<Outline, CallNode[]>();

const calleeOf = (call: CallNode): AnyNode => (call.type === 'TaggedTemplateExpression' ? call.tag : call.callee);

/** V8 places a call at `new`, at the last name of its callee, or at its parenthesis. */
function isAt(call: CallNode, offset: number): boolean {
  if (call.type === 'NewExpression') return call.start === offset;
  const callee = calleeOf(call);
  const name = callee.type === 'MemberExpression' && !callee.computed ? callee.property : callee;
  const end = call.type === 'CallExpression' ? (call.arguments[0]?.start ?? call.end) : call.quasi.start + 1;
  return (name.type.endsWith('Identifier') && name.start === offset) || (callee.end <= offset && offset < end);
}

export interface CallSite {
  outline?: Outline;
  /** `db.query` */
  callee?: string;
  /** The built-in that makes the call, where the code gave it a function to call. */
  builtin?: string;
}

export function currentCallSite(): CallSite {
  const site = caller();
  const script = site && scriptOf(site);
  if (!script) return site?.getFileName() ? {} : { builtin: site?.getFunctionName() ?? undefined };
  const { outline } = script;
  if (!callsByOutline.has(outline)) {
    const isCall = (node: AnyNode): node is CallNode => /^(Call|New|TaggedTemplate)Expression$/.test(node.type);
    callsByOutline.set(outline, [...outline.parents.keys()].filter(isCall));
  }
  const offset = script.offsetInFile(site.getPosition());
  const call = callsByOutline.get(outline)?.find((each) => isAt(each, offset));
  const callee = call && calleeOf(call);
  // Compilers write an imported function as `(0, module.name)`.
  const plain = callee?.type === 'SequenceExpression' ? callee.expressions.at(-1) : callee;
  return {
    outline,
    callee:
      plain &&
      printAsV8(plain)
        .replace(/\.(call|apply)$/, '')
        .replaceAll('?.', '.'),
  };
}
