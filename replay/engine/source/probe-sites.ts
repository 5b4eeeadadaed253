// Where coverage and time travel look at a function: before each statement, and in each branch.
import type { AnyNode } from 'acorn';
import type { Binding, Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { childrenOf, type FunctionNode, isFunction, isLoop } from '../../../instrument/syntax/parse.js';

export interface Site {
  /** Among all sites of this process. */
  number: number;
  /** As `Coverage` describes it. */
  name: string;
  file: string;
  line: number;
  outline: Outline;
  offset: number;
  /** The function that it is in. */
  unit: Unit;
}

export interface Sites {
  /** For a statement in a list, for a body that has no braces, and for an expression that is a branch or a body. */
  before: Map<AnyNode, Site>;
  /** For an `if` with no `else`. */
  otherwise: Map<AnyNode, Site>;
  /** For a function's closing brace, which coverage does not count. */
  end: Map<AnyNode, Site>;
  /** By function, without those of the functions within it. */
  counted: Map<Unit, Site[]>;
}

export const allSites: Site[] = [];
const known = new WeakMap<Outline, Sites>();

/** V8 words some errors from the text of an expression in such a place, which must then stay as it is. */
export function mayBeQuoted(node: AnyNode, { parents }: Outline): boolean {
  for (let inner = node, outer = parents.get(node); outer; inner = outer, outer = parents.get(outer)) {
    if (outer.type === 'CallExpression' || outer.type === 'NewExpression') return outer.callee === inner;
    if (/^(TaggedTemplateExpression|SpreadElement|YieldExpression|ForOfStatement)$/.test(outer.type)) return true;
    if (outer.type === 'VariableDeclarator') return outer.id.type !== 'Identifier';
    if (outer.type === 'AssignmentExpression' && outer.left.type.endsWith('Pattern')) return true;
    if (/Statement$|^AssignmentPattern$/.test(outer.type) || isFunction(outer)) return false;
  }
  return false;
}

function branchesOf(node: AnyNode, outline: Outline): AnyNode[] {
  if (node.type !== 'ConditionalExpression' && node.type !== 'LogicalExpression') return [];
  if (mayBeQuoted(node, outline)) return [];
  return node.type === 'LogicalExpression' ? [node.right] : [node.consequent, node.alternate];
}

function statementsOf(node: AnyNode): AnyNode[] {
  if (node.type === 'BlockStatement') return node.body;
  if (node.type === 'SwitchCase') return node.consequent;
  if (node.type === 'IfStatement') return node.alternate ? [node.consequent, node.alternate] : [node.consequent];
  return isLoop(node) ? [node.body] : [];
}

const runs = (node: AnyNode): boolean =>
  !/^(BlockStatement|EmptyStatement|FunctionDeclaration)$/.test(node.type) && !('directive' in node && node.directive);

function find(outline: Outline): Sites {
  const sites: Sites = { before: new Map(), otherwise: new Map(), end: new Map(), counted: new Map() };
  for (const unit of outline.units) {
    if (unit.kind === 'class') continue;
    const counted: Site[] = [];
    sites.counted.set(unit, counted);
    const add = (map: Map<AnyNode, Site>, node: AnyNode, offset: number, mark = ''): void => {
      const place = outline.lines.placeOf(offset);
      const origin = outline.trace ? outline.trace(place.line, place.column) : { ...place, file: outline.source.file };
      // A compiler's helper has no place in the user's source.
      if (!origin) return;
      const { file, line, column } = origin;
      const site = {
        number: allSites.length,
        name: `${file}:${line}:${column}${mark}`,
        file,
        line,
        outline,
        offset,
        unit,
      };
      allSites.push(site);
      map.set(node, site);
      if (map !== sites.end) counted.push(site);
    };
    const { body } = unit.node as FunctionNode;
    if (body.type === 'BlockStatement') add(sites.end, body, body.end - 1);
    else
      add(
        sites.before,
        body,
        body.start,
        outline.lines.lineOf(body.start) > outline.lines.lineOf(unit.start) ? '' : '?',
      );
    const pending: AnyNode[] = [body];
    for (const node of pending) {
      if (outline.unitOf.has(node)) continue;
      for (const statement of statementsOf(node).filter(runs)) add(sites.before, statement, statement.start);
      for (const branch of branchesOf(node, outline)) add(sites.before, branch, branch.start, '?');
      if (node.type === 'IfStatement' && !node.alternate) add(sites.otherwise, node, node.start, '?');
      for (const child of childrenOf(node)) pending.push(child);
    }
  }
  return sites;
}

export function sitesOf(outline: Outline): Sites {
  if (!known.has(outline)) known.set(outline, find(outline));
  return known.get(outline) as Sites;
}

/** The variables that a statement can see: its function's, and those from around it that the function uses. */
export function namesAt({ unit, offset, outline }: Site): { own: Binding[]; free: Binding[] } {
  const own = new Map<string, Binding>();
  for (const { bindings } of outline.scopes.filter((scope) => scope.unit === unit)) {
    for (const binding of bindings.values()) {
      const { name, kind, declaration, references } = binding;
      let block = declaration;
      while (block && !/^(Block|For\w*|Switch)Statement$|^CatchClause$/.test(block.type) && !isFunction(block)) {
        block = outline.parents.get(block);
      }
      const isInReach = kind === 'var' || kind === 'param' || (block && block.start <= offset && offset < block.end);
      const isShown = name === 'this' ? references.length > 0 : isInReach && kind !== 'function' && kind !== 'self';
      if (isShown) own.set(name, binding);
    }
  }
  const free = [...unit.free].flatMap(([name, binding]) =>
    binding && !own.has(name) && !name.includes('.') ? binding : [],
  );
  return { own: [...own.values()], free };
}
