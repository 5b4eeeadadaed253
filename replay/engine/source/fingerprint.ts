import type { AnyNode } from 'acorn';
import type { Binding } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { childrenOf, isClass, isFunction } from '../../../instrument/syntax/parse.js';

export interface Reading {
  /** What to write for a variable that is declared outside the node. */
  nameOf?(binding: Binding): string;
  /** Whether a function's text counts. If not, any function is like any other. */
  enters?(node: AnyNode): boolean;
}

const DETAILS = [
  'operator',
  'kind',
  'computed',
  'optional',
  'prefix',
  'async',
  'generator',
  'delegate',
  'static',
  'await',
];

/** Text that is equal for two pieces of code which differ only in layout, comments and local names. */
export function fingerprint(root: AnyNode | null | undefined, outline: Outline, reading: Reading = {}): string {
  const locals = new Map<Binding, number>();

  function variable(binding: Binding): string {
    const at = binding.declaration?.start ?? -1;
    if (!root || at < root.start || at >= root.end) return reading.nameOf?.(binding) ?? binding.name;
    if (!locals.has(binding)) locals.set(binding, locals.size);
    return `$${locals.get(binding)}`;
  }

  function print(node: AnyNode): string {
    if (node.type === 'Identifier' || node.type === 'PrivateIdentifier') {
      const binding = outline.bindingOf.get(node) ?? outline.declared.get(node);
      return binding ? variable(binding) : node.name;
    }
    if (node.type === 'Literal') return `${typeof node.value}:${JSON.stringify(String(node.value))}`;
    if (node.type === 'TemplateElement') return JSON.stringify(node.value.cooked ?? node.value.raw);
    if ((isFunction(node) || isClass(node)) && !(reading.enters?.(node) ?? true)) return 'function';
    const details = DETAILS.map((key) => Reflect.get(node, key) || '').join('');
    const holes =
      node.type === 'ArrayExpression' || node.type === 'ArrayPattern' ? node.elements.map((e) => +!e).join('') : '';
    const children = node.type === 'Property' ? [node.key, node.value] : childrenOf(node);
    return `${node.type}${details}${holes}(${children.map(print)})`;
  }

  return root ? print(root) : '';
}
