import { types } from 'node:util';
import type { Unit } from '../../../instrument/syntax/model.js';
import type { ClassNode } from '../../../instrument/syntax/parse.js';
import { builtins, isObject } from '../../../recording/builtins.js';
import { isRef, tagOf, type Value } from '../../../recording/values.js';
import { attempt } from '../ending.js';
import type { Session } from '../session.js';
import { isAssigned, onlyReads, usesOfMember } from '../source/constancy.js';
import type { Compiled } from '../source/scripts.js';
import { trapProperty } from './changes.js';
import { type Member, membersOf } from './class-members.js';
import { itemsOf, putItem } from './contents.js';
import { type Callable, depthOf, type Place } from './functions.js';

type Access = [get: (object: object) => unknown, set: (object: object, value: unknown) => void];

interface OwnClass {
  place: Place;
  unit: Unit;
  members: Member[];
  /** The class, and what the code holds of it: a wrapper, where the recording answers for `new`. */
  type: Callable;
  value: object;
  keys: Map<number, PropertyKey>;
  accesses: Record<number, Access>;
  methods: Map<Unit, Callable>;
  editedParent: boolean;
  variant: { keptFields: number[]; hiddenMethods: number[] };
}

export interface Field {
  get(): unknown;
  set(value: unknown): void;
}

/** Makes own classes from their source, and instances of them without running their constructors. */
export class Classes {
  /** Set while an instance is made that only needs its private fields. It makes the object itself. */
  blank: (() => object) | undefined;
  /** By the class, its wrapper and its prototype. */
  private readonly known = new Map<unknown, OwnClass>();
  private readonly byPlace = new Map<string, OwnClass>();

  constructor(private readonly session: Session) {}

  has(object: unknown): boolean {
    return this.known.has(object);
  }

  hasEditedParent(object: object): boolean {
    return this.known.get(object)?.editedParent === true;
  }

  /** Static private fields are on the class, not on its wrapper. */
  unwrap(self: unknown): unknown {
    const own = typeof self === 'function' ? this.known.get(self) : undefined;
    return own?.members.some(({ node, key }) => node.static && key?.startsWith('#')) ? own.type : self;
  }

  classAt(place: Place, unit: Unit): object {
    return this.define(place, unit).value;
  }

  compiled(place: Place, unit: Unit): Compiled {
    return this.session.functions.compile(place, unit.node, this.define(place, unit).variant);
  }

  methodOf(place: Place, unit: Unit, wrapped = false): Callable {
    const own = this.define(place, unit.owner as Unit);
    const method = unit.kind === 'constructor' ? (own.value as Callable) : own.methods.get(unit);
    if (method) return wrapped ? method : this.session.functions.real(method);
    // A private method can be had only from an object that has it.
    const member = own.members.find(({ node }) => node === unit.member) as Member;
    const holder = member.node.static ? own.type : this.blankInstance(own.type.prototype, () => ({}));
    const read = (self: object): Callable => own.accesses[member.index][0](self) as Callable;
    if (unit.kind === 'method') return read(holder as object);
    return function (this: object, value: unknown) {
      return unit.kind === 'get' ? read(this) : own.accesses[member.index][1](this, value);
    };
  }

  private define(place: Place, unit: Unit): OwnClass {
    const { functions, world } = this.session;
    const { module } = place;
    const key = `${module.outline.source.file},${module.index},${unit.index}@${place.scopes.slice(-depthOf(unit))}`;
    const defined = this.byPlace.get(key);
    if (defined) return defined;
    const id = functions.thingFor(place, unit);
    const members = membersOf(module, unit);
    const unitOf = ({ node }: Member): Unit | undefined =>
      node.type === 'MethodDefinition' ? module.outline.unitOf.get(node.value) : undefined;
    const thingOf = (member: Member): number | undefined => {
      const method = unitOf(member);
      return method && functions.thingFor(place, method);
    };
    const hidden = members.filter((member) => member.key?.startsWith('#') && functions.isImpersonated(thingOf(member)));
    const kept = members.filter(({ fromSource }) => fromSource);
    const variant = { keptFields: kept.map(({ index }) => index), hiddenMethods: hidden.map(({ index }) => index) };
    const before = module.pairs?.unitBefore(unit)?.node as ClassNode | undefined;
    const editedParent =
      !before || module.pairs?.differs(before.superClass, (unit.node as ClassNode).superClass, () => false) === true;
    const own = {
      place,
      unit,
      members,
      variant,
      editedParent,
      keys: new Map(),
      accesses: {},
      methods: new Map(),
    } as OwnClass;
    const postponed = new Map<number, () => unknown>();
    const context = {
      parent: (evaluate: () => unknown): unknown => {
        const recorded = id === undefined || editedParent ? undefined : world.thing(id).proto;
        const parent =
          recorded === undefined
            ? this.session.variables.declarations.tryEvaluate(evaluate, 'its parent class')
            : world.value(recorded);
        return this.extendable(parent);
      },
      key: (index: number, evaluate?: () => unknown): PropertyKey => {
        const ending = attempt(
          () => evaluate && this.session.declare(() => Reflect.ownKeys({ [evaluate() as string]: 0 })[0]),
        );
        own.keys.set(index, evaluate && !ending.threw ? (ending.value as PropertyKey) : Symbol());
        return own.keys.get(index) as PropertyKey;
      },
      method: (index: number): unknown =>
        own.methods.get(unitOf(members.find((each) => each.index === index) as Member) as Unit),
      postpone: (index: number, evaluate: () => unknown): void => void postponed.set(index, evaluate),
      privates: (accesses: OwnClass['accesses']): void => void Object.assign(own.accesses, accesses),
    };
    own.type = this.session.quietly(() => functions.evaluate(place, unit.node, context, variant)) as Callable;
    own.value = functions.isImpersonated(id) ? functions.wrap(id, own.type) : own.type;
    // A class may have its name from its variable, or from a compiler's helper.
    const renamed = id === undefined || before?.id?.name !== unit.node.id?.name;
    const name = renamed ? (unit.node.id?.name ?? unit.names.at(-1)) : world.thing(id).type;
    if (!members.some((member) => member.key === 'name' && member.node.static))
      Reflect.defineProperty(own.type, 'name', { value: name ?? '' });
    Reflect.defineProperty(own.type.prototype, 'constructor', { value: own.value });
    this.byPlace.set(key, own);
    for (const each of [own.type, own.value, own.type.prototype]) this.known.set(each, own);
    for (const member of members) {
      const method = unitOf(member);
      if (method) this.setUpMethod(own, member, method, thingOf(member));
      const evaluate = postponed.get(member.index);
      if (evaluate) this.setUpStatic(own, member, evaluate, id);
    }
    // Its recorded statics, and what was added to its prototype, belong to it however it was reached.
    this.session.recording.body.things.forEach((thing, at) => {
      if (id !== undefined && (at === id || thing.owner === id)) world.later(() => world.value(['ref', at]));
    });
    return own;
  }

  /** A class cannot extend what has no `prototype`, and the recording may not have read that. */
  private extendable(parent: unknown): unknown {
    const { standIns } = this.session.world;
    if (!isObject(parent) || this.known.has(parent) || builtins.has(parent) || !types.isProxy(parent)) return parent;
    const shell = standIns.targetOf(parent);
    if (shell && Object.hasOwn(shell, 'prototype')) return parent;
    const prototype = standIns.partial(undefined, {});
    return new Proxy(parent, {
      get: (_, key, receiver) => (key === 'prototype' ? prototype : Reflect.get(parent, key, receiver)),
    });
  }

  private setUpMethod(own: OwnClass, { node, index, key }: Member, unit: Unit, id: number | undefined): void {
    const { functions } = this.session;
    const holder: object = node.static ? own.type : own.type.prototype;
    const name = own.keys.get(index) ?? key ?? '';
    const role = unit.kind === 'get' || unit.kind === 'set' ? unit.kind : 'value';
    const method: Callable | undefined =
      unit.kind === 'constructor' ? undefined : Reflect.getOwnPropertyDescriptor(holder, name)?.[role];
    if (!method) return;
    const used = functions.isImpersonated(id) ? functions.wrap(id, method) : method;
    own.methods.set(unit, used);
    if (own.variant.hiddenMethods.includes(index)) Reflect.deleteProperty(holder, name);
    else if (used !== method) Reflect.defineProperty(holder, name, { [role]: used });
  }

  /** A static field holds its recorded value. Without one, its initializer counts where the field is a constant. */
  private setUpStatic(own: OwnClass, member: Member, evaluate: () => unknown, id: number | undefined): void {
    const { world, variables, phantoms } = this.session;
    const { outline } = own.place.module;
    const key = own.keys.get(member.index) ?? member.key ?? '';
    const name = `${own.unit.names[0] ?? 'a class'}.${String(key)}`;
    const initial = (): unknown => {
      const uses = usesOfMember(String(key), outline);
      if (!member.fromSource && uses.some((use) => isAssigned(use, outline)))
        return phantoms.make(name, false, undefined, member.knownAs !== undefined);
      const isConstant = member.fromSource || uses.every((use) => onlyReads(use, outline));
      return variables.declarations.tryEvaluate(evaluate, name, isConstant);
    };
    if (member.fromSource) world.override(own.value, member.recordedAs ?? key);
    if (member.knownAs === undefined) {
      let value: { known: unknown } | undefined;
      trapProperty(own.type, key, () => {
        value ??= this.session.busy ? undefined : { known: initial() };
        return value?.known;
      });
    } else if (
      member.fromSource ||
      id === undefined ||
      !world.thing(id).privates?.some(([each]) => each === member.recordedAs)
    ) {
      world.later(() => own.accesses[member.index][1](own.type, initial()));
    }
  }

  /** Whether a recorded property of a class or its prototype is only what the class's own text defines. */
  comesFromSource(object: object, key: PropertyKey, value: Value): boolean {
    const own = this.known.get(object);
    if (!own) return false;
    const isClass = typeof object === 'function';
    if (tagOf(value) === 'unknown') return Object.hasOwn(object, key);
    if (tagOf(value) === 'absent' || key === (isClass ? 'prototype' : 'constructor')) return true;
    if (isClass && (key === 'name' || key === 'length') && !isRef(value))
      return !own.members.some((member) => member.key === key && member.node.static);
    const { module } = own.place;
    const parts = Array.isArray(value) && value[0] === 'accessor' ? [value[1], value[2]].filter(isRef) : [value];
    return parts.every((part) => {
      const code = isRef(part) ? this.session.world.thing(part[1]).code : undefined;
      const old = code && code.module === module.index ? module.pairs?.old.units[code.index] : undefined;
      const isMember = old?.owner !== undefined && old.owner === module.pairs?.unitBefore(own.unit);
      return isMember && !old.member?.computed && old.names.at(-1) === key;
    });
  }

  /** The own classes whose private fields an object may have. */
  private classesOf(object: object): OwnClass[] {
    const found: OwnClass[] = [];
    const { standIns } = this.session.world;
    const above = (link: object): object | null => {
      const plain = standIns.targetOf(link) ?? link;
      return types.isProxy(plain) ? null : Object.getPrototypeOf(plain);
    };
    for (
      let link = typeof object === 'function' ? object : above(object);
      link;
      link = typeof object === 'function' ? null : above(link)
    ) {
      const own = this.known.get(link);
      if (own) found.push(own);
    }
    return found;
  }

  /** A private field, by the recording's name for it or by today's. */
  fieldOf(object: object, key: string, today = false): Field | undefined {
    const name = key.replace(/'+$/, '');
    let earlier = key.length - name.length;
    for (const own of this.classesOf(object)) {
      const member = own.members.find((each) => (today ? each.knownAs : each.recordedAs) === name);
      if (!member || earlier-- > 0 || (!today && (member.fromSource || member.node.type !== 'PropertyDefinition')))
        continue;
      const [get, set] = own.accesses[member.index];
      const holder = typeof object === 'function' ? own.type : object;
      if (today || !attempt(() => get(holder)).threw)
        return { get: () => get(holder), set: (value) => set(holder, value) };
    }
    return undefined;
  }

  fieldsOf(object: object): [key: string, value: unknown][] {
    const keys = this.classesOf(object).flatMap(({ members }) => members.flatMap(({ recordedAs }) => recordedAs ?? []));
    return keys.flatMap((key): [string, unknown][] => {
      const field = this.fieldOf(object, key);
      return field ? [[key, field.get()]] : [];
    });
  }

  /** Where an instance is being made blank, and its base is no class of ours: the object to build on. */
  blankBase(real?: () => unknown): object | undefined {
    return this.blank && !(real && this.known.has(attempt(real).value)) ? this.blank() : undefined;
  }

  /** Gives undefined where an object with this prototype needs nothing from its class. */
  blankInstance(prototype: object, shell: () => object): object | undefined {
    const owners = this.classesOf(Object.create(prototype));
    const fields = owners.flatMap((own) =>
      own.members.filter(({ node }) => !node.static).map((member) => ({ own, ...member })),
    );
    if (!fields.some(({ knownAs, fromSource }) => knownAs || fromSource)) return undefined;
    const outer = this.blank;
    this.blank = shell;
    const made = attempt(() => Reflect.construct(owners[0].type, BLANK_ARGUMENTS));
    this.blank = outer;
    if (made.threw) return undefined;
    const instance = made.value as object;
    const { world, phantoms } = this.session;
    const target = world.standIns.targetOf(instance) ?? instance;
    for (const { key, fromSource, knownAs } of fields) if (fromSource && !knownAs) world.override(instance, key);
    for (const key of Reflect.ownKeys(target))
      if (!world.isOverridden(instance, key)) Reflect.deleteProperty(target, key);
    for (const [key] of itemsOf(target)) putItem(target, key, undefined);
    for (const { own, index, key, node, recordedAs, fromSource } of fields) {
      if (!recordedAs || fromSource || node.type !== 'PropertyDefinition') continue;
      own.accesses[index][1](instance, phantoms.make(`the private field ${key}`, false, undefined, true));
    }
    return instance;
  }
}

/** Fits any parameter pattern, and is never undefined, so that no default runs. */
const anything: object = new Proxy(
  {},
  {
    get(_, key) {
      if (key === Symbol.toPrimitive) return () => '';
      return key === Symbol.iterator ? () => BLANK_ARGUMENTS.values() : anything;
    },
  },
);

export const BLANK_ARGUMENTS: object[] = new Array(24).fill(anything);
