// Puts recorded state into objects: their first state, and what the outside changed later.
import { isObject } from '../../../recording/builtins.js';
import type { ChangeEvent, ShareEvent } from '../../../recording/events.js';
import type { Part, Slot, State, Thing } from '../../../recording/things.js';
import { isRef, tagOf, type Value } from '../../../recording/values.js';
import { Comparison } from '../compare.js';
import type { Session } from '../session.js';
import { flagsOf, itemOf, itemsOf, putItem, setData } from './contents.js';

type Reader = (value: Value, use: (known: unknown) => void) => void;

/** A property whose value was not recorded, on an object that is no Proxy. */
export function trapProperty(object: object, key: PropertyKey, read: () => unknown, enumerable = true): void {
  const set = (value: unknown): boolean =>
    Reflect.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
  traps.add(read);
  Reflect.defineProperty(object, key, { get: read, set, enumerable, configurable: true });
}

export const traps = new WeakSet<object>();

function putProperty(
  session: Session,
  object: object,
  key: PropertyKey,
  [, value, attributes]: Slot,
  read: Reader,
): void {
  const { standIns } = session.world;
  const target = standIns.targetOf(object) ?? object;
  const flags = flagsOf(attributes);
  if (Array.isArray(value) && value[0] === 'absent') {
    Reflect.deleteProperty(target, key);
    standIns.markKnown(object, key);
  } else if (tagOf(value) === 'unknown') {
    const name = `${session.world.nameOf(session.world.idOf(object) ?? 0)}.${String(key)}`;
    trapProperty(
      target,
      key,
      () => (session.busy && !session.looking ? undefined : session.phantoms.make(name, false)),
      flags.enumerable,
    );
  } else if (Array.isArray(value) && value[0] === 'accessor') {
    const { enumerable, configurable } = flags;
    read(value[1], (get) =>
      read(value[2], (set) =>
        Reflect.defineProperty(target, key, { get, set, enumerable, configurable } as PropertyDescriptor),
      ),
    );
  } else {
    let known = false;
    read(value, (actual) => {
      known = true;
      Reflect.defineProperty(target, key, { value: actual, ...flags });
    });
    // It keeps its place among the keys until the code has made its value.
    if (!known) Reflect.defineProperty(target, key, { value: undefined, ...flags, writable: true, configurable: true });
  }
}

function put(session: Session, object: object, part: Part, slot: Slot, read: Reader): void {
  const { world, functions } = session;
  const [recordedKey, value] = slot;
  read(recordedKey, (key) => {
    if (world.isOverridden(object, key)) return;
    if (part === 'props') {
      if (!functions.classes.comesFromSource(object, key as PropertyKey, value))
        putProperty(session, object, key as PropertyKey, slot, read);
    } else if (part === 'privates')
      read(value, (actual) => functions.classes.fieldOf(object, String(key))?.set(actual));
    else if (tagOf(value) === 'absent') {
      putItem(object, key, undefined);
      world.collections.markKnown(object, key);
    } else read(value, (actual) => putItem(object, key, { value: actual }));
  });
}

function clear(object: object, { whole, wholeItems }: State): void {
  if (whole && typeof object !== 'function' && !ArrayBuffer.isView(object)) {
    for (const key of Reflect.ownKeys(object)) if (key !== 'stack') Reflect.deleteProperty(object, key);
  }
  if (wholeItems) for (const [key] of itemsOf(object)) putItem(object, key, undefined);
}

/** Gives an object a recorded state. A model gets models of what the recorded code made. */
export function fill(
  session: Session,
  id: number,
  object: object,
  state: State | Thing,
  isFirst: boolean,
  isModel = false,
): void {
  const { world, functions } = session;
  const read: Reader = isModel
    ? (value, use) => use(world.expected(value))
    : (value, use) => world.whenKnown(value, use);
  const target = world.standIns.targetOf(object) ?? object;
  const thing = world.thing(id);
  const fromSource = !isModel && functions.classes.has(object);
  if (!isFirst && !fromSource) clear(target, state);
  if (isFirst && thing.proto !== undefined && thing.kind !== 'builtin' && !functions.classes.hasEditedParent(object)) {
    read(thing.proto, (proto) => (isObject(proto) || proto === null) && Reflect.setPrototypeOf(target, proto));
  }
  if (isFirst && thing.kind === 'error') {
    const stack = thing.stack ?? undefined;
    if (stack !== undefined || isModel)
      Reflect.defineProperty(target, 'stack', { value: stack, writable: true, configurable: true });
  }
  setData(target, state);
  // An array's length goes last, in case it is read-only.
  const props =
    thing.kind === 'array'
      ? [...(state.props ?? [])].sort((a, b) => +(a[0] === 'length') - +(b[0] === 'length'))
      : state.props;
  for (const slot of props ?? []) put(session, object, 'props', slot, read);
  for (const slot of state.items ?? []) put(session, object, 'items', slot, read);
  if (!isModel) for (const slot of state.privates ?? []) put(session, object, 'privates', slot, read);
  if (state.size !== undefined) world.collections.setSize(object, state.size);
  if (state.lock && state.whole && !fromSource && !isModel) Reflect.preventExtensions(target);
}

export function applyChange(session: Session, { thing, part, key, value, attributes, state }: ChangeEvent): void {
  const { world, variables } = session;
  if (world.thing(thing).kind === 'scope') {
    if (value !== undefined) variables.change(thing, String(key), value);
    return;
  }
  world.whenKnown(['ref', thing], (object) => {
    if (!isObject(object)) return;
    if (state) fill(session, thing, object, state, false);
    else if (part && key !== undefined && value !== undefined) {
      put(session, object, part, [key, value, attributes], (each, use) => world.whenKnown(each, use));
    }
  });
}

/** What is in a slot now, without running a getter. Gives undefined where there is nothing. */
export function slotIn(session: Session, object: object, part: Part, key: unknown): { value: unknown } | undefined {
  if (part === 'items') return itemOf(object, key);
  if (part === 'privates') {
    const field = session.functions.classes.fieldOf(object, String(key));
    return field && { value: field.get() };
  }
  const descriptor = Reflect.getOwnPropertyDescriptor(
    session.world.standIns.targetOf(object) ?? object,
    key as PropertyKey,
  );
  return descriptor && { value: descriptor.get ?? descriptor.set ?? descriptor.value };
}

/** Gives whether this run has stored its like in the same place. */
export function bindShared(session: Session, { thing, part, key, value }: ShareEvent): boolean {
  const { world, variables } = session;
  const isScope = world.thing(thing).kind === 'scope';
  const object = world.objects.get(thing);
  if (!isScope && !isObject(object)) return false;
  const keyThing = isRef(key) ? world.thing(key[1]) : undefined;
  const isNewKey = keyThing?.inside && isRef(key) && !world.isBound(keyThing.of ?? key[1]);
  if (isNewKey && isObject(object)) {
    const keys = part === 'items' ? itemsOf(object).map(([each]) => each) : Object.getOwnPropertySymbols(object);
    const matches = (candidate: unknown): boolean => {
      const comparison = new Comparison(session);
      const same = world.idOf(candidate) === undefined && comparison.differs(key, candidate) === undefined;
      if (same) comparison.accept();
      return same;
    };
    if (!keys.some(matches)) return false;
  }
  const slot = isScope ? variables.peek(thing, String(key)) : slotIn(session, object as object, part, world.value(key));
  const expected = Array.isArray(value) && value[0] === 'accessor' ? (isRef(value[1]) ? value[1] : value[2]) : value;
  if (!slot || (isRef(expected) && !isObject(slot.value))) return false;
  const comparison = new Comparison(session);
  const differs = comparison.differs(expected, slot.value) !== undefined;
  // The old value may still be there.
  if (differs && world.idOf(slot.value) !== undefined) return false;
  comparison.accept();
  return true;
}
