import type { AnyNode } from 'acorn';
import type { Unit } from '../syntax/model.js';
import { boundNames, type ClassNode, type FunctionNode } from '../syntax/parse.js';
import type { Emitter, Visitors } from './emitter.js';
import { functionMark, RUNTIME } from './marker.js';
import { boundTo, emitPattern } from './patterns.js';
import { variableSwitch } from './readers.js';
import { rethrow } from './statements.js';

export const isSimple = (param: AnyNode): boolean =>
  (param.type === 'RestElement' ? param.argument : param).type === 'Identifier';

export function markOf(unit: Unit, out: Emitter): string {
  return functionMark(out.outline.source.hash.replace(/\W/g, '').slice(0, 12), unit.index);
}

interface Parameters {
  /** The list, without its parentheses, from the first parameter to the last. */
  list: string;
  /** An expression for the arguments. */
  args: string;
  /** The statement that binds parameters which moved into the body. */
  binding(): string;
}

/**
 * Defaults and patterns run before the body, where there is no frame yet. So they move into it:
 * `(a, { b } = {})` → `($0, $1 = void 0) { let a = $0, { b } = $1 === void 0 ? {} : $1; … }`
 */
function movedParameters(node: FunctionNode, unit: Unit, out: Emitter): Parameters {
  const { params } = node;
  const variables = params.map((param, i) => (param.type === 'RestElement' ? '...' : '') + out.name(i));
  const redeclared = params
    .flatMap((param) => boundNames(param))
    .some((id) => unit.scope.bindings.get(id.name)?.assignments.some(({ type }) => type === 'VariableDeclarator'));
  const declarators = (): string[] =>
    params.map((param, i) => {
      const target = param.type === 'RestElement' ? param.argument : param;
      return out.text.gap(params[i - 1]?.end ?? param.start, target.start) + boundTo(target, out.name(i), out);
    });
  return {
    list: variables.map((name, i) => (params[i].type === 'AssignmentPattern' ? `${name}=void 0` : name)).join(','),
    args: `[${variables}]`,
    binding: () => `${redeclared ? 'var' : 'let'} ${declarators()};`,
  };
}

/** A generator binds its parameters when it is called, long before its body runs, so they stay. */
function keptParameters(node: FunctionNode, unit: Unit, out: Emitter): Parameters {
  const { params } = node;
  const list = out.within({ mode: unit.obstacle ? 'off' : 'shared', borrowed: true, unit }, () =>
    out.sequence(params, params[0]?.start ?? 0, params.at(-1)?.end ?? 0, (param) =>
      out.observing ? emitPattern(param, out) : out.emit(param),
    ),
  );
  const names = params.map((param, i) => {
    const target = param.type === 'AssignmentPattern' ? param.left : param;
    if (target.type === 'Identifier') return target.name;
    if (target.type !== 'RestElement') return `arguments[${i}]`;
    return target.argument.type === 'Identifier' ? `...${target.argument.name}` : `...[...arguments].slice(${i})`;
  });
  return { list, args: `[${names}]`, binding: () => '' };
}

/** `let frame; if (runtime.on) frame = runtime.enter(…)`. It answers 0 when it only asks where the function is from. */
function prologue(node: FunctionNode, unit: Unit, args: string, closure: string, out: Emitter): string {
  const uses = (name: string): boolean => Boolean(unit.scope.bindings.get(name)?.references.length);
  const derived = unit.kind === 'constructor' && Boolean((unit.owner?.node as ClassNode | undefined)?.superClass);
  const constructs = unit.kind === 'constructor' || (unit.kind === 'function' && !node.async && !node.generator);
  // `new` gives back `this`, even where the function never names it.
  const unnamed = constructs ? 'new.target&&this' : 'void 0';
  const self =
    unit.kind === 'arrow' || derived ? 'void 0' : unit.kind === 'function' && !uses('this') ? unnamed : 'this';
  const list = uses('arguments') && !node.generator ? 'arguments' : args;
  const parts = [out.module, unit.index, closure, self, list, ...(constructs ? ['new.target'] : [])];
  const enter = `(${out.frame}=${RUNTIME}.enter(${parts}))===0`;
  const awake = closure === out.module ? `${RUNTIME}.on` : `(${RUNTIME}.on||${closure}.frame)`;
  return `let ${out.frame};if(${out.isRoot(unit) ? '' : `${RUNTIME}.live&&${awake}&&`}${enter})return;`;
}

/** Everything up to the body's brace. */
function head(node: FunctionNode, { list }: Parameters, moved: boolean, out: Emitter): string {
  const { text } = out;
  const first = node.params[0]?.start;
  const rest = moved ? '' : text.gap(node.params.at(-1)?.end ?? node.start, node.body.start);
  if (node.type === 'ArrowFunctionExpression') {
    return `${node.async ? 'async' : ''}(${text.gap(node.start, first ?? node.start)}${list}${rest})=>`;
  }
  return first === undefined
    ? text.slice(node.start, node.body.start)
    : `${text.slice(node.start, first)}${list}${rest})`;
}

function body(node: FunctionNode, start: number, statements: AnyNode[], out: Emitter): string {
  if (node.body.type === 'BlockStatement')
    return out.sequence(statements, start, node.end - 1, (each) => out.emit(each));
  const value = out.observing ? out.through(node.body, 'returns') : out.emit(node.body);
  return `return(${value}${out.text.gap(node.body.end, node.end)})`;
}

function rewriteFunction(node: FunctionNode, out: Emitter): string {
  const { text } = out;
  const unit = out.outline.unitOf.get(node) as Unit;
  const observed = !unit.obstacle;
  const moved = observed && !node.generator && !node.params.every(isSimple);
  const parameters = moved ? movedParameters(node, unit, out) : keptParameters(node, unit, out);

  const all = node.body.type === 'BlockStatement' ? node.body.body : [];
  const directives = moved ? [] : all.filter((each) => each.type === 'ExpressionStatement' && each.directive);
  const start = directives.at(-1)?.end ?? node.body.start + 1;
  const opening = directives.length ? `${text.slice(node.body.start + 1, start)};` : '';

  const closure = out.closure(unit.kind === 'arrow')[1];
  // Past a function that is no arrow, `this` no longer leads to a field's scope.
  const reach = out.place.tokens.filter(([{ kind }]) => unit.kind === 'arrow' || !kind.endsWith('fields'));
  const scope = out.within({ tokens: reach }, () => out.open(unit.scope, closure, observed ? out.frame : 'void 0'));
  const temporaries = new Set<string>();
  const mode = observed ? 'shared' : 'off';
  const inner = out.within({ mode, unit, borrowed: false, tokens: scope.tokens, temporaries }, () => {
    const binding = parameters.binding();
    const cases = observed ? variableSwitch(unit.scope, out.name('k'), out.outline) : '';
    const reader = cases && `${scope.tokens[0][1]}.read=${out.name('k')}=>{${cases}};`;
    const code = reader + body(node, start, all.slice(directives.length), out);
    return moved ? `${binding}${text.gap((node.params.at(-1) as AnyNode).end, node.body.start)}{${code}}` : code;
  });

  const declarations = scope.declaration + (temporaries.size ? `let ${[...temporaries]};` : '');
  const code = observed
    ? `${prologue(node, unit, parameters.args, closure, out)}${declarations}` +
      `try{${inner}}${text.at(node.end - 1)}${rethrow(out, 'threw')}finally{${out.frame}&&${out.frame}.leave()}`
    : declarations + inner;
  return `${head(node, parameters, moved, out)}{${opening}${code}${markOf(unit, out)}}`;
}

export const functions: Visitors = {
  FunctionDeclaration: rewriteFunction,
  FunctionExpression: rewriteFunction,
  ArrowFunctionExpression: rewriteFunction,
};
