import { types } from 'node:util';
import { builtins, isObject } from '../../recording/builtins.js';
import type { Value } from '../../recording/values.js';
import type { Session } from './session.js';
import { bytesOf, itemsOf } from './world/contents.js';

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

export function step(path: string, key: unknown): string {
  if (typeof key !== 'string') return `${path}[${isObject(key) ? '…' : String(key)}]`;
  return /^[A-Za-z_$#][\w$]*$/.test(key)
    ? `${path}.${key}`
    : `${path}[${/^\d+$/.test(key) ? key : JSON.stringify(key)}]`;
}

function dataOf(value: object): unknown {
  if (types.isDate(value)) return Date.prototype.getTime.call(value);
  if (types.isRegExp(value)) return `${value.source}/${value.flags}`;
  return types.isBoxedPrimitive(value) ? value.valueOf() : undefined;
}

/**
 * Compares recorded values with this run's. What the recorded code made is compared by value, and paired with
 * what this run made in its place. Nothing recurses, however deep the data is.
 */
export class Comparison {
  private readonly pairings: [thing: number, actual: unknown][] = [];
  private readonly seen = new Map<object, Set<unknown>>();
  private pending: Pair[] = [];

  constructor(private readonly session: Session) {}

  /** Gives the path to the first difference, or undefined where there is none. */
  differs(expected: Value, actual: unknown, path = ''): string | undefined {
    return this.session.quietly(() => this.walk(this.session.world.expected(expected), actual, path));
  }

  /** The same for a value that leaves the recorded code: an argument of an outside call, or a result. */
  leavesOtherwise(expected: Value, actual: unknown, path = ''): string | undefined {
    return this.differs(expected, actual, path) ?? this.session.amendments.within(actual, path);
  }

  /** Takes the pairs that were found as settled. */
  accept(): void {
    for (const [thing, actual] of this.pairings.splice(0)) this.session.world.bind(thing, actual);
  }

  /** The same for a value that is already made. The engine must be busy. */
  walk(first: unknown, second: unknown, root: string): string | undefined {
    this.pending = [[first, second, root]];
    let found: string | undefined;
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const [expected, actual, path] = next;
      if (!Object.is(expected, actual) && !this.alike(expected, actual, path)) found ??= path;
    }
    return found;
  }

  private alike(expected: unknown, actual: unknown, path: string): boolean {
    const { world, phantoms } = this.session;
    const made = world.madeBy(expected);
    if (typeof expected === 'symbol' && typeof actual === 'symbol' && made !== undefined) {
      this.pairings.push([made, actual]);
      return expected.description === actual.description;
    }
    if (!isObject(expected) || !isObject(actual) || typeof expected !== typeof actual || phantoms.has(actual))
      return false;
    const partners = this.seen.get(expected) ?? new Set();
    if (partners.has(actual)) return true;
    this.seen.set(expected, partners.add(actual));
    if (builtins.has(expected)) return builtins.get(expected) === builtins.get(actual);
    if (typeof expected === 'function') return this.alikeFunctions(expected, actual, made);
    const pictured = world.pictured(expected);
    if (made !== undefined) this.pairings.push([made, actual]);
    if (made !== undefined && world.thing(made).kind === 'opaque') return true;
    if (
      world.isLive(expected) ||
      (isObject(pictured) && world.isLive(pictured)) ||
      (world.isLive(actual) && actual !== pictured)
    )
      return actual === pictured;
    const target = world.standIns.targetOf(actual) ?? actual;
    if (KINDS.some((is) => is(expected) !== is(target)) || isBytes(expected) !== isBytes(target)) return false;
    if (types.isPromise(expected)) return made !== undefined;
    return this.alikeObjects(expected, target, actual, path);
  }

  /** Own code is judged by what it does when it is called. */
  private alikeFunctions(expected: object, actual: object, made: number | undefined): boolean {
    const { world } = this.session;
    const [wanted, given] = [made ?? world.idOf(expected), world.idOf(actual)];
    const isOwn = (id: number | undefined): boolean =>
      id === undefined || Boolean(world.thing(id).code ?? world.thing(id).inside);
    if (wanted === undefined || !isOwn(wanted) || !isOwn(given) || builtins.has(actual)) return false;
    if (made === undefined && given !== undefined && !world.thing(given).inside) {
      return this.session.functions.keyOf(wanted) === this.session.functions.keyOf(given);
    }
    this.pairings.push([wanted, actual]);
    return true;
  }

  private alikeObjects(expected: object, target: object, actual: object, path: string): boolean {
    const { pending } = this;
    const { classes } = this.session.functions;
    const protos = [expected, target].map((each) => Object.getPrototypeOf(each));
    if (protos[0] !== protos[1]) {
      if (this.session.world.madeBy(protos[0]) === undefined && !this.session.world.pictured(protos[0])) return false;
      pending.push([protos[0], protos[1], `${path}.__proto__`]);
    }
    if (isBytes(expected)) return Buffer.compare(bytesOf(expected), bytesOf(target)) === 0;
    if (!Object.is(dataOf(expected), dataOf(target))) return false;

    const [keys, actualKeys] = [expected, target].map((each) =>
      Reflect.ownKeys(each).filter((key) => key !== 'stack' || Object.prototype.propertyIsEnumerable.call(each, key)),
    );
    const symbols = actualKeys.filter((key) => typeof key === 'symbol' && !Object.hasOwn(expected, key));
    let alike = keys.length === actualKeys.length;
    for (const key of keys.reverse()) {
      const other = Object.hasOwn(target, key) || typeof key !== 'symbol' ? key : symbols.pop();
      const [before, after] = [
        Reflect.getOwnPropertyDescriptor(expected, key),
        other !== undefined && Reflect.getOwnPropertyDescriptor(target, other),
      ];
      if (!before || !after || before.enumerable !== after.enumerable) alike = false;
      else if (before.get ?? before.set ?? after.get ?? after.set) {
        pending.push([before.get, after.get, step(path, key)], [before.set, after.set, step(path, key)]);
      } else pending.push([before.value, after.value, step(path, key)]);
      if (other !== key) pending.push([key, other, path]);
    }
    const [items, actualItems] = [itemsOf(expected), itemsOf(target)];
    if (items.length !== actualItems.length) return false;
    items.forEach(([key, value], i) => {
      pending.push([value, actualItems[i][1], step(path, key)], [key, actualItems[i][0], path]);
    });
    for (const [key, value] of this.session.world.privatesOf(expected)) {
      const field = classes.fieldOf(actual, key);
      if (field) pending.push([value, field.get(), step(path, key.replace(/^.*#/, '#'))]);
    }
    return alike;
  }
}
