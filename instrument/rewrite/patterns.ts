import type { AnyNode } from 'acorn';
import { isClass, isFunction, type NodeOf, staticKey } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import type { Shape } from './manifest.js';
import { SUBJECT_SUFFIX, subjectMark } from './marker.js';
import { printAsV8 } from './print.js';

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

export function shapeText(pattern: AnyNode, out: Emitter): string {
  return out.escaped(JSON.stringify(shapeOf(pattern)));
}

/** Emits a pattern: its defaults, computed keys, and any members that it assigns. */
export function emitPattern(node: AnyNode, out: Emitter): string {
  switch (node.type) {
    case 'Identifier':
      return out.text.of(node);
    case 'MemberExpression':
      if (node.object.type === 'Super' || node.property.type === 'PrivateIdentifier') return out.copy(node);
      return out.copy(node, (child) => (child === node.object ? out.through(child, 'target') : out.emit(child)));
    case 'AssignmentPattern':
      return out.copy(node, (child) => {
        if (child === node.left) return emitPattern(child, out);
        return isPattern(node.left) ? out.through(child, 'unpack', shapeText(node.left, out)) : out.emit(child);
      });
    case 'Property':
      return out.copy(node, (child) => {
        if (child === node.value) return emitPattern(child, out);
        return node.computed ? out.converted(child) : out.text.of(child);
      });
    default:
      return out.copy(node, (child) => emitPattern(child, out));
  }
}

export function marked(printed: string, expression: string, out: Emitter): string {
  return `(${out.escaped(subjectMark(printed))},${expression})`;
}

/** Emits what a pattern takes apart. `kept` is a variable that also gets the value. */
export function unpacked(pattern: AnyNode, source: AnyNode, out: Emitter, kept?: string): string {
  const shape = shapeText(pattern, out);
  const value = kept ? out.hook('unpack', `${kept}=${out.value(source)}`, shape) : out.through(source, 'unpack', shape);
  return marked(printAsV8(source), value, out);
}

/** `const [a] = list` → `const list$seam1 = …, [a] = list$seam1`, since V8 names only a variable here. */
function declarator(node: NodeOf<'VariableDeclarator'>, out: Emitter): string {
  const { id, init } = node;
  if (!isPattern(id) || !init)
    return out.copy(node, (child) => (child === id ? emitPattern(id, out) : out.emit(child)));
  const named = init.type === 'Identifier' || init.type === 'AwaitExpression';
  if (id.type === 'ArrayPattern' && named && !out.text.gap(id.start, init.start)) {
    const variable = `${init.type === 'Identifier' ? init.name : ''}${SUBJECT_SUFFIX}${node.start}`;
    const value = out.through(init, 'unpack', shapeText(id, out));
    return `${variable}=${value}${out.text.gap(init.end, node.end)},${emitPattern(id, out)}=${variable}`;
  }
  return out.copy(node, (child) => (child === id ? emitPattern(id, out) : unpacked(id, init, out)));
}

/** A declarator that binds a parameter, which has moved into the body, to the variable that now receives it. */
export function boundTo(param: AnyNode, variable: string, out: Emitter, printed = 'undefined'): string {
  const target = param.type === 'AssignmentPattern' ? param.left : param;
  let value = variable;
  if (param.type === 'AssignmentPattern') {
    const { right } = param;
    // Only as a default does an unnamed function take the parameter's name.
    if (!isPattern(target) && (isFunction(right) || isClass(right)))
      return `{0:${emitPattern(param, out)}}=[${variable}]`;
    const fallback = out.text.gap(target.end, right.start) + out.value(right) + out.text.gap(right.end, param.end);
    value = `${variable}===void 0?${fallback}:${variable}`;
  }
  if (isPattern(target)) {
    const subject = value === variable ? printed : '(intermediate value)'.repeat(3);
    value = marked(subject, out.hook('unpack', value, shapeText(target, out)), out);
  }
  return `${emitPattern(target, out)}=${value}`;
}

export const patterns: Visitors = { VariableDeclarator: declarator };
