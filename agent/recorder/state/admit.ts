// Values coming in. Whatever is not tracked counts as made by the recorded code, so all else must pass here.
import { types } from 'node:util';
import { builtins, isObject } from '../../../recording/builtins.js';
import { encodePrimitive } from '../../../recording/values.js';
import { constructorOf, identify } from '../modules.js';
import { watchForeign } from '../promises.js';
import { bytesOf, kindOf, ownKeysOf, propsOf, shadowOf, sizeOf } from './contents.js';
import type { Entry, Shadow } from './entry.js';
import { type Log, SLOT_BYTES, weightOf } from './log.js';
import { privatesOf } from './privates.js';
import { Accessor, MISSING, UNREAD } from './slots.js';

/** How many slots are copied ahead of any read, so that the debugger shows them and changed code can read them. */
export const BUDGET = { argument: 4096, self: 2048, result: 2048, variable: 256, none: 0 };
const BYTES_PER_SLOT = 64;

/** Listing the keys of these took long once, and need not again. */
const huge = new WeakSet<object>();
const environment = process.env;

const STATEFUL = ['Iterator', 'Generator', 'Intl', 'WeakRef', 'Finalization', 'Promise'];

type Lineage = 'plain' | 'own' | 'mixed' | 'outside';
const lineages = new WeakMap<object, Lineage>();

/** Whose classes an object with this prototype is an instance of. `mixed` is an own class over an outside one. */
export function lineageOf(proto: object | null): Lineage {
  if (proto === null || proto === Object.prototype) return 'plain';
  let lineage = lineages.get(proto);
  if (!lineage) {
    const builtin = builtins.get(proto);
    if (builtin) lineage = STATEFUL.some((word) => builtin.name.includes(word)) ? 'outside' : 'plain';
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
  entry.first.closed = !Object.isExtensible(value);
  if (entry.proto !== Object.prototype && entry.proto !== Array.prototype) {
    const lineage = entry.kind === 'object' ? lineageOf(entry.proto) : 'plain';
    entry.handle = lineage === 'outside' || lineage === 'mixed' || value === environment || value === globalThis;
    track(log, entry.proto);
    if (entry.kind === 'promise') watchForeign(log, entry);
  }
  return entry;
}

export function shadowWeight({ props, items, privates, data }: Shadow): number {
  let bytes = data instanceof Uint8Array ? data.length : 0;
  for (const slots of [props, items, privates]) {
    if (!slots) continue;
    const { keys, values } = slots;
    for (let i = 0; i < keys.length; i++) bytes += SLOT_BYTES + weightOf(keys[i]) + weightOf(values[i]);
  }
  return bytes;
}

/** Calls `visit` for each key or value in a shadow that has an identity. */
export function eachReference(shadow: Shadow, visit: (value: unknown, key: unknown) => void): void {
  const { props, items, privates } = shadow;
  for (const slots of items || privates ? [props, items, privates] : [props]) {
    if (!slots) continue;
    const { keys, values } = slots;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const value = values[i];
      if (typeof key !== 'string' && (isObject(key) || isUniqueSymbol(key))) visit(key, undefined);
      if (isObject(value) || isUniqueSymbol(value)) visit(value, key);
    }
  }
}

/** How many slots an object has, where that is known without listing them. */
export function knownSize({ object, kind }: Entry): number {
  if (kind === 'array') return (object as unknown[]).length;
  if (kind === 'bytes') return bytesOf(object).length / BYTES_PER_SLOT;
  if (kind === 'object') return huge.has(object) ? Number.POSITIVE_INFINITY : 0;
  return sizeOf(object, kind) ?? 0;
}

/** What to copy of an entry ahead of any read, if anything. */
function advanceCopy(entry: Entry, budget: number, direct: boolean): Shadow | undefined {
  const { object, kind } = entry;
  if (entry.lazy || kind === 'function' || kind === 'opaque' || knownSize(entry) > budget) return undefined;
  if (object === environment || object === globalThis || object === process) return undefined;
  if (entry.proto === null && types.isModuleNamespaceObject(object)) return undefined;
  if (entry.handle && !direct && lineageOf(entry.proto) !== 'mixed') return undefined;
  const keys = ownKeysOf(object, kind);
  if (keys.length > BUDGET.argument) huge.add(object);
  if (keys.length > budget + 1) return undefined;
  if (!entry.handle) return shadowOf(object, kind, keys);
  // Of an outside class's instance, only what looks public.
  const open = keys.filter((key) => typeof key === 'string' && key[0] !== '_');
  entry.first.props = propsOf(object, open, open.length === keys.length);
  entry.first.privates = privatesOf(object);
  return entry.first;
}

/** Tracks a value that comes from outside, and copies plain data within it, breadth first, up to a budget. */
export function admit(log: Log, value: unknown, budget: number, from?: Entry, key?: unknown): void {
  const root = track(log, value, from, key);
  if (!root || budget === 0) return;
  const queue = [root];
  let left = budget;
  for (let i = 0; i < queue.length && left > 0; i++) {
    const entry = queue[i];
    const shadow = advanceCopy(entry, left, i === 0 && budget > BUDGET.variable);
    if (!shadow) continue;
    const bytes = shadowWeight(shadow);
    // What nobody asked for must not be why a recording is cut.
    if ((log.spent + bytes) * 4 > log.limit) {
      entry.first.props = entry.first.privates = undefined;
      continue;
    }
    log.spend(bytes);
    left -= Math.max(1, (shadow.props?.keys.length ?? 0) + (shadow.items?.keys.length ?? 0), bytes / 1024);
    entry.first = entry.now = shadow;
    if (shadow.props?.whole) entry.fresh = log.stretch;
    entry.freshEpoch = log.epoch;
    eachReference(shadow, (inner, innerKey) => {
      if (Accessor.is(inner)) entry.hasAccessors = true;
      const added = track(log, inner, entry, innerKey);
      if (added) queue.push(added);
    });
  }
}
