import type { AnyNode } from 'acorn';
import { type Export, exportsOf } from '../../../instrument/syntax/exports.js';
import { importOf } from '../../../instrument/syntax/imports.js';
import type { Binding, Unit } from '../../../instrument/syntax/model.js';
import { type NodeOf, staticKey } from '../../../instrument/syntax/parse.js';
import { isObject } from '../../../recording/builtins.js';
import { isRef } from '../../../recording/values.js';
import { attempt } from '../ending.js';
import { Undecidable } from '../halt.js';
import type { Session } from '../session.js';
import { onlyReads } from '../source/constancy.js';
import { Edits, initializerOf } from './edits.js';
import type { Place } from './functions.js';
import { Imports } from './imports.js';
import type { Cell } from './variables.js';

/**
 * Gives a variable its first value. One that is new or was edited is evaluated from the source. Any other keeps its
 * recorded value, and without one it is evaluated only where its declaration alone decides what it holds.
 */
export class Declarations {
  readonly edits: Edits;
  readonly imports: Imports;

  constructor(private readonly session: Session) {
    this.edits = new Edits(session);
    this.imports = new Imports(session);
  }

  /** Evaluates with the outside out of reach. An object counts only if it is `constant`. */
  tryEvaluate(evaluate: () => unknown, name: string, constant = true): unknown {
    const { session } = this;
    const { threw, value } = attempt(() => session.declare(evaluate));
    if (
      !threw &&
      (constant || typeof value !== 'object' || value === null || value instanceof RegExp || Object.isFrozen(value))
    )
      return value;
    if (!threw) return session.phantoms.make(name, false, 'it may have changed since it was declared');
    const reason = value instanceof Undecidable ? value.message : `it throws ${session.quietly(() => String(value))}`;
    return session.phantoms.make(
      name,
      value instanceof Undecidable && value.outside,
      `its declaration cannot be evaluated, as ${reason}`,
    );
  }

  /** Evaluates an expression of today's source. A function that the recording knows stays that function. */
  evaluate(place: Place, node: AnyNode): unknown {
    const { functions } = this.session;
    const unit = place.module.outline.unitOf.get(node);
    return unit ? functions.declared(place, unit) : functions.evaluate(place, node);
  }

  valueOf(place: Place, binding: Binding, cell: Cell): unknown {
    const { session } = this;
    const fact = session.variables.fact(cell.scope, cell.key);
    const isIt = (found: Export): boolean => 'binding' in found && found.binding === binding;
    const mayBeExported = fact === undefined && binding.scope === place.module.outline.top.scope;
    const known =
      fact === undefined
        ? mayBeExported
          ? this.imports.recordedExport(place.module, isIt)
          : undefined
        : { value: session.world.value(fact, binding.name) };
    const recorded = known?.value;
    const edited = this.edits.isEdited(place, binding, known);
    if (fact !== undefined && session.declaring && binding.assignments.length > 0 && !edited && isMutable(binding)) {
      throw new Undecidable(`${binding.name} may have changed since then`);
    }
    const isState =
      fact !== undefined && typeof recorded !== 'function' && !(isRef(fact) && session.world.thing(fact[1]).handle);
    if (
      isState &&
      binding.kind !== 'implicit' &&
      !importOf(binding, place.module.outline) &&
      this.edits.isSetUpAnew(place, binding)
    ) {
      return session.phantoms.make(
        binding.name,
        false,
        'the top-level statements that set it up were edited, and replay does not run those',
      );
    }
    let value = recorded;
    if (!known || (edited && !this.amendLiteral(place, binding, recorded))) {
      cell.fromSource = edited;
      value = this.fromSource(place, binding, cell, edited);
    }
    this.amend(place, binding, value, !known || cell.fromSource);
    return value;
  }

  private fromSource(place: Place, binding: Binding, cell: Cell, edited: boolean): unknown {
    const { phantoms, functions } = this.session;
    const { outline } = place.module;
    const { name, declaration, kind } = binding;
    const imported = importOf(binding, outline);
    const filler = exportsOf(outline).fillers.get(binding);
    if (name === 'require' && kind === 'implicit')
      return (specifier: string) => this.imports.value(place.module, { specifier, path: [] }, specifier);
    if (name === 'exports' && kind === 'implicit') return this.imports.namespace(place.module);
    if (!declaration || kind === 'param' || (!edited && !filler && binding.assignments.length > 0))
      return phantoms.make(name, false);
    if (imported) return this.imports.value(place.module, imported, name);
    const unit = outline.unitOf.get(declaration);
    if (unit) return functions.declared(place, unit);
    const isLoopVariable = /^For(In|Of)/.test(
      outline.parents.get(outline.parents.get(declaration) as AnyNode)?.type ?? '',
    );
    if (declaration.type !== 'VariableDeclarator' || isLoopVariable) return phantoms.make(name, false);
    const constant = edited || filler !== undefined || binding.references.every((use) => onlyReads(use, outline));
    const evaluate = (): unknown => {
      if (!filler) return this.declared(place, declaration, name);
      const filled = {};
      (functions.evaluate(place, (filler as NodeOf<'CallExpression'>).callee) as (into: object) => void)(filled);
      return filled;
    };
    const value = this.tryEvaluate(evaluate, name, constant);
    if (!edited && isObject(value) && typeof value !== 'function' && !phantoms.has(value) && cell.scope !== undefined) {
      this.session.notes.add(
        `${name} was not recorded, and is taken from its declaration, since nothing in its file changes it.`,
      );
    }
    return value;
  }

  /** `const a = …`, and `const { a, b: [c] } = …` where the pattern has only plain keys. */
  private declared(place: Place, { id, init }: NodeOf<'VariableDeclarator'>, name: string): unknown {
    const search = (pattern: AnyNode | null, get: () => unknown): (() => unknown) | undefined => {
      if (pattern?.type === 'Identifier') return pattern.name === name ? get : undefined;
      if (pattern?.type === 'AssignmentPattern') {
        return search(pattern.left, () => {
          const given = get();
          return given === undefined ? this.evaluate(place, pattern.right) : given;
        });
      }
      const at = (key: PropertyKey | undefined) => (): unknown => {
        if (key === undefined) throw new Undecidable('its key is computed');
        return (get() as Record<PropertyKey, unknown>)[key];
      };
      if (pattern?.type === 'ArrayPattern') return pattern.elements.map((each, i) => search(each, at(i))).find(Boolean);
      if (pattern?.type !== 'ObjectPattern') return undefined;
      return (
        pattern.properties
          .map((each) => each.type === 'Property' && search(each.value, at(staticKey(each))))
          .find(Boolean) || undefined
      );
    };
    const read = search(id, () => (init ? this.evaluate(place, init) : undefined));
    if (!read) throw new Undecidable('it is the rest of a pattern');
    return read();
  }

  /** Puts a value from the source into a recorded object. Gives false where the object will not take it. */
  override(object: object, key: PropertyKey, value: unknown): boolean {
    const { world } = this.session;
    const target = world.standIns.targetOf(object) ?? object;
    world.override(object, key);
    this.session.amendments.note(object, key);
    const { enumerable = true, configurable = true } = Reflect.getOwnPropertyDescriptor(target, key) ?? {};
    return Reflect.defineProperty(target, key, { value, enumerable, writable: true, configurable });
  }

  /** A method's object may be known as `this` alone, and not by the variable that its literal is assigned to. */
  amendOwner(place: Place, { member }: Unit, before: Unit | undefined, self: unknown): void {
    const { outline, pairs } = place.module;
    const literal = member?.type === 'Property' ? outline.parents.get(member) : undefined;
    const key = member && staticKey(member);
    if (!literal || !before?.member || !pairs || pairs.same || key === undefined || !isObject(self)) return;
    if (Object.hasOwn(this.session.world.standIns.targetOf(self) ?? self, key)) {
      this.amendObject(place, pairs.old.parents.get(before.member), literal, self, 'this');
    }
  }

  private amendLiteral(place: Place, binding: Binding, recorded: unknown): boolean {
    const before = place.module.pairs?.bindingBefore(binding);
    return (
      before !== undefined &&
      binding.assignments.length === 0 &&
      this.amendObject(place, initializerOf(before), initializerOf(binding), recorded, binding.name)
    );
  }

  /** An edited object literal keeps its identity and its recorded state, but for the properties that were edited. */
  amendObject(
    place: Place,
    before: AnyNode | undefined,
    after: AnyNode | undefined,
    object: unknown,
    name: string,
  ): boolean {
    const { world } = this.session;
    const [olds, news] = [propertiesOf(before), propertiesOf(after)];
    if (!olds || !news || !isObject(object) || this.session.quietly(() => !Object.isExtensible(object))) return false;
    const target = world.standIns.targetOf(object) ?? object;
    for (const key of olds.keys()) {
      if (news.has(key)) continue;
      world.override(object, key);
      this.session.amendments.note(object, key);
      world.standIns.markKnown(object, key);
      Reflect.deleteProperty(target, key);
    }
    for (const [key, node] of news) {
      const value: unknown = Reflect.getOwnPropertyDescriptor(target, key)?.value;
      if (olds.has(key) && !this.edits.differs(place, olds.get(key), node, { value })) continue;
      const path = `${name}.${key}`;
      if (this.amendObject(place, olds.get(key), node, value, path)) continue;
      this.override(
        object,
        key,
        this.tryEvaluate(() => this.evaluate(place, node), path),
      );
    }
    return true;
  }

  /** Applies the top level's `name.key = value` where that is new or edited, or where the value is fresh. */
  amend(place: Place, binding: Binding, value: unknown, fresh: boolean): void {
    const { module } = place;
    const { world, phantoms } = this.session;
    if (!isObject(value) || phantoms.has(value)) return;
    const imported = importOf(binding, module.outline);
    if (imported) this.imports.amend(module, imported, value);
    const isRecorded = world.idOf(value) !== undefined;
    if (
      imported ||
      (isRecorded && module.pairs?.same && !this.edits.hasImports(module)) ||
      (fresh && binding.kind === 'implicit')
    )
      return;
    const old = module.pairs?.bindingBefore(binding);
    const before = old && module.pairs && exportsOf(module.pairs.old).members.get(old);
    for (const [key, { path, node }] of exportsOf(module.outline).members.get(binding) ?? []) {
      const keys = path.slice(0, -1);
      const holder = this.session.quietly(() =>
        keys.reduce<unknown>((object, each) => (isObject(object) ? Reflect.get(object, each) : undefined), value),
      );
      const last = path[path.length - 1];
      if (!isObject(holder)) continue;
      const recorded: unknown = Reflect.getOwnPropertyDescriptor(
        world.standIns.targetOf(holder) ?? holder,
        last,
      )?.value;
      const then = before?.get(key)?.node;
      if (isRecorded && then && !this.edits.differs(place, then, node, { value: recorded })) continue;
      const name = `${binding.name}.${key}`;
      if (isRecorded && this.amendObject(place, then, node, recorded, name)) continue;
      this.override(
        holder,
        last,
        this.session.quietly(() => this.tryEvaluate(() => this.evaluate(place, node), name)),
      );
    }
  }
}

const isMutable = ({ declaration }: Binding): boolean =>
  declaration?.type !== 'VariableDeclarator' || Boolean(declaration.init);

/** The properties of an object literal that has nothing but plain keys. */
function propertiesOf(node: AnyNode | undefined): Map<string, AnyNode> | undefined {
  if (node?.type !== 'ObjectExpression') return undefined;
  const properties = new Map<string, AnyNode>();
  for (const property of node.properties) {
    const key = property.type === 'Property' ? staticKey(property) : undefined;
    if (key === undefined || property.type !== 'Property') return undefined;
    if (property.kind === 'init') properties.set(key, property.value);
  }
  return properties;
}
