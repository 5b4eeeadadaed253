// A built-in reads its arguments unseen. So they are seen for it first, or, where reading them would run
// outside code, the built-in itself counts as outside.
import { types } from 'node:util';
import { builtins, isObject } from '../../../recording/builtins.js';
import { eachReference, lineageOf } from './admit.js';
import { kindOf, shadowOf } from './contents.js';
import type { Entry } from './entry.js';
import type { Log } from './log.js';
import { lookup, Trapped } from './lookup.js';
import { Accessor } from './slots.js';
import { seeAll } from './sync.js';

/**
 * `none`: only its identity. `keys`: its own keys. `own`: its own values. `iterate`: what it iterates.
 * `pairs`: that, and the own values of each. `convert`: as a primitive. `deep`: anything that it leads to.
 * `text`: that, and each element as a string.
 */
export type Reach = 'none' | 'keys' | 'own' | 'iterate' | 'pairs' | 'convert' | 'deep' | 'text';

const CONVERSIONS = [Symbol.toPrimitive, 'toString', 'valueOf'];
const DEEP_HOOKS = [...CONVERSIONS, 'toJSON', Symbol.iterator];

export function isOutsideFunction(log: Log, value: unknown): boolean {
  if (typeof value !== 'function') return false;
  const entry = log.entries.get(value);
  return entry !== undefined && !entry.inside && !log.tape.identify(value);
}

/** Looks up a property that the engine will read, and perhaps call. Gives OUTSIDE where that leaves own code. */
const OUTSIDE = Symbol('outside');
function hookOf(log: Log, object: object, key: PropertyKey): unknown {
  const found = lookup(log, object, key);
  if (found instanceof Trapped) return found.outside ? OUTSIDE : undefined;
  const value: unknown = found?.get ?? found?.value;
  return isOutsideFunction(log, value) ? OUTSIDE : value;
}

function readOwn(log: Log, object: object, values: boolean): boolean {
  const entry = log.entries.get(object);
  if (!entry) return true;
  if (entry.kind === 'opaque') return entry.inside;
  seeAll(log, entry);
  if (!values || !entry.hasAccessors) return true;
  return !entry.now.props?.values.some((value) => Accessor.is(value) && isOutsideFunction(log, value.get));
}

function childrenOf(object: object, entry: Entry | undefined, visit: (value: unknown) => void): void {
  if (entry && !entry.open) eachReference(entry.now, visit);
  else if (!ArrayBuffer.isView(object)) eachReference(shadowOf(object, kindOf(object)), visit);
}

/** `visited` is given for a live package, and gets every tracked object on the way. */
export function readDeep(log: Log, root: object, visited?: Entry[], asText = false): boolean {
  const seen = new Set<unknown>([root]);
  let holdsFunction = false;
  for (const object of seen as Set<object>) {
    const entry = log.entries.get(object);
    if (entry ? entry.kind === 'opaque' : types.isProxy(object)) {
      if (entry && !entry.inside) return false;
      continue;
    }
    if (entry?.handle || !readOwn(log, object, true)) return false;
    if (entry && visited) {
      // A live package may call any function that it finds, unseen.
      if (entry.now.props?.values.some((value) => isOutsideFunction(log, value))) return false;
      visited.push(entry);
    }
    const proto: object | null = Object.getPrototypeOf(object);
    const plain = proto === Object.prototype || proto === Array.prototype;
    for (const key of DEEP_HOOKS) {
      if ((!plain || Object.hasOwn(object, key)) && hookOf(log, object, key) === OUTSIDE) return false;
    }
    if (!plain && !readNames(log, object)) return false;
    childrenOf(object, entry, (value) => {
      holdsFunction ||= typeof value === 'function' && Array.isArray(object);
      if (typeof value === 'object' && value !== null && !Accessor.is(value) && !builtins.has(value)) seen.add(value);
    });
  }
  return !(asText && holdsFunction);
}

/** What the built-in `toString`s read. */
function readNames(log: Log, object: object): boolean {
  const keys = object instanceof Error ? ['name', 'message'] : [Symbol.toStringTag];
  return keys.every((key) => hookOf(log, object, key) !== OUTSIDE);
}

function readConverted(log: Log, object: object): boolean {
  if (typeof object === 'function') return false;
  const hooks = CONVERSIONS.map((key) => hookOf(log, object, key));
  if (hooks.includes(OUTSIDE)) return false;
  if (types.isProxy(object)) return true;
  if (Array.isArray(object)) return readDeep(log, object, undefined, true);
  const entry = log.entries.get(object);
  if (entry && entry.kind !== 'object' && entry.kind !== 'error') seeAll(log, entry);
  return readNames(log, object);
}

function readIterated(log: Log, object: object, pairs: boolean): boolean {
  const entry = log.entries.get(object);
  const hook = hookOf(log, object, Symbol.iterator);
  if (hook === OUTSIDE) return false;
  if (hook !== undefined && !builtins.has(hook)) return true;
  // An iterator from outside has state that cannot be copied.
  if (hook !== undefined && entry && !entry.inside && lineageOf(entry.proto) === 'outside' && entry.kind === 'object') {
    return false;
  }
  let readable = readOwn(log, object, true);
  if (pairs && readable && !types.isProxy(object)) {
    childrenOf(object, entry, (pair) => {
      if (isObject(pair)) readable &&= readOwn(log, pair, true);
    });
  }
  return readable;
}

/** Sees as much of a value as a built-in may read. False where that cannot be done without outside code. */
export function makeReadable(log: Log, value: unknown, reach: Reach): boolean {
  if (reach === 'none' || !isObject(value) || builtins.has(value)) return true;
  if (reach === 'keys' || reach === 'own') return readOwn(log, value, reach === 'own');
  if (reach === 'convert') return readConverted(log, value);
  if (reach === 'text') return readDeep(log, value, undefined, true);
  if (reach === 'deep') return typeof value === 'function' || readDeep(log, value);
  return readIterated(log, value, reach === 'pairs');
}
