import type { AnyNode } from 'acorn';
import type { Unit } from '../syntax/model.js';
import { followsCall, isClass, type NodeOf, staticKey } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import { withWords } from './inferred-names.js';
import { quote } from './marker.js';
import { isOperatorEarly, keepingOperatorLine } from './operator-line.js';
import { emitPattern, unpacked } from './patterns.js';
import { withSuper } from './super.js';
import { noteTargets } from './targets.js';
import { assigning, freeVariable } from './variables.js';

type Member = NodeOf<'MemberExpression'>;

/** What a write does with the value that was there. */
type Use = 'ignores' | 'reads' | 'converts';

export function privateKey(owner: Unit, name: string): string {
  return `${owner.names[0] ?? ''}#${name}`;
}

/** The key of `#name` as it is seen from a node: that of the nearest class which declares it. */
export function privateKeyAt(id: NodeOf<'PrivateIdentifier'>, { outline }: Pick<Emitter, 'outline'>): string {
  for (let node = outline.parents.get(id); node; node = outline.parents.get(node)) {
    if (!isClass(node)) continue;
    const declares = node.body.body.some(
      (member) => member.type !== 'StaticBlock' && staticKey(member) === `#${id.name}`,
    );
    if (declares) return privateKey(outline.unitOf.get(node) as Unit, id.name);
  }
  return `#${id.name}`;
}

/**
 * Passes a member's object through a hook, and leaves the access itself to the engine:
 * `a.b` → `hook(a, "b").b`, and `a[k]` → `hook(a, k)[frame.key]`.
 */
export function access(node: Member, out: Emitter, hook: (...args: string[]) => string): string {
  const { object, property } = node;
  const { text } = out;
  const base = text.gap(node.start, object.start) + out.value(object);
  if (node.computed) {
    const key = text.gap(object.end, property.start) + out.value(property) + text.gap(property.end, node.end);
    const isWord = property.type === 'Literal' && typeof property.value === 'string';
    return `${hook(base, key)}${text.at(property.start - 1)}[${isWord ? quote(property.value as string) : `${out.hooked}.key`}]`;
  }
  const key = property.type === 'PrivateIdentifier' ? privateKeyAt(property, out) : (staticKey(node) as string);
  // V8 places a property at its name, but after a call, such as a hook, at its dot.
  const dot = followsCall(node) ? text.tokenAfter(object.end) : property.start;
  return `${hook(base, quote(key))}${text.gap(object.end, dot)}.${text.gap(dot, property.start)}${text.of(property)}`;
}

export const isPrivate = (node: Member): boolean => node.property.type === 'PrivateIdentifier';

function read(node: Member, out: Emitter): string {
  const { object, property } = node;
  if (object.type === 'Super') return withSuper(node, false, out);
  if (node.computed && isOperatorEarly(node, object, out)) {
    return keepingOperatorLine(node, [object, property], 'get', (base) => `${base}[${out.hooked}.key]`, out);
  }
  return access(node, out, (...args) => out.hook(isPrivate(node) ? 'getPrivate' : 'get', ...args));
}

/** `a.b = v` → `frame.wrote(frame.put(a, "b").b = v)`. `operation` puts the target in its place. */
export function writing(node: Member, use: Use, out: Emitter, operation: (target: string) => string): string {
  if (node.object.type === 'Super') return out.hook('wrote', withSuper(node, true, out, operation));
  const put = isPrivate(node) ? 'putPrivate' : use === 'ignores' ? 'put' : 'update';
  const converts = use === 'converts' ? [1] : [];
  return out.hook('wrote', operation(access(node, out, (...args) => out.hook(put, ...args, ...converts))));
}

function assignment(node: NodeOf<'AssignmentExpression'>, out: Emitter): string {
  const { left, right, operator } = node;
  const logical = /^(&&|\|\||\?\?)=/.test(operator);
  const converts = operator !== '=' && !logical;
  const withTarget = (target: string): string =>
    out.copy(node, (child) => (child === left ? target : converts ? out.converted(child) : out.emit(child)));

  if (left.type === 'MemberExpression') {
    const written = writing(left, converts ? 'converts' : logical ? 'reads' : 'ignores', out, withTarget);
    return out.place.wordless && !out.namers.has(left)
      ? withWords(left.computed ? left : left.object, left, written)
      : written;
  }
  if (left.type !== 'Identifier') {
    // The assignment's value is its right side, which the pattern may see only through a view.
    const used = out.outline.parents.get(node)?.type !== 'ExpressionStatement';
    const kept = used ? out.temporary(`a${node.start}`) : undefined;
    const text = out.copy(node, (child) =>
      child === left ? emitPattern(left, out) : unpacked(left, right, out, kept),
    );
    return noteTargets(kept ? `(${text},${kept})` : text, left, out);
  }
  if (converts && !out.primitives.has(left)) {
    const gap = out.text.gap(node.start, right.start);
    const operand = `(${gap}${out.converted(right)}${out.text.gap(right.end, node.end)})`;
    return assigning(`${left.name}=${out.converted(left)}${operator.slice(0, -1)}${operand}`, [left], out);
  }
  return updating(left, operator !== '=', withTarget(out.text.of(left)), out);
}

function updating(id: NodeOf<'Identifier'>, reads: boolean, text: string, out: Emitter): string {
  if (!freeVariable(id, out)) return text;
  return assigning(reads ? `(${out.emit(id)},${text})` : text, [id], out);
}

function update(node: NodeOf<'UpdateExpression'>, out: Emitter): string {
  const target: AnyNode = node.argument;
  if (target.type === 'MemberExpression') return writing(target, 'converts', out, (text) => out.copy(node, () => text));
  const text = out.text.of(node);
  if (target.type !== 'Identifier') return text;
  if (out.primitives.has(target)) return updating(target, true, text, out);
  // `a++` → `(t = frame.convert(a), [t++, a = t][0])`
  const value = out.temporary('t');
  const { name } = target;
  const step = node.prefix ? `${name}=${node.operator}${value}` : `[${value}${node.operator},${name}=${value}][0]`;
  const [before, after] = [out.text.gap(node.start, target.start), out.text.gap(target.end, node.end)];
  return assigning(`(${before}${value}=${out.converted(target)},${step}${after})`, [target], out);
}

export const members: Visitors = { MemberExpression: read, AssignmentExpression: assignment, UpdateExpression: update };
