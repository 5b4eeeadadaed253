import { inspect, types } from 'node:util';
import { type Builtin, builtinNamed, isObject } from '../../../recording/builtins.js';
import type { Thing } from '../../../recording/things.js';
import { decodePrimitive, isRef, tagOf, type Value } from '../../../recording/values.js';
import { step } from '../../likeness.js';
import { installed } from '../realm.js';
import type { Session } from '../session.js';
import { fill } from './changes.js';
import { PartialCollections } from './collections.js';
import { amendFields } from './constructors.js';
import { COLLECTIONS, shellOf } from './contents.js';
import { Slots } from './slots.js';
import { StandIns } from './stand-ins.js';

/** The recording's things, made real as the replay comes to them. */
export class World {
  readonly standIns: StandIns;
  readonly collections: PartialCollections;
  readonly slots: Slots;
  /** By thing. For what the recorded code made: what this run made in its place. */
  readonly objects = new Map<number, unknown>();
  /** The slots that were taken from edited source, which the recording has no say in. */
  private readonly overridden = new Map<unknown, Set<unknown>>();
  private readonly ids = new Map<unknown, number>();
  /** Throwaway objects that show what the recorded code had, for comparing: by thing, and back. */
  private readonly models = new Map<number, unknown>();
  private readonly modelled = new Map<unknown, number>();
  /** Own functions from outside that this run replaced with closures of its own. */
  private readonly replaced = new Map<number, unknown>();
  private readonly waiting = new Map<number, (() => void)[]>();
  private readonly builtinThings = new Map<Builtin | undefined, number>();
  private readonly queue: (() => void)[] = [];
  private constructed: Set<number> | undefined;
  private holders: Map<number, [holder: number, key: string]> | undefined;
  private depth = 0;

  constructor(private readonly session: Session) {
    this.standIns = new StandIns(session);
    this.collections = new PartialCollections(session);
    this.slots = new Slots(session.recording.body);
  }

  thing(id: number): Thing {
    return this.session.recording.body.things[id];
  }

  /** Puts back what the app had added to builtins. Call it once the realm is the replay's. */
  prepare(): void {
    this.session.recording.body.things.forEach((thing, id) => {
      if (thing.kind !== 'builtin') return;
      this.builtinThings.set(builtinNamed(thing.name ?? ''), id);
      if (thing.props) this.value(['ref', id]);
    });
  }

  builtinThing(builtin: Builtin): number | undefined {
    return this.builtinThings.get(builtin);
  }

  idOf(object: unknown): number | undefined {
    return this.ids.get(object);
  }

  /** The thing that a recorded value is, or is a picture of. */
  idIn(value: Value | undefined): number | undefined {
    return isRef(value) ? (this.thing(value[1]).of ?? value[1]) : undefined;
  }

  /** Makes things without recursing: each is made empty, and filled in once the outermost is made. */
  later(work: () => void): void {
    this.queue.push(work);
    if (this.depth === 0) this.making(() => {});
  }

  private making<T>(work: () => T): T {
    this.depth++;
    try {
      return this.session.quietly(() => {
        const made = work();
        if (this.depth === 1) for (let i = 0; i < this.queue.length; i++) this.queue[i]();
        return made;
      });
    } finally {
      if (--this.depth === 0) this.queue.length = 0;
    }
  }

  /** What the replayed code gets for a recorded value. */
  value(value: Value, name = 'a value'): unknown {
    if (!isRef(value))
      return tagOf(value) === 'unknown' ? this.session.phantoms.make(name, false) : decodePrimitive(value);
    const id = this.thing(value[1]).of ?? value[1];
    if (this.objects.has(id)) return this.objects.get(id);
    if (this.thing(id).inside) return this.session.phantoms.make('an object that the recorded call made', false);
    return this.making(() => this.make(id));
  }

  /** What to call for a recorded callback. */
  callee(id: number): unknown {
    return this.replaced.get(id) ?? this.value(['ref', id]);
  }

  /** Calls back with a value, once this run has made it if the recorded code did. */
  whenKnown(value: Value, use: (known: unknown) => void): void {
    const id = this.idIn(value);
    if (id === undefined || !this.thing(id).inside || this.isBound(id)) use(this.value(value));
    else this.waiting.set(id, [...(this.waiting.get(id) ?? []), () => use(this.objects.get(id))]);
  }

  isBound(id: number): boolean {
    return this.objects.has(id);
  }

  bind(id: number, actual: unknown): void {
    if (!this.thing(id).inside) this.replaced.set(id, actual);
    else if (this.objects.get(id) !== actual) {
      this.objects.set(id, actual);
      if (!this.ids.has(actual)) this.ids.set(actual, id);
      for (const use of this.waiting.get(id) ?? []) use();
      this.waiting.delete(id);
      this.session.timeline.deliveries.bound(id, actual);
    }
  }

  remember<T>(id: number, object: T): T {
    this.objects.set(id, object);
    if (!this.ids.has(object)) this.ids.set(object, id);
    return object;
  }

  private make(id: number): unknown {
    const thing = this.thing(id);
    const { functions, timeline, phantoms } = this.session;
    if (thing.kind === 'symbol') return this.remember(id, symbolFor(thing));
    const revived = this.session.direct?.revive(id);
    if (revived) return this.remember(id, revived);
    let object: object | undefined;
    if (thing.kind === 'builtin') {
      const builtin = builtinNamed(thing.name ?? '');
      if (!builtin) return phantoms.make(`${thing.name}, which this Node or package does not have`, false);
      object = installed(builtin);
    } else if (thing.kind === 'promise') object = timeline.deliveries.promiseFor(id);
    else if (thing.kind === 'opaque') return this.remember(id, this.standIns.opaque(id));
    else if (thing.code || thing.owner !== undefined) object = functions.make(id);
    if (this.objects.has(id)) return this.objects.get(id);
    const made = this.remember(id, object ?? this.makeData(id));
    this.later(() => fill(this.session, id, made, thing, true));
    if (thing.proto !== undefined && !this.session.direct) this.later(() => amendFields(this.session, id, made));
    return made;
  }

  private makeData(id: number): object {
    const thing = this.thing(id);
    const isCollection = thing.kind in COLLECTIONS;
    const shell = (): object => {
      const empty = thing.kind === 'function' ? this.standIns.functionShell() : shellOf(thing);
      if (thing.whole || isCollection) return empty;
      return this.standIns.partial(id, empty);
    };
    const proto = thing.proto === undefined || !isRef(thing.proto) ? undefined : this.thing(thing.proto[1]);
    const own =
      proto && !proto.inside && thing.kind !== 'prototype' && !this.isUnderConstruction(id)
        ? this.value(thing.proto as Value)
        : undefined;
    const object = (isObject(own) && this.session.functions.classes.blankInstance(own, shell)) || shell();
    if (isCollection && !thing.wholeItems) this.collections.add(object, id);
    return object;
  }

  /** An outside parent class made it, and own constructors are about to add their fields. */
  private isUnderConstruction(id: number): boolean {
    const { events } = this.session.recording.body;
    this.constructed ??= new Set(
      events.flatMap((event) => {
        const call = event.type === 'return' ? events[event.call] : undefined;
        const isSuper = call?.type === 'call' && call.op === 'new' && `${call.target}` !== `${call.self}`;
        return isSuper && event.type === 'return' && isRef(event.value) ? event.value[1] : [];
      }),
    );
    return this.constructed.has(id);
  }

  /** Whether the code may hold a Proxy in place of an object. */
  get hasStandIns(): boolean {
    const isOne = (object: unknown): boolean => typeof object === 'object' && types.isProxy(object);
    return this.session.assumptions.listed.length > 0 || [...this.objects.values()].some(isOne);
  }

  /** Known by identity alone: a handle, or something of which only part was recorded. */
  isLive(object: object): boolean {
    const id = this.ids.get(object);
    if (id === undefined || this.thing(id).inside) return false;
    const { handle, whole, kind, wholeItems, encoded } = this.thing(id);
    if (encoded && this.session.direct) return false;
    return handle === true || !whole || (kind in COLLECTIONS && !wholeItems);
  }

  /** What the recorded code had, to compare with or to show. */
  expected(value: Value): unknown {
    if (!isRef(value))
      return Array.isArray(value) && /^(unknown|absent)$/.test(value[0]) ? undefined : decodePrimitive(value);
    const id = value[1];
    const thing = this.thing(id);
    if (thing.of === undefined && (!thing.inside || this.isBound(id))) return this.value(value);
    if (this.models.has(id)) return this.models.get(id);
    const { direct, recording } = this.session;
    const original = this.thing(thing.of ?? id);
    const last = direct?.lastOf(original);
    if (last) return last;
    if (original.encoded && recording.body.root.unobserved) {
      this.session.report('unrecorded', `Only verify from seam-agent/api can compare a ${original.encoded.type}.`);
    }
    return this.making(() => {
      const model = modelOf(thing);
      this.models.set(id, model);
      this.modelled.set(model, id);
      if (isObject(model) && thing.kind !== 'function')
        this.later(() => fill(this.session, id, model, thing, true, true));
      return model;
    });
  }

  /** The name of an object's class. */
  typeOf(object: object): string | undefined {
    const id = this.modelled.get(object);
    const name: unknown = id === undefined ? Object.getPrototypeOf(object)?.constructor?.name : this.thing(id).type;
    return typeof name === 'string' ? name : this.thing(this.ids.get(object) ?? -1)?.type;
  }

  /** For a model of something that the recorded code made: that thing. */
  madeBy(model: unknown): number | undefined {
    const id = this.modelled.get(model);
    const thing = id === undefined ? undefined : this.thing(id);
    return thing?.inside ? (thing.of ?? id) : undefined;
  }

  /** For a model of something from outside: that object. */
  pictured(model: unknown): unknown {
    const id = this.modelled.get(model);
    return id === undefined || this.thing(id).inside ? undefined : this.value(['ref', id]);
  }

  privatesOf(expected: object): [key: string, value: unknown][] {
    const id = this.modelled.get(expected);
    if (id === undefined) return this.session.functions.classes.fieldsOf(expected);
    return (this.thing(id).privates ?? []).map(([key, value]) => [String(key), this.expected(value)]);
  }

  override(object: unknown, key: unknown): void {
    this.overridden.set(object, (this.overridden.get(object) ?? new Set()).add(key));
  }

  isOverridden(object: unknown, key: unknown): boolean {
    return this.overridden.get(object)?.has(key) === true;
  }

  /** Plain data has no name of its own, and is named by where it was first found. */
  private pathTo(id: number): string | undefined {
    if (!this.holders) {
      this.holders = new Map();
      for (const [holder, { props = [], privates = [], of }] of this.session.recording.body.things.entries()) {
        for (const [key, value] of of === undefined ? [...props, ...privates] : []) {
          const isFirst = isRef(value) && value[1] > holder && !this.holders.has(value[1]);
          if (isFirst && typeof key === 'string') this.holders.set(value[1], [holder, key.replace(/^.*#/, '#')]);
        }
      }
    }
    let path = '';
    for (let link = this.holders.get(id), left = 8; link && left > 0; link = this.holders.get(link[0]), left--) {
      path = step('', link[1]) + path;
      const { name } = this.thing(link[0]);
      if (name !== undefined) return name + path;
    }
    return undefined;
  }

  /** How to name a thing in a report. */
  nameOf(id: number): string {
    const { name, type, kind } = this.thing(id);
    return name ?? this.pathTo(id) ?? (type ? `the ${type}` : `an ${kind === 'array' ? kind : 'object'}`);
  }
}

function symbolFor({ data }: Thing): symbol {
  return Symbol(data === undefined ? undefined : String(decodePrimitive(data)));
}

function modelOf(thing: Thing): unknown {
  if (thing.kind === 'symbol') return symbolFor(thing);
  if (thing.kind === 'promise') return new Promise(() => {});
  if (thing.kind === 'opaque') return { [inspect.custom]: () => '[Proxy]' };
  if (thing.kind === 'function') return Object.defineProperty(() => {}, 'name', { value: thing.type ?? '' });
  return shellOf(thing);
}
