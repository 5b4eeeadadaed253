// Making and reading objects of each kind, past any method that a subclass or the replay has replaced.
import { types } from 'node:util';
import { FIXED, HIDDEN, READ_ONLY, type Thing } from '../../../recording/things.js';
import { decodePrimitive } from '../../../recording/values.js';

type Method = (self: unknown, ...args: unknown[]) => unknown;
const method = (fn: unknown): Method => Function.prototype.call.bind(fn as Method) as Method;
const methodsOf = (proto: object): Record<string, Method> =>
  Object.fromEntries(
    ['get', 'has', 'set', 'add', 'delete', 'clear', 'forEach'].map((name) => [name, method(Reflect.get(proto, name))]),
  );

export const COLLECTIONS = { map: Map, set: Set, weakmap: WeakMap, weakset: WeakSet };
export const NATIVE = Object.fromEntries(
  Object.entries(COLLECTIONS).map(([kind, type]) => [kind, methodsOf(type.prototype)]),
);
const NativeDate = Date;
const setTime = method(Date.prototype.setTime);

export function collectionKind(object: object): keyof typeof COLLECTIONS | undefined {
  if (types.isMap(object)) return 'map';
  if (types.isSet(object)) return 'set';
  return types.isWeakMap(object) ? 'weakmap' : types.isWeakSet(object) ? 'weakset' : undefined;
}

export function itemsOf(object: object): [key: unknown, value: unknown][] {
  const kind = collectionKind(object);
  const items: [unknown, unknown][] = [];
  if (kind === 'map' || kind === 'set') {
    NATIVE[kind].forEach(object, (value: unknown, key: unknown) => items.push([key, kind === 'set' || value]));
  }
  return items;
}

/** Gives undefined where there is no such item. */
export function itemOf(object: object, key: unknown): { value: unknown } | undefined {
  const kind = collectionKind(object);
  if (!kind || !NATIVE[kind].has(object, key)) return undefined;
  return { value: kind.endsWith('set') || NATIVE[kind].get(object, key) };
}

export function putItem(object: object, key: unknown, item: { value: unknown } | undefined): void {
  const kind = collectionKind(object);
  if (!kind) return;
  if (!item) NATIVE[kind].delete(object, key);
  else if (kind.endsWith('set')) NATIVE[kind].add(object, key);
  else NATIVE[kind].set(object, key, item.value);
}

export function bytesOf(object: object): Uint8Array {
  if (!ArrayBuffer.isView(object)) return new Uint8Array(object as ArrayBuffer);
  return new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
}

export function setData(object: object, { data, bytes }: Pick<Thing, 'data' | 'bytes'>): void {
  if (data !== undefined && types.isDate(object)) setTime(object, decodePrimitive(data));
  const isBytes = ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object);
  if (bytes && isBytes && bytesOf(object).length === bytes.length) bytesOf(object).set(bytes);
}

export function flagsOf(attributes = 0): PropertyDescriptor {
  return {
    enumerable: !(attributes & HIDDEN),
    writable: !(attributes & READ_ONLY),
    configurable: !(attributes & FIXED),
  };
}

const VIEWS = /^((Big)?(Int|Uint|Float)\d+(Clamped)?Array|DataView)$/;

function bytesShell({ type = '', bytes = new Uint8Array(0) }: Thing): object {
  const { buffer } = new Uint8Array(bytes);
  if (type === 'Buffer') return Buffer.from(buffer);
  const view = VIEWS.test(type) ? (Reflect.get(realGlobal, type) as Uint8ArrayConstructor | undefined) : undefined;
  return view ? new view(buffer) : buffer;
}

const realGlobal = globalThis;

/** An empty object of a thing's kind. */
export function shellOf(thing: Thing): object {
  const { kind, data } = thing;
  if (kind === 'array') return [];
  if (kind === 'error') return new Error();
  if (kind in COLLECTIONS) return new COLLECTIONS[kind as 'map']();
  if (kind === 'bytes' && thing.bytes) return bytesShell(thing);
  if (data === undefined) return {};
  if (kind === 'date') return new NativeDate(decodePrimitive(data) as number);
  if (kind === 'boxed') return Object(Array.isArray(data) && data[0] === 'ref' ? Symbol() : decodePrimitive(data));
  const text = String(decodePrimitive(data));
  const end = text.lastIndexOf('/');
  return kind === 'regexp' ? new RegExp(text.slice(1, end), text.slice(end + 1)) : {};
}
