import type { AnyNode } from 'acorn';
import type { Binding } from '../syntax/model.js';
import type { Outline } from '../syntax/outline.js';

/** Tells from the text alone that an expression is never an object, so that converting it runs no code. */
export class Primitives {
  private readonly known = new Map<Binding, boolean>();

  constructor(private readonly outline: Outline) {}

  has(node: AnyNode): boolean {
    switch (node.type) {
      case 'Literal':
        return !node.regex;
      case 'TemplateLiteral':
      case 'BinaryExpression':
      case 'UnaryExpression':
      case 'UpdateExpression':
        return true;
      case 'AssignmentExpression':
        if (node.operator === '=') return node.left.type === 'Identifier' && this.has(node.right);
        return !/^(&&|\|\||\?\?)=/.test(node.operator);
      case 'ConditionalExpression':
        return this.has(node.consequent) && this.has(node.alternate);
      case 'LogicalExpression':
        return this.has(node.left) && this.has(node.right);
      case 'Identifier': {
        const binding = this.outline.bindingOf.get(node);
        return binding ? this.holdsPrimitives(binding) : node.name === 'undefined';
      }
      default:
        return false;
    }
  }

  private holdsPrimitives(binding: Binding): boolean {
    let answer = this.known.get(binding);
    if (answer === undefined) {
      this.known.set(binding, false);
      const { declaration, assignments } = binding;
      const initial =
        declaration?.type === 'VariableDeclarator' && declaration.id.type === 'Identifier' && declaration.init;
      answer = Boolean(initial && this.has(initial)) && assignments.every((assignment) => this.has(assignment));
      this.known.set(binding, answer);
    }
    return answer;
  }
}
