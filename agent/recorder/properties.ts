// Reading and writing properties. Plain data is left to the engine. Only where outside code would run, a getter
// or a trap, do we make the access ourselves, exactly once, and give the engine the answer.
import { types } from 'node:util';
import type { Shape, Site } from '../../instrument/rewrite/manifest.js';
import { builtins, isObject } from '../../recording/builtins.js';
import type { Operation } from '../../recording/events.js';
import { begin, Call, invoke, isTooDeep, perform } from './calls.js';
import type { Frame } from './frame.js';
import { type Leaving, leave, runOutside } from './outside.js';
import { descriptorOf } from './state/contents.js';
import { NO_METHOD } from './state/log.js';
import { type Found, lookup, Trapped } from './state/lookup.js';
import { isOutsideFunction, makeReadable } from './state/readable.js';
import { open, seeAll, seeProperty, wroteProperty } from './state/sync.js';

export const keyOf = (key: unknown): string | symbol => (typeof key === 'symbol' ? key : `${key}`);
export const siteOf = (key: PropertyKey): Site => [typeof key === 'symbol' ? `[${key.description}]` : `${key}`, 0];

/** Looks a property up for each recording. Gives undefined also where none is listening any more. */
export function find(frame: Frame, object: object, key: PropertyKey, reading = true): Found {
  let result: Found;
  for (const { tape } of frame.watchers) {
    const { log } = tape;
    if (!log) continue;
    try {
      const found = lookup(log, object, key, reading);
      if (!(result instanceof Trapped && result.outside)) result = found;
    } catch (error) {
      tape.fail(error);
    }
  }
  return result;
}

/** Whether a recording impersonates this getter or setter. */
function leaves(frame: Frame, accessor: unknown, self: object): boolean {
  return frame.some((log, watcher) => isOutsideFunction(log, accessor) || isTooDeep(log, watcher, accessor, self));
}

/** Whether a write to some property of an object could matter to a recording. */
export function mayBeShared(frame: Frame, object: object): boolean {
  return frame.some(
    ({ entries, mayHaveProxies }) =>
      entries.has(object) || (!mayHaveProxies && entries.has(Object.getPrototypeOf(object))),
  );
}

export function isForeignProxy(frame: Frame, object: unknown): boolean {
  return frame.some((log) => log.entries.get(object)?.kind === 'opaque' && !log.entries.get(object)?.inside);
}

/** Does something to an object. For each recording to which that is a Proxy from outside, it is an outside call. */
export function trap<T>(frame: Frame, proxy: object, op: Operation, self: unknown, args: unknown[], work: () => T): T {
  const leavings: Leaving[] = [];
  frame.each((log, watcher) => {
    const entry = log.entries.get(proxy);
    if (entry?.kind === 'opaque' && !entry.inside) leavings.push({ watcher, op, target: proxy, self, args });
  });
  if (leavings.length === 0) return work();
  return runOutside(leave(frame, leavings, args.length ? siteOf(args[0] as PropertyKey) : ['', 0]), work);
}

/** Reads a property that was found as given. */
export function readFound(frame: Frame, object: unknown, key: PropertyKey, found: Found): unknown {
  const plainly = (): unknown => (object as Record<PropertyKey, unknown>)[key];
  if (found instanceof Trapped) return trap(frame, found.proxy, 'get', object, [key], plainly);
  return found?.get ? invoke(frame, found.get, object, [], siteOf(key), 'get') : plainly();
}

export function read(frame: Frame, object: object, key: PropertyKey): unknown {
  return readFound(frame, object, key, find(frame, object, key));
}

/** What the engine should read the property from. */
export function baseFor(frame: Frame, object: object, key: PropertyKey): object {
  const found = find(frame, object, key);
  if (found instanceof Trapped) return found.outside ? { [key]: readFound(frame, object, key, found) } : object;
  if (!found?.get) return object;
  const call = new Call(found.get, object, siteOf(key), 'get');
  begin(frame, call);
  return call.outside ? { [key]: perform(frame, call) } : object;
}

/** Whether the engine cannot be left to read or write this property. */
export function isExotic(frame: Frame, object: object, key: PropertyKey, reads: boolean, writes: boolean): boolean {
  const found = find(frame, object, key, reads);
  if (found instanceof Trapped) return found.outside;
  if (reads && found?.get && (builtins.has(found.get) || leaves(frame, found.get, object))) return true;
  return writes && found?.set !== undefined && leaves(frame, found.set, object);
}

export function beforeWrite(frame: Frame, object: object, key: PropertyKey): void {
  if (!Array.isArray(object)) return;
  frame.each((log) => {
    const entry = log.entries.get(object);
    if (entry?.kind !== 'array') return;
    if (key === 'length') seeAll(log, entry);
    else seeProperty(log, entry, 'length');
  });
}

export function afterWrite(frame: Frame, object: object, key: PropertyKey): void {
  frame.each((log) => {
    log.method = NO_METHOD;
    const entry = log.entries.get(object);
    if (!entry || entry.kind === 'opaque') return;
    if (entry.kind === 'bytes' || (entry.kind === 'array' && key === 'length')) open(log, entry);
    else {
      wroteProperty(log, entry, key);
      if (entry.kind === 'array') wroteProperty(log, entry, 'length');
    }
  });
}

function write(frame: Frame, object: object, key: PropertyKey, value: unknown): boolean {
  const found = find(frame, object, key, false);
  const plainly = (): boolean => Reflect.set(object, key, value);
  if (found instanceof Trapped) return trap(frame, found.proxy, 'set', object, [key, value], plainly);
  if (found?.set) {
    invoke(frame, found.set, object, [value], siteOf(key), 'set');
    return true;
  }
  beforeWrite(frame, object, key);
  const done = plainly();
  afterWrite(frame, object, key);
  if (!done) frame.refused = { object, key };
  return done;
}

export function prototypeOf(frame: Frame, object: object): object | null {
  return trap(frame, object, 'prototype', object, [], () => Object.getPrototypeOf(object));
}

/**
 * Stands for an object as the operand of syntax, which uses it and lets go: destructuring, spread, `for…in`.
 * `shaped` says how the values that are read will be taken apart in turn.
 */
export function view(frame: Frame, object: object, shaped?: (value: unknown, position: number) => unknown): object {
  let position = 0;
  return new Proxy(
    {},
    {
      get: (_, key) => (shaped ? shaped(read(frame, object, key), position++) : read(frame, object, key)),
      set: (_, key, value) => write(frame, object, key, value),
      has(_, key) {
        const found = find(frame, object, key, false);
        const plainly = (): boolean => key in object;
        return found instanceof Trapped ? trap(frame, found.proxy, 'has', object, [key], plainly) : plainly();
      },
      deleteProperty(_, key) {
        find(frame, object, key, false);
        const done = trap(frame, object, 'delete', object, [key], () => Reflect.deleteProperty(object, key));
        afterWrite(frame, object, key);
        if (!done && !types.isProxy(object)) frame.refused = { object, key };
        return done;
      },
      ownKeys() {
        frame.each((log) => makeReadable(log, object, 'keys'));
        return trap(frame, object, 'keys', object, [], () => Reflect.ownKeys(object));
      },
      getOwnPropertyDescriptor(_, key) {
        const plainly = (): PropertyDescriptor | undefined => Reflect.getOwnPropertyDescriptor(object, key);
        const descriptor =
          key === 'stack' ? descriptorOf(object, key) : trap(frame, object, 'describe', object, [key], plainly);
        return descriptor && { enumerable: descriptor.enumerable, configurable: true };
      },
      getPrototypeOf() {
        const proto = prototypeOf(frame, object);
        return proto && !builtins.has(proto) ? view(frame, proto) : proto;
      },
    },
  );
}

/** For `{ ...value }`. */
export function spreadable(frame: Frame, value: unknown): unknown {
  return isObject(value) && frame.some((log) => !makeReadable(log, value, 'own')) ? view(frame, value) : value;
}

/** For `for…in`. */
export function enumerable(frame: Frame, value: unknown): unknown {
  if (!isObject(value)) return value;
  const trapped = frame.some((log) => {
    const found = lookup(log, value, keyOf(''), false);
    const last = found instanceof Trapped ? found.proxy : null;
    for (let holder: object | null = value; holder && holder !== last; holder = Object.getPrototypeOf(holder)) {
      makeReadable(log, holder, 'keys');
    }
    return found instanceof Trapped && found.outside;
  });
  return trapped ? view(frame, value) : value;
}

export function isFlat(shape: Shape): shape is string[] {
  return Array.isArray(shape);
}
