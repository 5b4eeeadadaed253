// Whether a value that the recording never saw can be taken from its declaration.
import type { AnyNode } from 'acorn';
import type { Binding } from '../../../instrument/syntax/model.js';
import { pathOf } from '../../../instrument/syntax/naming.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { isFunction, staticKey } from '../../../instrument/syntax/parse.js';

const READING_METHODS =
  /^(get|has|at|includes|indexOf|find\w*|filter|map|flatMap|some|every|forEach|reduce|join|slice|concat|keys|values|entries|test|exec|format|to[A-Z]\w*)$/;
const READING_FUNCTIONS =
  /^(Object\.(keys|values|entries|hasOwn|freeze)|JSON\.stringify|Array\.(from|isArray)|String|Number)$/;

/** Whether one use of an object can only read it. */
export function onlyReads(use: AnyNode, outline: Outline): boolean {
  let node = use;
  let parent = outline.parents.get(node);
  while (parent?.type === 'ChainExpression' || (parent?.type === 'MemberExpression' && parent.object === node)) {
    node = parent;
    parent = outline.parents.get(node);
  }
  switch (parent?.type) {
    case 'AssignmentExpression':
      return (
        parent.left !== node && (node !== use || /^(module\.)?exports\b/.test(pathOf(parent.left)?.join('.') ?? ''))
      );
    case 'UpdateExpression':
      return false;
    case 'UnaryExpression':
      return parent.operator !== 'delete';
    case 'CallExpression':
      if (parent.callee === node)
        return node.type !== 'MemberExpression' || READING_METHODS.test(staticKey(node) ?? '');
      return node !== use || READING_FUNCTIONS.test(pathOf(parent.callee)?.join('.') ?? '');
    case 'VariableDeclarator':
      return node !== use || parent.id.type !== 'Identifier';
    case 'Property':
      return (
        node !== use || outline.parents.get(outline.parents.get(parent) as AnyNode)?.type === 'AssignmentExpression'
      );
    default:
      return (
        node !== use || /^(SpreadElement|For(In|Of)Statement|BinaryExpression|Export\w+)$/.test(parent?.type ?? '')
      );
  }
}

/** Every use of a property with this name in a file, on whatever object. */
export function usesOfMember(key: string, outline: Outline): AnyNode[] {
  return [...outline.parents.keys()].filter((node) => node.type === 'MemberExpression' && staticKey(node) === key);
}

export function isAssigned(use: AnyNode, outline: Outline): boolean {
  const parent = outline.parents.get(use);
  return parent?.type === 'UpdateExpression' || (parent?.type === 'AssignmentExpression' && parent.left === use);
}

/** The top-level statements that change a module's variable as the file loads, other than by `a.b = c`. */
export function setUpsOf(binding: Binding, outline: Outline): AnyNode[] {
  const statements = new Set<AnyNode>();
  for (const use of binding.scope === outline.top.scope ? binding.references : []) {
    let statement: AnyNode | undefined = use;
    while (statement && !isFunction(statement) && outline.parents.get(statement) !== outline.top.block)
      statement = outline.parents.get(statement);
    if (!statement || !/Statement$/.test(statement.type)) continue;
    const expression = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    const isMember =
      expression?.type === 'AssignmentExpression' &&
      expression.operator === '=' &&
      (pathOf(expression.left)?.length ?? 0) > 1;
    if (!isMember && !onlyReads(use, outline)) statements.add(statement);
  }
  return [...statements];
}
