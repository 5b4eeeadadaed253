import type { AnyNode } from 'acorn';
import type { Unit } from '../syntax/model.js';
import type { Outline } from '../syntax/outline.js';
import { isClass, isFunction, type NodeOf, staticKey } from '../syntax/parse.js';
import { quotesItself } from './assertions.js';

/** What each node of a file holds somewhere within it. */
export class Holders {
  /**
   * What cannot stay as it is beside an observed copy. A second copy of a function would be another function, and of
   * a tagged template, another strings array. An assertion would quote the wrong text.
   */
  readonly ofUnique = new Set<AnyNode>();
  readonly ofCall = new Set<AnyNode>();
  readonly ofDelegation = new Set<AnyNode>();
  /** Functions that call something of their own name. */
  readonly recursive = new Set<Unit | undefined>();

  constructor(private readonly outline: Outline) {
    for (const node of outline.parents.keys()) {
      if (isFunction(node) || isClass(node) || node.type === 'TaggedTemplateExpression') this.add(node, this.ofUnique);
      else if (node.type === 'YieldExpression' && node.delegate) this.add(node, this.ofDelegation);
      else if (node.type === 'CallExpression' || node.type === 'NewExpression') {
        this.add(node, this.ofCall);
        this.noteRecursion(node);
        if (quotesItself(node, outline)) this.add(node, this.ofUnique);
      }
    }
  }

  private add(node: AnyNode, set: Set<AnyNode>): void {
    for (let n: AnyNode | undefined = node; n && !set.has(n); n = this.outline.parents.get(n)) set.add(n);
  }

  private noteRecursion({ callee }: NodeOf<'CallExpression' | 'NewExpression'>): void {
    const { parents, unitOf } = this.outline;
    const name = callee.type === 'MemberExpression' ? staticKey(callee) : 'name' in callee && callee.name;
    let outer = parents.get(callee);
    while (outer && !isFunction(outer)) outer = parents.get(outer);
    const unit = outer && unitOf.get(outer);
    if (name && unit?.names.includes(name)) this.recursive.add(unit);
  }
}
