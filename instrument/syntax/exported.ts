// Which of a file's functions and classes other files can reach, as far as its text says.
import type { AnyNode } from 'acorn';
import { type Export, exportsOf } from './exports.js';
import type { Binding, Unit } from './model.js';
import { pathOf } from './naming.js';
import type { Outline } from './outline.js';
import { isClass, isFunction, staticKey } from './parse.js';

/**
 * The keys that lead from the exports to a unit: `['Cart', 'prototype', 'add']`, or `[]` for `module.exports` itself.
 * It is undefined where only a wrapper leads there, or for a class of which only an instance is exported.
 */
export type ExportPath = string[] | undefined;

const DEEPEST = 4;
/** These give back their first argument. */
const TRANSPARENT = /^(__name|Object\.(freeze|seal))$/;

const known = new WeakMap<Outline, Map<Unit, ExportPath>>();

function find(outline: Outline): Map<Unit, ExportPath> {
  const { named, members } = exportsOf(outline);
  const found = new Map<Unit, ExportPath>();
  const under = (path: ExportPath, ...keys: string[]): ExportPath => path && [...path, ...keys];

  function add(unit: Unit, path: ExportPath): void {
    if (!found.get(unit)) found.set(unit, path);
  }

  /** With `instance`, the path leads to an instance of the variable's value. */
  function variable(binding: Binding, path: ExportPath, depth: number, instance: boolean): void {
    const { declaration, assignments } = binding;
    const isWhole = declaration?.type !== 'VariableDeclarator' || declaration.id.type === 'Identifier';
    const first = declaration?.type === 'VariableDeclarator' ? declaration.init : declaration;
    if (first && isWhole) value(first, path, depth, instance);
    for (const node of first ? [] : assignments) value(node, path, depth, instance);
    for (const { path: keys, node } of members.get(binding)?.values() ?? []) {
      if (!instance) value(node, under(path, ...keys), depth + 1);
      else if (keys[0] === 'prototype') value(node, under(path, ...keys.slice(1)), depth + 1);
    }
  }

  function value(node: AnyNode, path: ExportPath, depth: number, instance = false): void {
    if (depth > DEEPEST) return;
    const unit = outline.unitOf.get(node);
    const binding = outline.bindingOf.get(node);
    if (unit) add(unit, instance ? undefined : path);
    if (binding) variable(binding, path, depth + 0.25, instance);
    else if (node.type === 'AssignmentExpression') value(node.right, path, depth, instance);
    else if (node.type === 'NewExpression') value(node.callee, path, depth + 0.25, true);
    else if (node.type === 'ObjectExpression') {
      for (const property of node.properties) {
        const key = property.type === 'Property' ? staticKey(property) : undefined;
        if (property.type === 'Property' && key !== undefined) value(property.value, under(path, key), depth + 1);
      }
    } else if (isClass(node)) {
      for (const member of node.body.body) {
        if (member.type === 'StaticBlock' || member.key.type === 'PrivateIdentifier' || !member.value) continue;
        const key = staticKey(member);
        if (key === undefined || (instance && member.static)) continue;
        const isInit = member.type === 'MethodDefinition' && member.kind === 'constructor';
        const keys = isInit ? [] : instance || member.static ? [key] : ['prototype', key];
        value(member.value, isInit && instance ? undefined : under(path, ...keys), depth + 1);
      }
    } else if (node.type === 'CallExpression' && node.arguments.length > 0) {
      if (TRANSPARENT.test(pathOf(node.callee)?.join('.') ?? '')) value(node.arguments[0], path, depth, instance);
      // `export const list = guarded(async () => {…})`, and not `NAMES.map((name) => …)`.
      else if (node.callee.type !== 'MemberExpression') {
        for (const argument of node.arguments) {
          if (isFunction(argument) || argument.type === 'Identifier') value(argument, undefined, DEEPEST - 0.5);
        }
      }
    }
  }

  const visit = (exported: Export, path: string[]): void => {
    if ('binding' in exported) variable(exported.binding, path, 0, false);
    else if ('node' in exported) value(exported.node, path, 0);
  };
  for (const [name, exported] of named) visit(exported, name === '' ? [] : [name]);
  return found;
}

export function exportedUnits(outline: Outline): Map<Unit, ExportPath> {
  if (!known.has(outline)) known.set(outline, find(outline));
  return known.get(outline) as Map<Unit, ExportPath>;
}
