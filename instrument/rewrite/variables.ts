import type { AnyNode } from 'acorn';
import { isPureGlobal } from '../../recording/pure-globals.js';
import type { NodeOf } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import { quote } from './marker.js';

/** The arguments that name a variable to a hook, or undefined where it belongs to the running function. */
export function freeVariable(node: AnyNode, out: Emitter): string[] | undefined {
  if (!out.outline.bindingOf.has(node)) return undefined;
  const binding = out.outline.bindingOf.get(node);
  if (binding) return binding.scope.unit === out.place.unit ? undefined : [quote(binding.key), out.tokenOf(binding)];
  return node.type === 'Identifier' && !isPureGlobal(node.name) ? [quote(node.name)] : undefined;
}

/** `issued` → `frame.read(issued, "issued", scope)` */
function read(node: AnyNode, out: Emitter): string {
  const variable = freeVariable(node, out);
  const text = out.text.of(node);
  if (!variable) return text;
  // Reading a global that does not exist throws, so its absence is noted first.
  return out.hook('read', variable.length === 1 ? `(${out.hook('global', variable[0])},${text})` : text, ...variable);
}

/** Wraps an expression that assigns variables, to note what they hold afterwards. */
export function assigning(expression: string, targets: NodeOf<'Identifier'>[], out: Emitter): string {
  return targets.reduce((inner, target) => {
    const variable = freeVariable(target, out);
    return variable ? out.hook('assigned', inner, target.name, ...variable) : inner;
  }, expression);
}

/** `typeof missing` must not throw, so it reads the global only where there is one. */
export function typeOfGlobal(id: NodeOf<'Identifier'>, out: Emitter): string {
  const name = quote(id.name);
  const value = out.hook('read', `typeof ${id.name}==="undefined"?void 0:${id.name}`, name);
  return `(${out.hook('global', name)},${value})`;
}

export const variables: Visitors = { Identifier: read, ThisExpression: read, MetaProperty: read };
