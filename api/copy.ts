import { types } from 'node:util';
import { isObject } from '../recording/builtins.js';
import { itemsOf, putItem } from '../replay/engine/world/contents.js';
import { codecOf, hidesState } from './types.js';

/** An empty object of the same kind and class, or undefined for one that cannot be made from its parts. */
function shellFor(value: object): object | undefined {
  if (typeof value === 'function' || types.isProxy(value) || Object.hasOwn(value, '_events')) return undefined;
  const proto: object | null = Object.getPrototypeOf(value);
  if (hidesState(proto)) return undefined;
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  const isWhole =
    types.isDate(value) || types.isRegExp(value) || types.isArrayBuffer(value) || ArrayBuffer.isView(value);
  if (isWhole) return Object.setPrototypeOf(structuredClone(value), proto);
  if (Array.isArray(value)) return Object.setPrototypeOf([], proto);
  if (types.isMap(value) || types.isSet(value))
    return Object.setPrototypeOf(types.isMap(value) ? new Map() : new Set(), proto);
  // A promise, an error, an iterator and the like have more than their properties.
  return Object.prototype.toString.call(value) === '[object Object]' ? Object.create(proto) : undefined;
}

/** A deep copy that keeps classes and shared references. What cannot be copied, such as a socket, is shared. */
export function copyOf<T>(given: T): T {
  const copies = new Map<object, object>();
  const unfilled: [from: object, to: object][] = [];
  const copy = (value: unknown): unknown => {
    if (!isObject(value)) return value;
    if (!copies.has(value)) {
      const codec = typeof value === 'function' || types.isProxy(value) ? undefined : codecOf(value);
      const shell = codec ? undefined : shellFor(value);
      copies.set(
        value,
        codec ? codec.decode(JSON.parse(JSON.stringify(codec.encode(value)) ?? 'null')) : (shell ?? value),
      );
      if (shell && !ArrayBuffer.isView(value)) unfilled.push([value, shell]);
    }
    return copies.get(value);
  };
  const result = copy(given) as T;
  for (const [from, to] of unfilled) {
    for (const key of Reflect.ownKeys(from)) {
      const descriptor = Reflect.getOwnPropertyDescriptor(from, key) as PropertyDescriptor;
      Reflect.defineProperty(
        to,
        key,
        'value' in descriptor ? { ...descriptor, value: copy(descriptor.value) } : descriptor,
      );
    }
    for (const [key, value] of itemsOf(from)) putItem(to, copy(key), { value: copy(value) });
    if (!Object.isExtensible(from)) Object.preventExtensions(to);
  }
  return result;
}
