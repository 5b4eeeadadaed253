// Whether a value that the recording never saw can be taken from its declaration.
import type { AnyNode } from 'acorn';
import { pathOf } from '../../../instrument/syntax/naming.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { staticKey } from '../../../instrument/syntax/parse.js';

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
