import type { AnyNode } from 'acorn';
import type { Binding } from './model.js';
import type { Outline } from './outline.js';
import { staticKey } from './parse.js';

/** Where a variable's value comes from: a module, and a path of keys into its exports. */
export interface Imported {
  specifier: string;
  path: string[];
}

/** The wrappers that tsc, Babel and esbuild put around `require`. */
const INTEROP = /^(__importDefault|__importStar|__toESM|_interopRequire(Default|Wildcard))$/;

/** `require('a')`, `require('a').b`, `__importDefault(require('a'))` */
export function requiredBy(node: AnyNode | null | undefined): Imported | undefined {
  if (node?.type === 'MemberExpression') {
    const from = requiredBy(node.object);
    const key = staticKey(node);
    return from && key !== undefined ? { ...from, path: [...from.path, key] } : undefined;
  }
  if (node?.type !== 'CallExpression') return undefined;
  const { callee } = node;
  const [first] = node.arguments;
  const name = callee.type === 'MemberExpression' ? staticKey(callee) : callee.type === 'Identifier' ? callee.name : '';
  if (INTEROP.test(name ?? '')) return requiredBy(first);
  const isRequire = callee.type === 'Identifier' && name === 'require' && first?.type === 'Literal';
  return isRequire && typeof first.value === 'string' ? { specifier: first.value, path: [] } : undefined;
}

export function importOf({ declaration, name }: Binding, outline: Outline): Imported | undefined {
  const statement = declaration && outline.parents.get(declaration);
  if (statement?.type === 'ImportDeclaration') {
    const specifier = String(statement.source.value);
    if (declaration?.type === 'ImportDefaultSpecifier') return { specifier, path: ['default'] };
    if (declaration?.type !== 'ImportSpecifier') return { specifier, path: [] };
    const { imported } = declaration;
    return { specifier, path: [imported.type === 'Identifier' ? imported.name : String(imported.value)] };
  }
  if (declaration?.type !== 'VariableDeclarator') return undefined;
  const from = requiredBy(declaration.init);
  if (!from || declaration.id.type === 'Identifier') return from;
  const keys = keysTo(name, declaration.id);
  return keys && { ...from, path: [...from.path, ...keys] };
}

/** The plain keys by which a pattern leads to a variable. */
function keysTo(name: string, pattern: AnyNode): string[] | undefined {
  if (pattern.type === 'Identifier') return pattern.name === name ? [] : undefined;
  for (const property of pattern.type === 'ObjectPattern' ? pattern.properties : []) {
    const key = property.type === 'Property' ? staticKey(property) : undefined;
    const rest = property.type === 'Property' && keysTo(name, property.value);
    if (key !== undefined && rest) return [key, ...rest];
  }
  return undefined;
}

/** Every module that a file names in an import, a re-export or a `require`. */
export function specifiersOf(outline: Outline): string[] {
  const found = new Set<string>();
  for (const node of outline.parents.keys()) {
    const named = /^(Import|ExportNamed|ExportAll)Declaration$/.test(node.type) && 'source' in node && node.source;
    if (named && named.type === 'Literal') found.add(String(named.value));
    const required = node.type === 'CallExpression' ? requiredBy(node) : undefined;
    if (required) found.add(required.specifier);
  }
  return [...found];
}
