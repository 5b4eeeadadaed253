import { types } from 'node:util';
import { builtins, builtinsByName, isObject, nameIn } from '../../../recording/builtins.js';
import { identify } from '../modules.js';
import { descriptorOf, isStack } from './contents.js';
import type { Entry } from './entry.js';
import type { Log } from './log.js';
import { open, seeAll, seeProperty } from './sync.js';

/** A Proxy stands in the way: only its traps know the answer. */
export class Trapped {
  constructor(
    readonly proxy: object,
    readonly outside: boolean,
  ) {}
}

export type Found = PropertyDescriptor | Trapped | undefined;

/** A polyfill or an extension on a builtin is state like any other. */
function seePatch(log: Log, holder: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
  const part: unknown = descriptor.value ?? descriptor.get;
  if (!isObject(part) || builtins.has(part) || holder === console) return;
  const builtin = builtins.get(holder);
  if (!builtin || builtin.live) return;
  // A package's replacement for a builtin counts as that builtin: replay needs the original for itself.
  const replaced = typeof part === 'function' && !identify(part) ? builtinsByName.get(nameIn(builtin, key)) : undefined;
  if (replaced) {
    builtins.set(part, replaced);
    return;
  }
  log.patched ??= new Map();
  const entry = log.patched.get(holder) ?? log.add(holder, 'builtin', false);
  log.patched.set(holder, entry);
  seeProperty(log, entry, key, descriptor);
}

function seeStack(log: Log, holder: object, entry: Entry | undefined): void {
  const stack: unknown = Reflect.get(holder, 'stack');
  if (typeof stack !== 'string') return;
  log.spend(stack.length);
  if (entry && !entry.inside) entry.stack ??= stack;
  else if (!log.stacks.includes(stack)) log.stacks.push(stack);
}

/** A Proxy that the recorded code made passes unseen to its target. */
function passThrough(log: Log, proxy: object): void {
  const target = log.entries.get(log.proxies?.get(proxy));
  if (!target) return;
  seeAll(log, target);
  open(log, target);
}

/** Finds a property as the engine is about to, and notes what it meets on the way. Runs no code of the app's. */
export function lookup(log: Log, object: object, key: PropertyKey, reading = true): Found {
  for (let holder: object | null = object; holder !== null; holder = Object.getPrototypeOf(holder)) {
    const entry = log.entries.get(holder);
    if (entry ? entry.kind === 'opaque' : log.mayHaveProxies && types.isProxy(holder)) {
      passThrough(log, holder);
      return new Trapped(holder, entry !== undefined && !entry.inside);
    }
    if (key === 'stack' && isStack(holder, key)) {
      if (reading) seeStack(log, holder, entry);
      return { value: undefined, writable: true };
    }
    const descriptor = descriptorOf(holder, key);
    if (!entry) {
      if (descriptor) seePatch(log, holder, key, descriptor);
    } else if (entry.fresh !== log.stretch || (entry.kind === 'array' && descriptor?.enumerable === false)) {
      if (entry.kind === 'object' || entry.kind === 'array' || !HAS_DATA.has(entry.kind)) {
        seeProperty(log, entry, key, descriptor);
      } else seeAll(log, entry);
    }
    if (descriptor) return descriptor;
  }
  return undefined;
}

const HAS_DATA = new Set(['bytes', 'date', 'regexp', 'boxed']);
