// Whether two values are alike. Replay builds on this, and a seam compares its two results with it.
import { types } from 'node:util';
import { isObject } from '../recording/builtins.js';
import { ignoredPaths, stepsOf } from '../recording/ignored-paths.js';
import { bytesOf, itemsOf } from './engine/world/contents.js';

export interface Leniency {
  /** Whether a difference at a path is none. */
  isIgnored?(path: string): boolean;
  /** Only enumerable properties count, and not an object's class. */
  byFields?: boolean;
  /** The text that stands for a value of a type that the user has registered. */
  encode?(value: object): string | undefined;
}

type Pair = [expected: unknown, actual: unknown, path: string];

const KINDS = [
  Array.isArray,
  types.isNativeError,
  types.isMap,
  types.isSet,
  types.isDate,
  types.isRegExp,
  types.isPromise,
  types.isBoxedPrimitive,
];
const isBytes = (value: object): boolean => ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
const functionText = Function.prototype.toString;
const isEnumerable = Object.prototype.propertyIsEnumerable;

export function step(path: string, key: unknown): string {
  if (typeof key !== 'string') return `${path}[${isObject(key) ? '…' : String(key)}]`;
  return /^[A-Za-z_$#][\w$]*$/.test(key)
    ? `${path}.${key}`
    : `${path}[${/^\d+$/.test(key) ? key : JSON.stringify(key)}]`;
}

/** A pattern may begin with the name of what is compared, such as `result`, or leave that out. */
export function ignoring(patterns: string[] | undefined): Leniency['isIgnored'] {
  if (!patterns?.length) return undefined;
  const fits = ignoredPaths(patterns);
  return (path) => {
    const steps = stepsOf(path);
    return fits(steps) || (!/^[.[]/.test(path) && fits(steps.slice(1)));
  };
}

function dataOf(value: object): unknown {
  if (types.isDate(value)) return Date.prototype.getTime.call(value);
  if (types.isRegExp(value)) return `${value.source}/${value.flags}`;
  return types.isBoxedPrimitive(value) ? value.valueOf() : undefined;
}

/** Each realm has its own `Object` and `Array`, and a test runner may run code in a realm of its own. */
function nativeNameOf(proto: object | null): string | undefined {
  const type: unknown = proto && !types.isProxy(proto) && Reflect.getOwnPropertyDescriptor(proto, 'constructor')?.value;
  return typeof type === 'function'
    ? /^function (\w+)\(\) { \[native code\] }$/.exec(functionText.call(type))?.[1]
    : undefined;
}

/** A value's own `toString` where it has one. Other objects are spelled out, since all would be `[object Object]`. */
export function stringForm(value: unknown, within: unknown[] = []): string {
  if (!isObject(value)) return String(value);
  if (within.includes(value)) return '[circular]';
  const inner = (each: unknown): string => stringForm(each, [...within, value]);
  if (Array.isArray(value)) return `[${value.map(inner).join(', ')}]`;
  const { toString: own } = value;
  if (types.isDate(value)) return String(value.toJSON());
  if (typeof own === 'function' && own !== Object.prototype.toString) return String(value);
  const pairs = [...Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)), ...itemsOf(value)];
  return `{${pairs.map(([key, each]) => `${inner(key)}: ${inner(each)}`).join(', ')}}`;
}

/** Nothing recurses, however deep the data is. */
export class Likeness {
  private readonly seen = new Map<object, Set<unknown>>();
  protected pending: Pair[] = [];

  constructor(protected readonly leniency: Leniency) {}

  /** Gives the path to the first difference, or undefined where there is none. */
  walk(first: unknown, second: unknown, root: string): string | undefined {
    this.pending = [[first, second, root]];
    let found: string | undefined;
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const [expected, actual, path] = next;
      if (Object.is(expected, actual) || this.alike(expected, actual, path)) continue;
      if (found === undefined && !this.leniency.isIgnored?.(path)) found = path;
    }
    return found;
  }

  protected alike(expected: unknown, actual: unknown, path: string): boolean {
    if (!isObject(expected) || !isObject(actual) || typeof expected !== typeof actual) return false;
    // Two closures can be told apart only by calling them.
    return typeof expected === 'function' || this.isMet(expected, actual) || this.alikeObjects(expected, actual, path);
  }

  /** Notes a pair, and gives whether it is being compared already. */
  protected isMet(expected: object, actual: object): boolean {
    const partners = this.seen.get(expected) ?? new Set();
    if (partners.has(actual)) return true;
    this.seen.set(expected, partners.add(actual));
    return false;
  }

  protected alikeClasses(expected: object, actual: object, _path: string): boolean {
    const protos = [Object.getPrototypeOf(expected), Object.getPrototypeOf(actual)];
    return protos[0] === protos[1] || (nativeNameOf(protos[0]) ?? 0) === nativeNameOf(protos[1]);
  }

  private keysOf(object: object, path: string): PropertyKey[] {
    const { isIgnored, byFields } = this.leniency;
    return Reflect.ownKeys(object).filter((key) => {
      const isOptional = key === 'stack' || (byFields && key !== 'length' && key !== 'message');
      return (!isOptional || isEnumerable.call(object, key)) && !isIgnored?.(step(path, key));
    });
  }

  protected alikeObjects(expected: object, actual: object, path: string): boolean {
    const { pending, leniency } = this;
    const encoded = leniency.encode && [expected, actual].map(leniency.encode);
    if (encoded?.some((text) => text !== undefined)) return encoded[0] === encoded[1];
    const protos = [Object.getPrototypeOf(expected), Object.getPrototypeOf(actual)];
    const isPlain = protos[0] === Object.prototype && protos[1] === Object.prototype;
    if (!isPlain) {
      if (KINDS.some((is) => is(expected) !== is(actual)) || isBytes(expected) !== isBytes(actual)) return false;
      if (types.isPromise(expected)) return true;
      if (!leniency.byFields && !this.alikeClasses(expected, actual, path)) return false;
      if (isBytes(expected)) return Buffer.compare(bytesOf(expected), bytesOf(actual)) === 0;
      if (!Object.is(dataOf(expected), dataOf(actual))) return false;
    }

    const keys = this.keysOf(expected, path);
    const actualKeys = this.keysOf(actual, path);
    const symbols = actualKeys.filter((key) => typeof key === 'symbol' && !Object.hasOwn(expected, key));
    let alike = keys.length === actualKeys.length;
    for (const key of keys.reverse()) {
      const other = typeof key !== 'symbol' || Object.hasOwn(actual, key) ? key : symbols.pop();
      const before = Reflect.getOwnPropertyDescriptor(expected, key);
      const after = other !== undefined && Reflect.getOwnPropertyDescriptor(actual, other);
      if (!before || !after || before.enumerable !== after.enumerable) alike = false;
      else if (before.get ?? before.set ?? after.get ?? after.set) {
        pending.push([before.get, after.get, step(path, key)], [before.set, after.set, step(path, key)]);
      } else if (!Object.is(before.value, after.value)) pending.push([before.value, after.value, step(path, key)]);
      if (other !== key) pending.push([key, other, path]);
    }
    if (isPlain) return alike;
    const [items, actualItems] = [itemsOf(expected), itemsOf(actual)];
    if (items.length !== actualItems.length) return false;
    items.forEach(([key, value], i) => {
      pending.push([value, actualItems[i][1], step(path, key)], [key, actualItems[i][0], path]);
    });
    return alike;
  }
}
