import type { AnyNode } from 'acorn';
import type { Scope, Unit } from '../syntax/model.js';
import type { ClassNode, NodeOf } from '../syntax/parse.js';
import type { Emitter, Place, Visitors } from './emitter.js';
import { markOf } from './functions.js';
import { RUNTIME } from './marker.js';
import { terminated } from './statements.js';

/** The private fields and methods. A private accessor is code, not state. */
export function privateNames(node: ClassNode): string[] {
  return node.body.body.flatMap((member) => {
    const isAccessor = member.type === 'MethodDefinition' && member.kind !== 'method';
    return member.type !== 'StaticBlock' && member.key.type === 'PrivateIdentifier' && !isAccessor
      ? member.key.name
      : [];
  });
}

const hasFields = (node: ClassNode): boolean =>
  node.body.body.some((member) => member.type === 'PropertyDefinition' && !member.static);

export const constructorOf = (unit: Unit): Unit | undefined => unit.children.find(({ kind }) => kind === 'constructor');

/** A base class runs its field initializers before its constructor, so a recording of that begins with them. */
export function beginsEarly(unit: Unit, isRoot: (unit: Unit) => boolean): boolean {
  const node = unit.node as ClassNode;
  const init = constructorOf(unit);
  return Boolean(init && !init.obstacle && !node.superClass && hasFields(node) && isRoot(init));
}

/** Members of ours, all private or without a name, that come before the class's own. */
function ourMembers(node: ClassNode, unit: Unit, closure: string, out: Emitter): string {
  const readers = privateNames(node).map((name) => `o=>o.#${name}`);
  const index = constructorOf(unit)?.index;
  let members = `static{${RUNTIME}.defined(this,${out.module},${unit.index},${closure},[${readers}])}`;
  if (beginsEarly(unit, out.isRoot))
    members += `#${out.name('b')}=${RUNTIME}.begin(${out.module},${index},${closure},this);`;
  else if (node.superClass && hasFields(node)) members += `#${out.name('b')}=${RUNTIME}.on&&${RUNTIME}.born(this);`;
  for (const scope of [unit.scope, unit.staticScope as Scope].filter(({ hasClosures }) => hasClosures)) {
    const field = `${scope === unit.scope ? '' : 'static'} #${out.name(`s${scope.index}`)}`;
    members += `${field}={index:${scope.index},parent:${closure},frame:${RUNTIME}.now};`;
  }
  return members;
}

function rewriteClass(node: ClassNode, out: Emitter): string {
  const unit = out.outline.unitOf.get(node) as Unit;
  const closure = out.closure(false)[1];
  const reach = out.place.tokens.filter(([{ kind }]) => !kind.endsWith('fields'));
  const borrowing = (tokens: Place['tokens']): Partial<Place> => ({
    mode: unit.parent?.obstacle?.includes('with') ? 'off' : 'shared',
    unit,
    borrowed: true,
    tokens,
  });

  function staticBlock(block: NodeOf<'StaticBlock'>): string {
    const scope = out.outline.scopeOf.get(block) as Scope;
    const { declaration, tokens } = out.within({ tokens: reach }, () => out.open(scope, closure, `${RUNTIME}.now`));
    const each = (child: AnyNode): string => (child === block.body[0] ? declaration : '') + out.emit(child);
    return out.within(borrowing(tokens), () => out.copy(block, each));
  }

  function member(each: AnyNode): string {
    if (each.type === 'StaticBlock') return staticBlock(each);
    const key = 'computed' in each && each.computed && 'key' in each && out.observing ? each.key : undefined;
    const part = (child: AnyNode): string => (child === key ? out.converted(child) : out.emit(child));
    if (each.type !== 'PropertyDefinition') return out.copy(each, part);
    const scope = each.static ? (unit.staticScope as Scope) : unit.scope;
    const tokens: Place['tokens'] = [[scope, `this.#${out.name(`s${scope.index}`)}`], ...reach];
    const initializer = (child: AnyNode): string =>
      out.within(borrowing(scope.hasClosures ? tokens : reach), () => out.emit(child));
    const text = out.copy(each, (child) => (child === each.value ? initializer(child) : part(child)));
    return terminated(each, text, out);
  }

  return out.copy(node, (child) => {
    if (child === node.id) return out.text.of(child);
    if (child !== node.body) return out.observing ? out.through(child, 'extending') : out.emit(child);
    const members = out.sequence(node.body.body, child.start + 1, child.end - 1, member);
    return `{${ourMembers(node, unit, closure, out)}${members}${markOf(unit, out)}}`;
  });
}

export const classes: Visitors = { ClassDeclaration: rewriteClass, ClassExpression: rewriteClass };
