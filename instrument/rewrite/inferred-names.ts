// V8 names an anonymous function in stack traces after the words that lead up to the assignment or property around it:
// `a.b = c || function () {}` gives "a.b". It passes over words in parentheses, so ours go there, and the original
// words come back in code that never runs.
import type { AnyNode } from 'acorn';
import type { Outline } from '../syntax/outline.js';
import { followsCall, isClass, isFunction } from '../syntax/parse.js';
import { quote } from './marker.js';

/** Whether the language names the function, or V8 gives it no name at all. */
function isSettled(node: AnyNode, parent: AnyNode): boolean {
  if ('id' in node && node.id) return true;
  if ('left' in parent && parent.type.startsWith('Assignment')) return parent.left.type === 'Identifier';
  return /^(Property|MethodDefinition|PropertyDefinition|VariableDeclarator|CallExpression)$/.test(parent.type);
}

/** The expressions whose words may end up in the name of a function within them. */
export function findNamers({ units, parents }: Outline): Set<AnyNode> {
  const namers = new Set<AnyNode>();
  for (const { node } of units) {
    if (isSettled(node, parents.get(node) as AnyNode)) continue;
    let within = false;
    for (let outer = parents.get(node); outer && !isFunction(outer) && !isClass(outer); outer = parents.get(outer)) {
      within ||= /^(Assignment|Property)/.test(outer.type);
      if (within) namers.add(outer);
    }
  }
  return namers;
}

/** An expression in which V8 finds the same words, or '0' where it finds none. */
function wordsOf(node: AnyNode, start: number): string {
  if (node.start !== start) return '0';
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'CallExpression') return wordsOf(node.callee, start);
  if (node.type !== 'MemberExpression') return '0';
  const { object, property, computed } = node;
  const base = wordsOf(object, start).replace(/^0$/, '(0)');
  if (!computed)
    return `${base}.${property.type === 'PrivateIdentifier' ? '#' : ''}${'name' in property && property.name}`;
  // After a call, V8 passes over a key in brackets.
  if (followsCall(node)) return base === '(0)' ? '0' : base;
  return `${base}[${property.type === 'Literal' && typeof property.value === 'string' ? quote(property.value) : 0}]`;
}

/** `(0 && a.b || …)`. `lead` is the part of `node` whose words the emitted code no longer has. */
export function withWords(lead: AnyNode, node: AnyNode, emitted: string): string {
  const words = wordsOf(lead, node.start);
  return words === '0' ? emitted : `(0&&${words}||${emitted})`;
}
