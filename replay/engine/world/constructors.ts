// A recorded object was built by the old constructor. It gets the fields that today's constructor would have given it.
import type { AnyNode } from 'acorn';
import type { Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { childrenOf, isFunction, staticKey } from '../../../instrument/syntax/parse.js';
import { isRef } from '../../../recording/values.js';
import type { Session } from '../session.js';
import { isAssigned, usesOfMember } from '../source/constancy.js';
import { trapProperty } from './changes.js';
import type { Place } from './functions.js';

/** By key, what a constructor assigns to `this`. A value that depends on a branch is undefined. */
function fieldsOf(unit: Unit | undefined, { parents }: Outline): Map<string, AnyNode | undefined> {
  const fields = new Map<string, AnyNode | undefined>();
  const pending = unit ? childrenOf(unit.node) : [];
  for (const node of pending) {
    if (!isFunction(node)) pending.push(...childrenOf(node));
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') continue;
    const key = node.left.object.type === 'ThisExpression' ? staticKey(node.left) : undefined;
    const isCertain = parents.get(parents.get(node) as AnyNode) === unit?.node.body && node.operator === '=';
    if (key !== undefined && !key.startsWith('#'))
      fields.set(key, isCertain && !fields.has(key) ? node.right : undefined);
  }
  return fields;
}

/** The edited constructors of a thing's classes. */
function constructorsOf({ world, functions, program }: Session, id: number): { place: Place; unit: Unit }[] {
  const found: { place: Place; unit: Unit }[] = [];
  for (let link = world.thing(id).proto; isRef(link); link = world.thing(link[1]).proto) {
    const { owner, props } = world.thing(link[1]);
    const type = owner ?? world.idIn(props?.find(([key]) => key === 'constructor')?.[1]);
    const code = type === undefined ? undefined : world.thing(type).code;
    const located =
      code && program.moduleAt(code.module) && program.isEdited(code.module) ? functions.locate(code) : undefined;
    if (typeof located !== 'object') continue;
    const unit =
      located.unit.kind === 'class' ? located.unit.children.find(({ kind }) => kind === 'constructor') : located.unit;
    if (unit) found.push({ place: located.place, unit });
  }
  return found;
}

/** A parameter is known where the constructor keeps it in a field. */
function evaluateField(session: Session, place: Place, unit: Unit, object: object, node: AnyNode): unknown {
  const { variables, functions } = session;
  const { outline } = place.module;
  const give = (name: string, value: unknown): void => {
    const binding = unit.scope.bindings.get(name);
    if (binding) variables.cellOf(place, binding).holder[name] = value;
  };
  give('this', object);
  for (const [key, value] of fieldsOf(unit, outline)) {
    const isParameter = value?.type === 'Identifier' && outline.bindingOf.get(value)?.kind === 'param';
    const kept = Reflect.getOwnPropertyDescriptor(session.world.standIns.targetOf(object) ?? object, key);
    if (isParameter && kept && 'value' in kept) give(value.name, kept.value);
  }
  return functions.evaluate(place, node);
}

export function amendFields(session: Session, id: number, object: object): void {
  const { world, variables, phantoms, failure, notes } = session;
  const { kind, inside, props = [] } = world.thing(id);
  if (kind !== 'object' || inside || props.some(([key]) => key === 'constructor')) return;
  for (const { place, unit } of constructorsOf(session, id)) {
    const { pairs, outline } = place.module;
    const before = pairs ? fieldsOf(pairs.unitBefore(unit), pairs.old) : new Map();
    const target = world.standIns.targetOf(object) ?? object;
    for (const [key, node] of fieldsOf(unit, outline)) {
      const isSetOnce = (): boolean =>
        usesOfMember(key, outline).filter((use) => isAssigned(use, outline)).length === 1;
      // A fix may lie in how a field begins. Any other edit leaves the recorded state as it is.
      const isMended =
        node && failure.recorded.hasFailed && pairs?.differs(before.get(key), node, () => false) && isSetOnce();
      if (before.has(key) ? !isMended : Object.hasOwn(target, key)) continue;
      const name = `${world.nameOf(id)}.${key}`;
      let found: { value: unknown } | undefined;
      world.override(object, key);
      trapProperty(target, key, () => {
        if (found || session.busy) return found?.value;
        const value = node
          ? variables.declarations.tryEvaluate(() => evaluateField(session, place, unit, object, node), name)
          : phantoms.make(name, false);
        if (phantoms.has(value)) return value;
        notes.add(`${name} is taken from the edited constructor, as the recorded object was made before the edit.`);
        found = { value };
        return value;
      });
    }
  }
}
