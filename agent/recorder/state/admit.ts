// Values coming in. Whatever is not tracked counts as made by the recorded code, so all else must pass here.
import { types } from 'node:util';
import { builtins, isObject } from '../../../recording/builtins.js';
import { encodePrimitive } from '../../../recording/values.js';
import { constructorOf, identify, nativeToString } from '../modules.js';
import { watchForeign } from '../promises.js';
import { AMPLE } from './budget.js';
import { bytesOf, descriptorOf, kindOf, ownKeysOf, propsOf, shadowOf, sizeOf } from './contents.js';
import { type Entry, Shadow } from './entry.js';
import { type Log, SLOT_BYTES, weightOf } from './log.js';
import { privatesOf } from './privates.js';
import { Accessor, attributesOf, MISSING, type Slots, UNREAD } from './slots.js';
import { seeAll, seeProperty } from './sync.js';

const BYTES_PER_SLOT = 64;
const REST_BYTES = 150_000;

/** Listing the keys of these took long once, and need not again. */
const huge = new WeakSet<object>();
const environment = process.env;

const STATEFUL = ['Iterator', 'Generator', 'Intl', 'WeakRef', 'Finalization', 'Promise'];

type Lineage = 'plain' | 'own' | 'mixed' | 'outside';
const lineages = new WeakMap<object, Lineage>();

function hasPrivateFields(proto: object): boolean {
  const type = constructorOf(proto);
  return type !== undefined && Reflect.apply(nativeToString, type, []).includes('this.#');
}

/** Whose classes an object with this prototype is an instance of. `mixed` is an own class over an outside one. */
export function lineageOf(proto: object | null): Lineage {
  if (proto === null || proto === Object.prototype) return 'plain';
  let lineage = lineages.get(proto);
  if (!lineage) {
    const builtin = builtins.get(proto);
    // What a live package keeps in private fields cannot be copied.
    if (builtin?.live) lineage = hasPrivateFields(proto) ? 'outside' : lineageOf(Object.getPrototypeOf(proto));
    else if (builtin) lineage = STATEFUL.some((word) => builtin.name.includes(word)) ? 'outside' : 'plain';
    else if (types.isProxy(proto)) lineage = 'outside';
    else {
      const owner = constructorOf(proto);
      const above = lineageOf(Object.getPrototypeOf(proto));
      if (!owner) lineage = above;
      else if (!identify(owner)) lineage = 'outside';
      else lineage = above === 'plain' || above === 'own' ? 'own' : 'mixed';
    }
    lineages.set(proto, lineage);
  }
  return lineage;
}

export function isUniqueSymbol(value: unknown): value is symbol {
  return typeof value === 'symbol' && value !== MISSING && value !== UNREAD && encodePrimitive(value) === undefined;
}

/** Starts to track one value, and copies nothing. Gives the entry if it is new. */
export function track(log: Log, value: unknown, from?: Entry, key?: unknown): Entry | undefined {
  if (!isObject(value)) {
    if (isUniqueSymbol(value) && !log.entries.has(value)) log.add(value as never, 'symbol', false, from, key);
    return undefined;
  }
  if (log.entries.has(value) || builtins.has(value)) return undefined;
  if (Accessor.is(value)) {
    track(log, value.get, from, key);
    track(log, value.set, from, key);
    return undefined;
  }
  const entry = log.add(value, kindOf(value), false, from, key);
  entry.lazy = from?.lazy ?? false;
  if (entry.kind === 'opaque') return entry;
  entry.proto = Object.getPrototypeOf(value);
  if (!Object.isExtensible(value)) entry.first.closed = true;
  if (entry.proto !== Object.prototype && entry.proto !== Array.prototype) {
    const lineage = entry.kind === 'object' ? lineageOf(entry.proto) : 'plain';
    entry.handle = lineage === 'outside' || lineage === 'mixed' || value === environment || value === globalThis;
    track(log, entry.proto);
    if (entry.kind === 'promise') watchForeign(log, entry);
  }
  return entry;
}

/** Where no code is observed, a class is known by the names of its members. Its values, `name` among them, are kept. */
export function seeClass(log: Log, proto: object | null): void {
  track(log, proto, undefined, 'prototype');
  for (let entry = log.entries.get(proto); entry?.kind === 'object' && !entry.first.props?.whole; ) {
    const { object, first } = entry;
    const props = first.part('props');
    for (const key of Reflect.ownKeys(object)) {
      const descriptor = descriptorOf(object, key);
      const isKept = descriptor?.writable !== undefined && !isObject(descriptor.value);
      props.set(key, isKept ? descriptor.value : UNREAD, attributesOf(descriptor));
    }
    props.whole = true;
    entry = log.entries.get(entry.proto);
  }
}

function slotsWeight(slots: Slots | undefined): number {
  if (!slots) return 0;
  const { keys, values } = slots;
  let bytes = SLOT_BYTES * keys.length;
  for (let i = 0; i < keys.length; i++) bytes += weightOf(keys[i]) + weightOf(values[i]);
  return bytes;
}

export function shadowWeight({ props, items, privates, data }: Shadow): number {
  const bytes = data !== undefined && data instanceof Uint8Array ? data.length : 0;
  return bytes + slotsWeight(props) + slotsWeight(items) + slotsWeight(privates);
}

type Visit = (value: unknown, key: unknown) => void;

const hasIdentity = (value: unknown): boolean => isObject(value) || isUniqueSymbol(value);

function visitSlots({ keys, values }: Slots, visit: Visit): void {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const value = values[i];
    if (typeof key !== 'string' && hasIdentity(key)) visit(key, undefined);
    if (typeof value !== 'string' && typeof value !== 'number' && hasIdentity(value)) visit(value, key);
  }
}

/** Calls `visit` for each key or value in a shadow that has an identity. */
export function eachReference({ props, items, privates }: Shadow, visit: Visit): void {
  if (props) visitSlots(props, visit);
  if (items) visitSlots(items, visit);
  if (privates) visitSlots(privates, visit);
}

/** How many slots an object has, where that is known without listing them. */
export function knownSize({ object, kind }: Entry): number {
  if (kind === 'array') return (object as unknown[]).length;
  if (kind === 'bytes') return bytesOf(object).length / BYTES_PER_SLOT;
  if (kind === 'object') return huge.has(object) ? Number.POSITIVE_INFINITY : 0;
  return sizeOf(object, kind) ?? 0;
}

/** A package's exports, such as `fs`, would be copied for every call and tell the reader nothing. */
function isModule(object: object, kind: string, keys: PropertyKey[]): boolean {
  if (kind !== 'object' || keys.length <= 16) return false;
  const samples = [keys[0], keys[keys.length >> 1], keys[keys.length >> 2]].map(
    (key): unknown => descriptorOf(object, key)?.value,
  );
  return samples.filter((value) => typeof value === 'function' && !identify(value)).length >= 2;
}

export const isPublic = (key: PropertyKey): boolean => typeof key === 'string' && key[0] !== '_';

/** An entry's keys, if it is worth copying ahead of any read. */
function keysToCopy(entry: Entry, budget: number, direct: boolean): PropertyKey[] | undefined {
  const { object, kind } = entry;
  if (entry.lazy || kind === 'function' || kind === 'opaque' || knownSize(entry) > budget) return undefined;
  if (object === environment || object === globalThis || object === process) return undefined;
  if (entry.proto === null && types.isModuleNamespaceObject(object)) return undefined;
  if (entry.handle && !direct && lineageOf(entry.proto) !== 'mixed') return undefined;
  const keys = ownKeysOf(object, kind);
  if (keys.length > AMPLE.argument) huge.add(object);
  return keys.length > budget + 1 || (!direct && isModule(object, kind, keys)) ? undefined : keys;
}

function advanceCopy(entry: Entry, budget: number, direct: boolean): Shadow | undefined {
  const { object, kind } = entry;
  const keys = keysToCopy(entry, budget, direct);
  if (!keys || !entry.handle) return keys && shadowOf(object, kind, keys, entry.first);
  // Of an outside class's instance, only what looks public.
  const open = keys.filter(isPublic);
  entry.first.props = propsOf(object, open, open.length === keys.length);
  entry.first.privates = privatesOf(object);
  return entry.first;
}

/** Tracks a value that comes from outside, and copies plain data within it, breadth first, up to a budget. */
export function admit(log: Log, value: unknown, budget: number, from?: Entry, key?: unknown): void {
  const root = track(log, value, from, key);
  if (root && budget > 0) copyAhead(log, root, budget);
}

function copyAhead(log: Log, root: Entry, budget: number): void {
  const queue = [root];
  let entry = root;
  const reach = (inner: unknown, innerKey: unknown): void => {
    if (Accessor.is(inner)) entry.hasAccessors = true;
    const added = track(log, inner, entry, innerKey);
    if (added) queue.push(added);
  };
  let left = budget;
  for (let i = 0; i < queue.length && left > 0; i++) {
    entry = queue[i];
    const shadow = advanceCopy(entry, left, i === 0 && budget > log.budget.variable);
    if (!shadow) continue;
    const bytes = shadowWeight(shadow);
    // What nobody asked for must not be why a recording is cut.
    if ((log.spent + bytes) * 4 > log.limit) {
      entry.first = entry.now = new Shadow();
      entry.first.closed = shadow.closed;
      continue;
    }
    log.spend(bytes);
    left -= Math.max(1, (shadow.props?.keys.length ?? 0) + (shadow.items?.keys.length ?? 0), bytes >> 10);
    if (shadow.props?.whole) entry.fresh = log.stretch;
    entry.freshEpoch = log.epoch;
    eachReference(shadow, reach);
  }
}

/** Copies, as they are now, the data that a recording has met and not read. */
export function admitRest(log: Log): void {
  const start = log.spent;
  for (let i = 0; i < log.table.length && log.spent - start < REST_BYTES && log.spent * 4 < log.limit; i++) {
    const entry = log.table[i];
    if (
      entry.inside ||
      entry.now.props?.whole ||
      entry.kind === 'scope' ||
      entry.kind === 'builtin' ||
      entry.kind === 'symbol'
    )
      continue;
    const isPrototype = entry.key === 'prototype' || (!entry.from && entry.key === undefined);
    const keys = isPrototype ? undefined : keysToCopy(entry, AMPLE.self, !entry.from);
    if (keys && !entry.handle) seeAll(log, entry);
    else for (const key of keys ?? []) if (isPublic(key)) seeProperty(log, entry, key);
  }
}
