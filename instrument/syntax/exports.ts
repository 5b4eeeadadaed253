// What a file's top level sets up, as far as its text says.
import type { AnyNode } from 'acorn';
import { type Imported, requiredBy } from './imports.js';
import type { Binding } from './model.js';
import { pathOf } from './naming.js';
import type { Outline } from './outline.js';
import { boundNames, isFunction, staticKey } from './parse.js';

export type Export = { binding: Binding } | { node: AnyNode } | { from: Imported };

export interface Exports {
  /** The empty name is `module.exports` itself, where that is assigned. */
  named: Map<string, Export>;
  stars: string[];
  /** `a.b.c = value` at the top level, by the variable `a` and then by `b.c`. */
  members: Map<Binding, Map<string, { path: string[]; node: AnyNode }>>;
  /** The statements that fill in a variable, as tsc writes an enum: `(function (A) {…})(A || (A = {}))`. */
  fillers: Map<Binding, AnyNode>;
}

const known = new WeakMap<Outline, Exports>();
const nameIn = (node: AnyNode): string =>
  node.type === 'Identifier' ? node.name : String('value' in node && node.value);

/** The `c` of `a = b = c`. */
const lastOfChain = (node: AnyNode): AnyNode =>
  node.type === 'AssignmentExpression' && node.operator === '=' ? lastOfChain(node.right) : node;

export function exportsOf(outline: Outline): Exports {
  const cached = known.get(outline);
  if (cached) return cached;
  const found: Exports = { named: new Map(), stars: [], members: new Map(), fillers: new Map() };
  known.set(outline, found);

  function add(name: string, node: AnyNode): void {
    const binding = outline.bindingOf.get(node) ?? outline.declared.get(node);
    const from = requiredBy(node);
    found.named.set(name, binding ? { binding } : from ? { from } : { node });
  }

  /** Other names of the exports, as in `const api = module.exports = {}`. */
  const aliases = new Set<Binding | undefined>();

  function assignment(left: AnyNode, assigned: AnyNode): void {
    const right = lastOfChain(assigned);
    // tsc opens a file with `exports.a = exports.b = void 0`.
    if (right !== assigned && right.type === 'UnaryExpression' && right.operator === 'void') return;
    if (right !== assigned) expression(assigned);
    const path = pathOf(left);
    let base = left;
    while (base.type === 'MemberExpression') base = base.object;
    const binding = outline.bindingOf.get(base);
    if (!path || !binding || path.length < 2) return;
    const members = found.members.get(binding) ?? new Map();
    found.members.set(binding, members.set(path.slice(1).join('.'), { path: path.slice(1), node: right }));
    const exported = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(
      [aliases.has(binding) ? 'exports' : path[0], ...path.slice(1)].join('.'),
    );
    // esbuild's `__toCommonJS` only copies the exports that `__export` lists.
    if (!exported || (right.type === 'CallExpression' && `${pathOf(right.callee)}` === '__toCommonJS')) return;
    add(exported[1] ?? '', right);
    for (const property of !exported[1] && right.type === 'ObjectExpression' ? right.properties : []) {
      if (property.type !== 'Property') found.stars.push(requiredBy(property.argument)?.specifier ?? '');
      else if (property.kind === 'init' && staticKey(property)) add(staticKey(property) as string, property.value);
    }
  }

  function expression(node: AnyNode): void {
    if (node.type === 'SequenceExpression') node.expressions.forEach(expression);
    if (node.type === 'AssignmentExpression' && node.operator === '=') assignment(node.left, node.right);
    if (node.type !== 'CallExpression') return;
    const [first, second] = node.arguments;
    const callee = pathOf(node.callee)?.at(-1);
    const filled = first?.type === 'LogicalExpression' ? outline.bindingOf.get(first.left) : undefined;
    if (filled && isFunction(node.callee)) {
      found.fillers.set(filled, node);
      if (outline.source.code.slice(first.start, first.end).includes('exports.'))
        found.named.set(filled.name, { binding: filled });
    }
    if (callee === '__exportStar') found.stars.push(requiredBy(first)?.specifier ?? '');
    // esbuild: `__export(exports, { name: () => name })`
    for (const property of callee === '__export' && second?.type === 'ObjectExpression' ? second.properties : []) {
      if (property.type === 'Property' && property.value.type === 'ArrowFunctionExpression') {
        add(staticKey(property) ?? '', property.value.body);
      }
    }
  }

  for (const statement of outline.top.statements) {
    if (statement.type === 'ExpressionStatement') expression(statement.expression);
    else if (statement.type === 'VariableDeclaration') {
      for (const { id, init } of statement.declarations) {
        const before = found.named.get('');
        if (init?.type !== 'AssignmentExpression' || lastOfChain(init).type !== 'ObjectExpression') continue;
        expression(init);
        if (found.named.get('') !== before) aliases.add(outline.declared.get(id));
      }
    } else if (statement.type === 'ExportAllDeclaration') {
      const specifier = String(statement.source.value);
      if (statement.exported) found.named.set(nameIn(statement.exported), { from: { specifier, path: [] } });
      else found.stars.push(specifier);
    } else if (statement.type === 'ExportDefaultDeclaration') {
      const { declaration } = statement;
      add(
        'default',
        /Declaration$/.test(declaration.type) && 'id' in declaration && declaration.id ? declaration.id : declaration,
      );
    } else if (statement.type === 'ExportNamedDeclaration') {
      const { declaration, source, specifiers } = statement;
      const targets =
        declaration?.type === 'VariableDeclaration' ? declaration.declarations : declaration ? [declaration] : [];
      for (const id of targets.flatMap((target) => boundNames(target.id))) add(id.name, id);
      for (const { local, exported } of specifiers) {
        if (source)
          found.named.set(nameIn(exported), { from: { specifier: String(source.value), path: [nameIn(local)] } });
        else add(nameIn(exported), local);
      }
    }
  }
  return found;
}
