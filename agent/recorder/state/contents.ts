// Reads objects without running any code of the app's: no getter, no trap, no overridden method.
import { types } from 'node:util';

import { FIXED, HIDDEN, type Kind } from '../../../recording/things.js';
import { Shadow } from './entry.js';
import { privatesOf } from './privates.js';
import { attributesOf, MISSING, Slots, valueIn } from './slots.js';

type Method = (self: unknown, ...args: unknown[]) => never;
const method = (fn: unknown): Method => Function.prototype.call.bind(fn as Method) as Method;
const getter = (holder: object, key: PropertyKey): Method => method(Reflect.getOwnPropertyDescriptor(holder, key)?.get);

const typedArray: object = Object.getPrototypeOf(Uint8Array.prototype);
const viewParts = (holder: object): Method[] =>
  ['buffer', 'byteOffset', 'byteLength'].map((key) => getter(holder, key));
const VIEW_PARTS = { typed: viewParts(typedArray), data: viewParts(DataView.prototype) };
const timeOf = method(Date.prototype.getTime);
const sourceOf = getter(RegExp.prototype, 'source');
const flagsOf = getter(RegExp.prototype, 'flags');
const isEnumerable = method(Object.prototype.propertyIsEnumerable);
export const typedArrayName = getter(typedArray, Symbol.toStringTag);

const COLLECTIONS: Record<string, { has: Method; get?: Method; size?: Method; forEach?: Method }> = {
  map: {
    has: method(Map.prototype.has),
    get: method(Map.prototype.get),
    size: getter(Map.prototype, 'size'),
    forEach: method(Map.prototype.forEach),
  },
  set: { has: method(Set.prototype.has), size: getter(Set.prototype, 'size'), forEach: method(Set.prototype.forEach) },
  weakmap: { has: method(WeakMap.prototype.has), get: method(WeakMap.prototype.get) },
  weakset: { has: method(WeakSet.prototype.has) },
};

const BOXES: [(value: object) => boolean, Method][] = [
  [types.isNumberObject, method(Number.prototype.valueOf)],
  [types.isStringObject, method(String.prototype.valueOf)],
  [types.isBooleanObject, method(Boolean.prototype.valueOf)],
  [types.isBigIntObject, method(BigInt.prototype.valueOf)],
  [types.isSymbolObject, method(Symbol.prototype.valueOf)],
];

const KINDS: [(value: object) => boolean, Kind][] = [
  [types.isNativeError, 'error'],
  [types.isDate, 'date'],
  [types.isMap, 'map'],
  [types.isSet, 'set'],
  [ArrayBuffer.isView, 'bytes'],
  [types.isAnyArrayBuffer, 'bytes'],
  [types.isRegExp, 'regexp'],
  [types.isWeakMap, 'weakmap'],
  [types.isWeakSet, 'weakset'],
  [types.isBoxedPrimitive, 'boxed'],
];

export const NativePromise = Promise;

export function isNativePromise(value: unknown): value is Promise<unknown> {
  if (!types.isPromise(value) || Object.getPrototypeOf(value) !== NativePromise.prototype) return false;
  return !Object.hasOwn(value, 'constructor') && !Object.hasOwn(value, 'then');
}

export function kindOf(object: object): Kind {
  if (types.isProxy(object)) return 'opaque';
  if (typeof object === 'function') return 'function';
  if (Array.isArray(object)) return 'array';
  const proto = Object.getPrototypeOf(object);
  if (proto === Object.prototype || proto === null) return 'object';
  if (isNativePromise(object)) return 'promise';
  for (const [is, kind] of KINDS) if (is(object)) return kind;
  return 'object';
}

export const isCollection = (kind: Kind): boolean =>
  kind === 'map' || kind === 'set' || kind === 'weakmap' || kind === 'weakset';

export function sizeOf(collection: object, kind: Kind): number | undefined {
  return COLLECTIONS[kind]?.size?.(collection);
}

export function itemOf(collection: object, kind: Kind, key: unknown): unknown {
  const { has, get } = kind === 'map' ? COLLECTIONS.map : COLLECTIONS[kind];
  const value: unknown = get ? get(collection, key) : undefined;
  if (value !== undefined) return value;
  return has(collection, key) ? (get ? undefined : true) : MISSING;
}

export function bytesOf(object: object): Uint8Array {
  try {
    if (!ArrayBuffer.isView(object)) return new Uint8Array(object as ArrayBuffer);
    const [buffer, offset, length] = types.isDataView(object) ? VIEW_PARTS.data : VIEW_PARTS.typed;
    return new Uint8Array(buffer(object), offset(object), length(object));
  } catch {
    // Its buffer was transferred.
    return new Uint8Array(0);
  }
}

function dataOf(object: object, kind: Kind): unknown {
  if (kind === 'date') return timeOf(object);
  if (kind === 'regexp') return `/${sourceOf(object)}/${flagsOf(object)}`;
  if (kind === 'bytes') return bytesOf(object).slice();
  return kind === 'boxed' ? BOXES.find(([is]) => is(object))?.[1](object) : undefined;
}

/** V8 writes a stack when it is first read, and reading its descriptor counts. */
export function isStack(object: object, key: unknown): boolean {
  return key === 'stack' && Object.hasOwn(object, key) && !isEnumerable(object, key);
}

export function descriptorOf(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  try {
    return isStack(object, key) ? undefined : Reflect.getOwnPropertyDescriptor(object, key);
  } catch {
    // A module's export that is not initialized yet.
    return undefined;
  }
}

const getterOf = method(Reflect.get(Object.prototype, '__lookupGetter__'));

/**
 * The state of a dense array, but for its elements' attributes and any hidden properties, which are slow to find.
 * Gives false for any other array.
 */
export function copyElements(array: unknown[], shadow: Shadow): boolean {
  const { length } = array;
  const keys = Object.keys(array);
  const isDense = keys.length === length && (length === 0 || keys[length - 1] === `${length - 1}`);
  if (!isDense || !Object.isExtensible(array) || Object.getOwnPropertySymbols(array).length > 0) return false;
  const values = new Array(length + 1);
  for (let i = 0; i < length; i++) {
    if (getterOf(array, i) !== undefined) return false;
    values[i] = array[i];
  }
  keys.push('length');
  values[length] = length;
  shadow.props = new Slots(keys, values, true);
  shadow.props.setAttributes(length, HIDDEN | FIXED);
  return true;
}

export function ownKeysOf(object: object, kind: Kind): PropertyKey[] {
  // The keys of these are their elements, and a promise's symbols belong to async hooks.
  if (kind === 'bytes' || kind === 'boxed' || kind === 'opaque') return [];
  if (kind === 'promise') return Object.keys(object);
  // For plain data, these are several times as fast as `Reflect.ownKeys`.
  const keys: PropertyKey[] = Object.getOwnPropertyNames(object);
  const symbols = Object.getOwnPropertySymbols(object);
  if (symbols.length > 0) keys.push(...symbols);
  return kind === 'function' ? keys.filter((key) => key !== 'arguments' && key !== 'caller') : keys;
}

export function propsOf(object: object, keys: PropertyKey[], whole: boolean): Slots {
  const values = new Array(keys.length);
  const slots = new Slots(keys, values, whole);
  for (let i = 0; i < keys.length; i++) {
    const descriptor = descriptorOf(object, keys[i]);
    if (descriptor?.enumerable && descriptor.writable && descriptor.configurable) values[i] = descriptor.value;
    else {
      values[i] = valueIn(descriptor);
      slots.setAttributes(i, attributesOf(descriptor));
    }
  }
  return slots;
}

/** All of an object's own state. A weak collection's items cannot be listed. */
export function shadowOf(object: object, kind: Kind, keys = ownKeysOf(object, kind), shadow = new Shadow()): Shadow {
  if (kind === 'opaque') return shadow;
  shadow.props = propsOf(object, keys, true);
  shadow.closed = !Object.isExtensible(object);
  shadow.privates = privatesOf(object);
  if (kind === 'object' || kind === 'array') return shadow;
  shadow.data = dataOf(object, kind);
  const forEach = COLLECTIONS[kind]?.forEach;
  if (forEach) {
    const items = new Slots([], [], true);
    forEach(object, (value: unknown, key: unknown) => {
      items.keys.push(key);
      items.values.push(kind === 'set' ? true : value);
    });
    shadow.items = items;
  }
  return shadow;
}
