import type { AnyNode } from 'acorn';
import { boundNames, isClass, isFunction, type NodeOf, staticKey } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import { iterated, keepWording } from './iterated.js';
import type { Shape } from './manifest.js';
import { IDLE, quote, subjectMark, subjectName, UNNAMED, type Wording } from './marker.js';
import { printAsV8 } from './print.js';
import { memberTarget, variableTarget } from './targets.js';
import { assigning } from './variables.js';
import { iterationWording } from './wording.js';

export const isPattern = (node: AnyNode): node is NodeOf<'ObjectPattern' | 'ArrayPattern'> =>
  node.type === 'ObjectPattern' || node.type === 'ArrayPattern';

function shapeOf(node: AnyNode | null): Shape | 0 {
  if (node?.type === 'AssignmentPattern') return shapeOf(node.left);
  if (node?.type === 'Property') return shapeOf(node.value);
  if (node?.type === 'ArrayPattern') return { array: node.elements.map(shapeOf) };
  if (node?.type !== 'ObjectPattern') return 0;
  const object = node.properties.map(shapeOf);
  const keys = node.properties.map((property) => (property.type === 'Property' ? staticKey(property) : undefined));
  return object.every((part) => part === 0) && keys.every((key) => key !== undefined) ? keys : { object };
}

export function shapeText(pattern: AnyNode): string {
  return JSON.stringify(shapeOf(pattern)).replace(/[\u2028\u2029]/g, (mark) => quote(mark).slice(1, -1));
}

/** The second key of an object pattern notes what the first property assigned, in case a later one throws. */
function keyOf(node: NodeOf<'Property'>, out: Emitter): string {
  const [first, second] = (out.outline.parents.get(node) as NodeOf<'ObjectPattern'>).properties;
  const noted = (key: string): string => (node === second ? assigning(key, boundNames(first), out) : key);
  if (node.computed) return noted(`(${out.converted(node.key)})`);
  const key = quote(staticKey(node) as string);
  return noted(key) === key ? out.text.of(node.key) : `[${noted(key)}]`;
}

/** Emits a pattern: its defaults, computed keys, and any members that it assigns. */
export function emitPattern(node: AnyNode, out: Emitter): string {
  switch (node.type) {
    case 'Identifier':
      return variableTarget(node, out);
    case 'MemberExpression':
      return memberTarget(node, out);
    case 'AssignmentPattern':
      return out.copy(node, (child) => {
        if (child === node.left) return emitPattern(child, out);
        return isPattern(node.left) ? unpacked(node.left, child, out) : out.emit(child);
      });
    case 'Property':
      return out.copy(node, (child) => {
        if (child !== node.value) return keyOf(node, out);
        const spelled = node.shorthand && !out.outline.declared.has(boundNames(child)[0]);
        return (spelled ? `${keyOf(node, out)}:` : '') + emitPattern(child, out);
      });
    default:
      return out.copy(node, (child) => emitPattern(child, out));
  }
}

function marked(printed: string, expression: string): string {
  return `(${subjectMark([printed, 'as-given'])},${expression})`;
}

/** Emits what a pattern takes apart. `kept` is a variable that also gets the value. */
export function unpacked(pattern: AnyNode, source: AnyNode, out: Emitter, kept?: string): string {
  const shape = shapeText(pattern);
  const isArray = pattern.type === 'ArrayPattern';
  if (isArray && !kept) return iterated(source, out, 'unpack', shape);
  if (isArray) keepWording(source, out);
  const value = kept ? out.hook('unpack', `${kept}=${out.value(source)}`, shape) : out.through(source, 'unpack', shape);
  // A generator's parameters stay where they are, and V8 prints none of their defaults.
  const parent = out.outline.parents.get(out.outline.parents.get(source) as AnyNode);
  return marked(parent && 'params' in parent ? UNNAMED.repeat(3) : printAsV8(source), value);
}

/** `[a] = list` → `$seam1_1list = identity, [a] = $seam1_1list(…)`, since V8 prints only a bare name here. */
function arrayDeclarator(
  pattern: AnyNode,
  wording: Wording | undefined,
  around: (value: string) => string,
  value: string,
) {
  if (!wording) return around(`(${value})`);
  const name = subjectName(wording, pattern.start);
  return `${name}=${IDLE}.arg,${around(`${name}(${value})`)}`;
}

function declarator(node: NodeOf<'VariableDeclarator'>, out: Emitter): string {
  const { id, init } = node;
  const around = (value: string): string => out.copy(node, (child) => (child === id ? emitPattern(id, out) : value));
  if (!init || !isPattern(id)) return around(init ? out.emit(init) : '');
  if (id.type === 'ObjectPattern') return around(unpacked(id, init, out));
  keepWording(init, out);
  return arrayDeclarator(
    id,
    iterationWording(init, 'declaration', out),
    around,
    out.through(init, 'unpack', shapeText(id)),
  );
}

/** A declarator that binds a parameter, which has moved into the body, to the variable that now receives it. */
export function boundTo(param: AnyNode, variable: string, out: Emitter, printed?: string): string {
  const target = param.type === 'AssignmentPattern' ? param.left : param;
  const around = (value: string): string => `${emitPattern(target, out)}=${value}`;
  let value = variable;
  let wording: Wording | undefined = printed === undefined ? undefined : [printed, 'plain'];
  if (param.type === 'AssignmentPattern') {
    const { right } = param;
    // Only as a default does an unnamed function take the parameter's name.
    if (!isPattern(target) && (isFunction(right) || isClass(right)))
      return `{0:${emitPattern(param, out)}}=[${variable}]`;
    const fallback = out.text.gap(target.end, right.start) + out.value(right) + out.text.gap(right.end, param.end);
    value = `${variable}===void 0?${fallback}:${variable}`;
    wording = iterationWording(right, 'parameter', out);
  }
  if (!isPattern(target)) return around(value);
  const unpacking = out.hook('unpack', value, shapeText(target));
  if (target.type === 'ArrayPattern') return arrayDeclarator(target, wording, around, unpacking);
  return around(marked(value === variable ? (printed ?? 'undefined') : UNNAMED.repeat(3), unpacking));
}

export const patterns: Visitors = { VariableDeclarator: declarator };
