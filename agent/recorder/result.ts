// What a recording needs to know of the value that a call ended with.
import { types } from 'node:util';
import { isObject } from '../../recording/builtins.js';
import { identify } from './modules.js';
import { eachReference, knownSize } from './state/admit.js';
import { descriptorOf } from './state/contents.js';
import type { Entry } from './state/entry.js';
import type { Log } from './state/log.js';
import { lookup } from './state/lookup.js';
import { seeAll } from './state/sync.js';

/** How many slots of data that the call never read are copied because it returned them. */
const MOST_SLOTS = 20_000;

/** Sees the data from outside that a result holds, so that replay can show it. */
export function seeResult(log: Log, foreign: Entry[]): void {
  if (foreign.length === 0) return;
  const seen = new Set(foreign);
  const visit = (inner: unknown): void => {
    const entry = typeof inner === 'object' ? log.entries.get(inner) : undefined;
    if (entry) seen.add(entry);
  };
  let left = MOST_SLOTS;
  for (const entry of seen) {
    const { object } = entry;
    if (left < 0 || log.spent * 2 > log.limit) return;
    if (entry.kind === 'function') continue;
    if (entry.kind === 'opaque' || entry.kind === 'promise' || knownSize(entry) > left) continue;
    if (object === process.env || object === process || object === globalThis) continue;
    const plain = entry.proto === Object.prototype || entry.proto === Array.prototype;
    if (!plain && lookup(log, object, 'toJSON') && entry.handle) continue;
    // A row is data. What has internals is a live object.
    if (entry.handle && Reflect.ownKeys(object).some((key) => typeof key !== 'string' || key[0] === '_')) continue;
    seeAll(log, entry);
    left -= (entry.now.props?.keys.length ?? 0) + (entry.now.items?.keys.length ?? 0);
    eachReference(entry.now, visit);
  }
}

/** Runs no getter, but for those of Node's own DOMException. */
export function textAt(object: object, key: string): string | undefined {
  for (let link: object | null = object; link && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
    const descriptor = descriptorOf(link, key);
    if (!descriptor) continue;
    const isNodes = descriptor.get && descriptorOf(link, Symbol.toStringTag)?.value === 'DOMException';
    const value: unknown = isNodes && link !== object ? Reflect.get(object, key) : descriptor.value;
    return typeof value === 'string' ? value : undefined;
  }
  return undefined;
}

export function describeError(thrown: unknown): { name: string; message: string; isError: boolean } {
  if (!isObject(thrown)) return { name: typeof thrown, message: String(thrown), isError: false };
  const name = textAt(thrown, 'name');
  const message = textAt(thrown, 'message');
  const isError =
    types.isNativeError(thrown) || (name !== undefined && (name.endsWith('Error') || name.endsWith('Exception')));
  return { name: name ?? 'object', message: message ?? '', isError };
}

/**
 * Some packages compute an error's message when it is first read. That getter is the only code of the app's that
 * the agent runs: for a failure that is kept, or that a rule's pattern must judge, there is nothing to go on without it.
 */
export function computedMessage(error: unknown): string | undefined {
  if (!isObject(error) || !describeError(error).isError) return undefined;
  for (let link: object | null = error; link && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
    const descriptor = descriptorOf(link, 'message');
    if (!descriptor) continue;
    try {
      const message: unknown = descriptor.get && !identify(descriptor.get) ? Reflect.get(error, 'message') : undefined;
      return typeof message === 'string' ? message : undefined;
    } catch {
      return undefined;
    }
  }
  return undefined;
}
