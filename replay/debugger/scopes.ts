import type { Debugger } from 'node:inspector';
import type { Values } from './values.js';

/** The engine's functions and `with` statements around the user's function begin left of the first column. */
const isEngines = ({ startLocation }: Debugger.Scope): boolean => (startLocation?.columnNumber ?? 0) < 0;

/** Shows the variables around a function as one closure, in place of the engine's scopes. */
export function mergeScopes(chain: Debugger.Scope[], values: Values): Debugger.Scope[] {
  const first = chain.findIndex(isEngines);
  if (first < 0) return chain;
  const holders = chain.slice(first).flatMap(({ type, object }) => (type === 'with' ? object : []));
  const closure = holders.length > 0 ? [{ type: 'closure', object: values.merge(holders) }] : [];
  return [...chain.slice(0, first), ...closure, ...chain.filter(({ type }) => type === 'global')];
}
