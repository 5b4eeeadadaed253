import type { AnyNode } from 'acorn';
import type { Unit } from './model.js';
import { isFunction } from './parse.js';
import type { Scopes } from './scopes.js';

/**
 * Marks the functions that cannot be observed. They run as they are, and count as outside.
 * So do the functions around them, whose variables they could change unseen.
 */
export function findObstacles(scopes: Scopes): void {
  const block = (from: Unit | undefined, obstacle: string): void => {
    for (let unit = from; unit; unit = unit.parent) if (unit.kind !== 'class') unit.obstacle ??= obstacle;
  };
  const unitAround = (node: AnyNode): Unit | undefined => {
    let outer = scopes.parents.get(node);
    while (outer && !isFunction(outer)) outer = scopes.parents.get(outer);
    return outer && scopes.unitOf.get(outer);
  };

  for (const [node, parent] of scopes.parents) {
    if (node.type === 'WithStatement') {
      block(unitAround(node), 'it uses `with`');
      for (const unit of scopes.units) {
        if (unit.start > node.start && unit.start < node.end) block(unit, 'it stands within `with`');
      }
    } else if (node.type === 'VariableDeclaration' && node.kind.endsWith('using')) {
      block(unitAround(node), 'it has a `using` declaration');
    } else if (parent.type === 'CallExpression' && parent.callee === node) {
      if (node.type === 'Identifier' && node.name === 'eval') block(unitAround(node), 'it calls `eval`');
      if (node.type === 'ChainExpression') block(unitAround(node), 'it calls an optional chain in parentheses');
    }
  }

  // The rewritten body is a block, in which a function declaration may not share its name.
  for (const [unit, name] of scopes.redeclared) block(unit, `it declares the function ${name} twice`);

  // Default values move into the body, where its `var`s would hide what they refer to.
  for (const { scope, node } of scopes.units) {
    if (!isFunction(node)) continue;
    for (const { kind, name, references } of scope.bindings.values()) {
      if (kind === 'param' || kind === 'implicit' || kind === 'self') continue;
      const hidden = references.some((use) => use.start < node.body.start);
      if (hidden) block(scopes.unitOf.get(node), `a parameter's default and the body both use the name ${name}`);
    }
  }
}
