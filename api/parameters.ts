import type { AnyNode } from 'acorn';
import { childrenOf, isFunction, parse } from '../instrument/syntax/parse.js';

const known = new WeakMap<object, string[]>();

function read(fn: object): string[] {
  const text = Function.prototype.toString.call(fn);
  // It is an expression or a method, and may use what only a module or only sloppy code can.
  for (const code of [`(${text})`, `({${text}})`, `(class{${text}})`]) {
    for (const format of ['commonjs', 'module'] as const) {
      try {
        const nodes: AnyNode[] = [parse({ code, format })];
        for (const node of nodes) {
          if (!isFunction(node)) nodes.push(...childrenOf(node));
          else
            return node.params
              .map((param) => (param.type === 'AssignmentPattern' ? param.left : param))
              .map((id) => (id.type === 'Identifier' ? id.name : ''));
        }
      } catch {
        // The next form may fit.
      }
    }
  }
  // A method that uses its class's private fields does not parse alone.
  return (
    /^[^(]*\(([\w$,\s]*)\)/
      .exec(text)?.[1]
      .split(/\s*,\s*/)
      .map((name) => name.trim()) ?? []
  );
}

/** The names of a function's parameters, by which masking knows a password. A pattern has none. */
export function parametersOf(fn: object): string[] {
  if (!known.has(fn)) known.set(fn, read(fn));
  return known.get(fn) as string[];
}
