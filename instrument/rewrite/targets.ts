// What a pattern or a loop's head assigns to. No hook can stand around these assignments one by one.
import type { AnyNode } from 'acorn';
import { boundNames, isClass, isFunction, type NodeOf, staticKey, targetsOf } from '../syntax/parse.js';
import type { Emitter } from './emitter.js';
import { quote } from './marker.js';
import { privateKeyAt } from './members.js';
import { superReference } from './super.js';
import { assigning, freeVariable } from './variables.js';

/** V8 says "Cannot destructure" only where the first target of an object pattern records no position of its own. */
function isTakenFirst(target: AnyNode, { outline: { parents } }: Emitter): boolean {
  const parent = parents.get(target);
  const property = parent?.type === 'AssignmentPattern' ? parents.get(parent) : parent;
  const pattern = property && parents.get(property);
  return pattern?.type === 'ObjectPattern' && pattern.properties[0] === property;
}

/** Whether a variable is assigned through a setter, which notes it even where the rest of the pattern throws. */
function hasSetter(id: NodeOf<'Identifier'>, out: Emitter): boolean {
  const parent = out.outline.parents.get(id);
  if (!freeVariable(id, out) || parent?.type === 'ForOfStatement' || parent?.type === 'ForInStatement') return false;
  // A default takes its name from a bare variable only, and a failure within the setter would show its frame.
  if (parent?.type === 'AssignmentPattern' && (isFunction(parent.right) || isClass(parent.right))) return false;
  if (isTakenFirst(id, out)) return false;
  const binding = out.outline.bindingOf.get(id);
  return binding ? /^(let|var|param|function)$/.test(binding.kind) : !out.place.unit?.strict;
}

/** `count` → `{ set v(x) { frame.assigned(count = x, …) } }.v` */
export function variableTarget(id: NodeOf<'Identifier'>, out: Emitter): string {
  if (!hasSetter(id, out)) return out.text.of(id);
  const [key, token = 'void 0'] = freeVariable(id, out) as string[];
  const value = out.name('w');
  const note = `this.r.assigned(${out.text.of(id)}=${value},${value},${key},this.s)`;
  return `{r:${out.hooked},s:${token},set v(${value}){${note}}}.v`;
}

/**
 * Most members are written through a view, which notes the write at once. These cannot be, or in the case of an
 * array's length would throw from within the view. So `put` comes before them, and `wrote` after the whole pattern.
 */
function isWrittenPlainly(node: AnyNode): boolean {
  if (node.type !== 'MemberExpression') return false;
  return node.object.type === 'Super' || node.property.type === 'PrivateIdentifier' || staticKey(node) === 'length';
}

export function memberTarget(node: NodeOf<'MemberExpression'>, out: Emitter): string {
  const { object, property } = node;
  if (object.type === 'Super') return superReference(node, true, out);
  return out.copy(node, (child) => {
    if (child !== object) return node.computed ? out.converted(child) : out.text.of(child);
    if (!isWrittenPlainly(node)) return out.through(child, 'target');
    if (property.type !== 'PrivateIdentifier') return out.through(child, 'put', quote('length'));
    return out.through(child, 'putPrivate', quote(privateKeyAt(property, out)));
  });
}

/** Wraps an expression that assigns to a pattern or a target, to note afterwards what could not be noted at once. */
export function noteTargets(expression: string, pattern: AnyNode, out: Emitter): string {
  const begun = targetsOf(pattern).filter(isWrittenPlainly);
  const written = begun.reduce((inner) => out.hook('wrote', inner), expression);
  return assigning(
    written,
    boundNames(pattern).filter((id) => !hasSetter(id, out)),
    out,
  );
}
