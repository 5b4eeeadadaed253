// The commonest operations, where one recording watches. Each of these may decline, and leave it to the general way.
import { builtins, isObject } from '../../recording/builtins.js';
import { behaviourOf } from './builtin-table.js';
import type { Call } from './calls.js';
import type { Frame } from './frame.js';
import { see, seeItem } from './state/sync.js';

const hasOwn = Object.prototype.hasOwnProperty;
const { getOwnPropertyDescriptor, getPrototypeOf } = Reflect;

/** Sees an own data property. */
export function isPlainRead({ only }: Frame, object: object, key: unknown): boolean {
  const log = only?.log;
  if (!log) return only !== undefined;
  if (key === 'stack') return false;
  const entry = log.entries.get(object);
  if (!entry) return typeof object !== 'function' && !log.mayHaveProxies && hasOwn.call(object, key as PropertyKey);
  if (entry.kind === 'array' && typeof key !== 'number' && key !== 'length') return false;
  // A built-in may have just given it a getter.
  if (entry.open && entry.kind !== 'array') return false;
  if (entry.fresh === log.stretch) return !entry.hasAccessors && hasOwn.call(object, key as PropertyKey);
  if (entry.kind !== 'object' || entry.proto === null || typeof key !== 'string') return false;
  const descriptor = getOwnPropertyDescriptor(object, key);
  if (!descriptor?.writable || !descriptor.enumerable || !descriptor.configurable) return false;
  try {
    see(log, entry, 'props', key, descriptor.value);
  } catch (error) {
    log.tape.fail(error);
  }
  return true;
}

export function arePlainReads(frame: Frame, object: object, keys: string[]): boolean {
  for (let i = 0; i < keys.length; i++) if (!isPlainRead(frame, object, keys[i])) return false;
  return true;
}

/** A write to plain data that the recorded code made, and that nothing else has seen. */
export function isPlainWrite({ only }: Frame, object: object, key: unknown): boolean {
  const log = only?.log;
  if (!log) return only !== undefined;
  if (isObject(key) || log.mayHaveProxies || log.entries.has(object)) return false;
  return hasOwn.call(object, key as PropertyKey) || getPrototypeOf(object) === Object.prototype;
}

/** Plain data that the recorded code made, with no `then`. */
export function isPlainResult({ only }: Frame, value: object): boolean {
  const log = only?.log;
  if (!log) return only !== undefined;
  if (log.mayHaveProxies || log.entries.has(value)) return false;
  const proto = getPrototypeOf(value);
  return (proto === Object.prototype || proto === Array.prototype) && !('then' in value);
}

/** A method of a string or of an array that the recorded code made, or the one that was looked up last. */
export function knownMethod({ only }: Frame, object: unknown, key: string): unknown {
  const log = only?.log;
  if (!log) return undefined;
  const { method } = log;
  if (method.object === object && method.key === key && method.stretch === log.stretch) return method.fn;
  let holder: object;
  if (typeof object === 'string') holder = String.prototype;
  else if (log.mayHaveProxies || log.entries.has(object) || !Array.isArray(object)) return undefined;
  else if (getPrototypeOf(object) !== Array.prototype || hasOwn.call(object, key)) return undefined;
  else holder = Array.prototype;
  const fn: unknown = getOwnPropertyDescriptor(holder, key)?.value;
  return typeof fn === 'function' && builtins.has(fn) ? fn : undefined;
}

/** A loop calls one built-in again and again. The code can replace it only by a write, which forgets it. */
export function noteMethod({ only }: Frame, object: unknown, key: PropertyKey, fn: unknown): void {
  const log = only?.log;
  const isSteady = object === Math || log?.entries.get(object)?.open === false;
  if (log && isSteady && builtins.has(fn)) log.method = { object, key, fn, stretch: log.stretch };
}

/** A built-in that has nothing but primitives to read, or one entry of a collection. */
export function isPlainCall({ only }: Frame, { fn, self, args, newTarget }: Call): boolean {
  const log = only?.log;
  if (!log) return only !== undefined;
  const builtin = newTarget === undefined ? builtins.get(fn) : undefined;
  if (!builtin) return false;
  for (let i = 0; i < args.length; i++) if (isObject(args[i])) return false;
  try {
    const { special } = behaviourOf(builtin);
    if (special === 'item') seeItem(log, self, args[0]);
    return special === 'item' || (special === undefined && (self === Math || !isObject(self)));
  } catch (error) {
    log.tape.fail(error);
    return true;
  }
}
