// Lets the recorder read, by name, the variables that a scope's closures use. It does so only as a call fails.
import type { AnyNode } from 'acorn';
import type { Binding, Scope } from '../syntax/model.js';
import type { Outline } from '../syntax/outline.js';
import { isFunction, staticKey } from '../syntax/parse.js';
import { quote } from './marker.js';

const RUNS_AT_ONCE = /^(map|filter|forEach|reduce|some|every|find|findIndex|flatMap|sort)$/;

/** Whether the first statement of its scope can name it. A variable of an inner block counts as the scope's too. */
function isInReach({ kind, name, key, declaration, scope }: Binding, { parents }: Outline): boolean {
  if (key !== name || kind === 'self') return false;
  if (kind === 'implicit') return /^(__dirname|__filename|exports)$/.test(name) || (name === 'this' && scope.index > 0);
  if (kind === 'param') return declaration?.type !== 'CatchClause';
  let holder: AnyNode | undefined = declaration && parents.get(declaration);
  while (holder?.type.endsWith('Declaration')) holder = parents.get(holder);
  return kind === 'var' || holder === scope.node || (isFunction(scope.node) && holder === scope.node.body);
}

/** A callback of `map` and its kin cannot outlive its scope, and a hot loop should not pay for a reader. */
function runsAtOnce(node: AnyNode, { parents }: Outline): boolean {
  const call = parents.get(node);
  const callee = call?.type === 'CallExpression' ? call.callee : undefined;
  return callee?.type === 'MemberExpression' && RUNS_AT_ONCE.test(staticKey(callee) ?? '');
}

/** `switch (key) { case "issued": return [issued]; }`, or '' where there is nothing to read. */
export function variableSwitch(scope: Scope, key: string, outline: Outline): string {
  const units = scope.unit?.children ?? outline.units.filter(({ parent }) => !parent);
  const used = new Set(units.flatMap(({ node, free }) => (runsAtOnce(node, outline) ? [] : [...free.values()])));
  const cases = [...scope.bindings.values()]
    .filter((binding) => used.has(binding) && isInReach(binding, outline))
    .map(({ name }) => `case${quote(name)}:return[${name}];`);
  return cases.length > 0 ? `switch(${key}){${cases.join('')}}` : '';
}
