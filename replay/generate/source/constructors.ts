// Whether an instance can be written as `new Item('tea', 3)`: its constructor must do no more than store things.
import type { AnyNode } from 'acorn';
import type { Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { childrenOf, isClass, isFunction, staticKey } from '../../../instrument/syntax/parse.js';

/** For each parameter, the field that gets it, or for an object pattern, the field that gets each key. */
export type Parameter = string | Map<string, string>;

const withoutDefault = (node: AnyNode): AnyNode => (node.type === 'AssignmentPattern' ? node.left : node);

function isInert(node: AnyNode): boolean {
  if (node.type === 'NewExpression') {
    return node.arguments.length === 0 && node.callee.type === 'Identifier' && /^(Map|Set)$/.test(node.callee.name);
  }
  return !isFunction(node) && !/^(Call|TaggedTemplate)Expression$/.test(node.type) && childrenOf(node).every(isInert);
}

/** The field that each variable is stored in, where every statement is `this.field = …`. */
function fieldsOf(statements: AnyNode[]): Map<string, string> | undefined {
  const fields = new Map<string, string>();
  for (const statement of statements) {
    const step = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (step?.type !== 'AssignmentExpression' || step.operator !== '=' || !isInert(step.right)) return undefined;
    const { left, right } = step;
    const key = left.type === 'MemberExpression' && left.object.type === 'ThisExpression' && staticKey(left);
    if (!key) return undefined;
    if (right.type === 'Identifier') fields.set(right.name, key);
  }
  return fields;
}

export function parametersOf({ node }: Unit, outline: Outline): Parameter[] | undefined {
  const members = isClass(node) ? node.body.body : [];
  if (isClass(node) && node.superClass) return undefined;
  if (!members.every((each) => each.type !== 'PropertyDefinition' || each.static || isInert(each))) return undefined;
  if (/\b(private|protected) constructor\b/.test(outline.source.map ?? '')) return undefined;
  const init = members.find((each) => each.type === 'MethodDefinition' && each.kind === 'constructor');
  const fn = init?.type === 'MethodDefinition' ? init.value : node;
  if (!isFunction(fn)) return [];
  const fields = fn.body.type === 'BlockStatement' && fn.params.every(isInert) ? fieldsOf(fn.body.body) : undefined;
  const fieldOf = (param: AnyNode): string | undefined => {
    const id = withoutDefault(param);
    return id.type === 'Identifier' ? fields?.get(id.name) : undefined;
  };
  const parameters = fn.params.map((param): Parameter | undefined => {
    const pattern = withoutDefault(param);
    if (pattern.type !== 'ObjectPattern') return fieldOf(param);
    const pairs = pattern.properties.map((each) =>
      each.type === 'Property' ? [staticKey(each), fieldOf(each.value)] : [],
    );
    return pairs.every(([key, field]) => key && field) ? new Map(pairs as [string, string][]) : undefined;
  });
  return fields && parameters.every((each) => each !== undefined) ? parameters : undefined;
}
