import { type AnyNode, type Program, parse as parseWithAcorn } from 'acorn';
import type { Source } from '../../recording/recording.js';

export type NodeOf<Type extends AnyNode['type']> = Extract<AnyNode, { type: Type }>;
export type FunctionNode = NodeOf<'FunctionDeclaration' | 'FunctionExpression' | 'ArrowFunctionExpression'>;
export type ClassNode = NodeOf<'ClassDeclaration' | 'ClassExpression'>;

export function parse({ code, format }: Pick<Source, 'code' | 'format'>): Program {
  return parseWithAcorn(code, { ecmaVersion: 'latest', sourceType: format, allowHashBang: true });
}

export function isFunction(node: AnyNode): node is FunctionNode {
  const { type } = node;
  return type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression';
}

export function isClass(node: AnyNode): node is ClassNode {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
}

export function isLoop(
  node: AnyNode,
): node is NodeOf<'ForStatement' | 'ForInStatement' | 'ForOfStatement' | 'WhileStatement' | 'DoWhileStatement'> {
  return /^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type);
}

function isNode(value: unknown): value is AnyNode {
  return typeof value === 'object' && value !== null && typeof (value as AnyNode).type === 'string';
}

/** A node's children in source order. `{ a }` has one child, its value. */
export function childrenOf(node: AnyNode): AnyNode[] {
  if (node.type === 'Property' && node.shorthand) return [node.value];
  const children: AnyNode[] = [];
  for (const value of Object.values(node)) {
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item);
  }
  // `import { a }` and `export { a }` hold the one name twice.
  return children.sort((a, b) => a.start - b.start).filter((child, i) => child.start !== children[i - 1]?.start);
}

/** The variables and members that a declaration's or an assignment's target holds. */
export function targetsOf(target: AnyNode | null, found: AnyNode[] = []): AnyNode[] {
  if (target?.type === 'Identifier' || target?.type === 'MemberExpression') found.push(target);
  else if (target?.type === 'AssignmentPattern') targetsOf(target.left, found);
  else if (target?.type === 'RestElement') targetsOf(target.argument, found);
  else if (target?.type === 'Property') targetsOf(target.value, found);
  else if (target?.type === 'ArrayPattern') for (const element of target.elements) targetsOf(element, found);
  else if (target?.type === 'ObjectPattern') for (const property of target.properties) targetsOf(property, found);
  return found;
}

export function boundNames(target: AnyNode | null): NodeOf<'Identifier'>[] {
  return targetsOf(target).filter((each) => each.type === 'Identifier');
}

/** The key of `a.b`, `a['b']`, `{ b: … }` or a class member, where the text alone tells it. */
export function staticKey(node: NodeOf<'MemberExpression' | 'Property' | 'MethodDefinition' | 'PropertyDefinition'>) {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  if (key.type === 'Identifier' && !node.computed) return key.name;
  return key.type === 'Literal' && !key.regex ? String(key.value) : undefined;
}

/** Whether a call or a `?.` comes earlier in the same chain. V8 parses what follows one by other rules. */
export function followsCall({ object, optional, start }: NodeOf<'MemberExpression'>): boolean {
  if (optional || object.start !== start) return optional;
  return object.type === 'MemberExpression' ? followsCall(object) : object.type === 'CallExpression';
}
