import type { AnyNode } from 'acorn';
import type { Unit } from './model.js';
import { staticKey } from './parse.js';
import type { Scopes } from './scopes.js';

/** `a.b.c` as its parts, where it is nothing but names. */
export function pathOf(node: AnyNode): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'ThisExpression') return ['this'];
  if (node.type !== 'MemberExpression') return undefined;
  const base = pathOf(node.object);
  const key = staticKey(node);
  return base && key !== undefined ? [...base, key] : undefined;
}

const qualify = (owners: string[], key: string): string[] => [...owners.map((owner) => `${owner}.${key}`), key];

/** Gives every function and class the names that a rule may call it by. */
export function nameUnits(scopes: Scopes, code: string): void {
  const { parents } = scopes;

  /** The names that a variable is exported under. */
  function exportedAs(id: AnyNode): string[] {
    return (scopes.declared.get(id)?.references ?? []).flatMap((use) => {
      const parent = parents.get(use);
      if (parent?.type === 'ExportSpecifier') {
        return [parent.exported.type === 'Identifier' ? parent.exported.name : String(parent.exported.value)];
      }
      const holder = parent?.type === 'Property' ? parents.get(parents.get(parent) as AnyNode) : parent;
      const target = holder?.type === 'AssignmentExpression' ? pathOf(holder.left)?.join('.') : undefined;
      if (parent?.type === 'ExportDefaultDeclaration') return ['default'];
      if (!target || !/^(module\.)?exports\b/.test(target)) return [];
      return parent?.type === 'Property' ? (staticKey(parent) ?? []) : assignedTo(target.split('.'), undefined);
    });
  }

  /** `exports.a = …`, `Cart.prototype.add = …`, `this.add = …` */
  function assignedTo(path: string[], within: Unit | undefined): string[] {
    const parts = path.filter((part, i) => part !== 'prototype' && !(i === 0 && part === 'module'));
    if (parts[0] === 'exports') return parts.length === 1 ? ['default'] : suffixes(parts.slice(1));
    if (parts[0] !== 'this') return suffixes(parts);
    const owner = within?.owner ?? within;
    return qualify(owner?.names.slice(0, 1) ?? [], parts.slice(1).join('.'));
  }

  /** esbuild's `__export(exports, { add: () => add })` holds getters, not the functions that it names. */
  function isExportList(object: AnyNode | undefined): boolean {
    const call = object && parents.get(object);
    return call?.type === 'CallExpression' && pathOf(call.callee)?.join() === '__export';
  }

  /** The names that an expression gets from the place where it stands. */
  function placeNames(node: AnyNode, within: Unit | undefined): string[] {
    const parent = parents.get(node);
    switch (parent?.type) {
      case 'VariableDeclarator':
        return parent.id.type === 'Identifier' ? [parent.id.name, ...exportedAs(parent.id)] : [];
      case 'AssignmentPattern':
        return pathOf(parent.left) ?? [];
      case 'AssignmentExpression': {
        const path = pathOf(parent.left);
        return [...(path ? assignedTo(path, within) : []), ...placeNames(parent, within)];
      }
      case 'ExportDefaultDeclaration':
        return ['default'];
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition': {
        if (parent.value !== node || isExportList(parents.get(parent))) return [];
        const key = staticKey(parent) ?? `[${code.slice(parent.key.start, parent.key.end)}]`;
        const owners = parent.type === 'Property' ? placeNames(parents.get(parent) as AnyNode, within) : within?.names;
        if (parent.type === 'MethodDefinition' && parent.kind === 'constructor') {
          return [...qualify(owners ?? [], key), ...(owners ?? [])];
        }
        // `module.exports = { add() {} }` is known as `add` first.
        return owners?.[0] === 'default' ? qualify(owners, key).reverse() : qualify(owners ?? [], key);
      }
      case 'CallExpression': {
        // esbuild keeps names with `__name(() => {}, "add")`.
        const callee = pathOf(parent.callee)?.join('.');
        return callee === '__name' || callee === 'Object.freeze' ? placeNames(parent, within) : [];
      }
      default:
        return [];
    }
  }

  for (const unit of scopes.units) {
    const { node } = unit;
    const own = node.id ? [node.id.name, ...exportedAs(node.id)] : [];
    const placed = placeNames(node, unit.parent);
    // tsc writes a decorated class as `let Shop = Shop_1 = class Shop {}`.
    const names = placed[0] === 'default' || placed.includes(own[0]) ? [...own, ...placed] : [...placed, ...own];
    unit.names = [...new Set(names.filter(Boolean))];
  }
}

function suffixes(parts: string[]): string[] {
  return parts.map((_, i) => parts.slice(i).join('.'));
}
