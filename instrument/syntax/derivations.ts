// Which imports a variable's first value rests on. A recording that reads the variable keeps those files too.
import type { AnyNode } from 'acorn';
import { importOf, requiredBy } from './imports.js';
import type { Binding } from './model.js';
import type { Outline } from './outline.js';
import { childrenOf, isFunction } from './parse.js';

/** What top-level statements such as `exports.a = …` assign, by the variable that they begin with. */
function assignedParts({ top, bindingOf }: Outline): Map<Binding | undefined, AnyNode[]> {
  const parts = new Map<Binding | undefined, AnyNode[]>();
  for (const statement of top.statements) {
    if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression') continue;
    let base: AnyNode = statement.expression.left;
    while (base.type === 'MemberExpression') base = base.object;
    const binding = bindingOf.get(base);
    if (!parts.has(binding)) parts.set(binding, []);
    parts.get(binding)?.push(statement.expression.right);
  }
  return parts;
}

export class Derivations {
  private readonly known = new Map<Binding, Set<string>>();
  private readonly parts: Map<Binding | undefined, AnyNode[]>;

  constructor(private readonly outline: Outline) {
    this.parts = assignedParts(outline);
  }

  specifiersOf(binding: Binding): Set<string> {
    const known = this.known.get(binding);
    if (known) return known;
    const found = new Set<string>();
    this.known.set(binding, found);
    const imported = importOf(binding, this.outline);
    if (imported) return found.add(imported.specifier);
    const { declaration, kind } = binding;
    const roots = [...(this.parts.get(binding) ?? [])];
    if (declaration && kind !== 'param') roots.push(declaration);
    this.search(roots, found);
    return found;
  }

  /** A function counts only where the declaration calls it. */
  private search(pending: AnyNode[], found: Set<string>): void {
    const { bindingOf, parents } = this.outline;
    const entered = new Set<AnyNode>();
    for (const node of pending) {
      const isCalled = parents.get(node)?.type === 'CallExpression';
      if (isFunction(node) && !isCalled && !entered.has(node)) continue;
      const required = requiredBy(node);
      if (required) found.add(required.specifier);
      const binding = bindingOf.get(node);
      for (const specifier of binding ? this.specifiersOf(binding) : []) found.add(specifier);
      const declaration = binding?.declaration;
      const code = declaration?.type === 'VariableDeclarator' ? declaration.init : declaration;
      if (isCalled && code && isFunction(code) && !entered.has(code)) {
        entered.add(code);
        pending.push(code);
      }
      for (const child of childrenOf(node)) pending.push(child);
    }
  }
}
