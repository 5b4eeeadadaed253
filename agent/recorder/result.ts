// What a recording needs to know of the value that a call ended with.
import { types } from 'node:util';
import { isObject } from '../../recording/builtins.js';
import { eachReference, knownSize } from './state/admit.js';
import { descriptorOf, kindOf, shadowOf } from './state/contents.js';
import type { Log } from './state/log.js';
import { lookup } from './state/lookup.js';
import { Accessor } from './state/slots.js';
import { seeAll } from './state/sync.js';

/** How many slots of data that the call never read are copied because it returned them. */
const MOST_SLOTS = 20_000;

/** Sees the data in a result, so that replay can show it. */
export function seeResult(log: Log, value: unknown, threw: boolean): void {
  if (!isObject(value)) return;
  if (threw) for (const key of ['name', 'message']) lookup(log, value, key);
  if (log.table.every((entry) => entry.kind === 'scope' || entry.kind === 'function')) return;
  const seen = new Set<unknown>([value]);
  const visit = (inner: unknown): void => {
    if (typeof inner === 'object' && !Accessor.is(inner)) seen.add(inner);
  };
  let left = MOST_SLOTS;
  for (const object of seen as Set<object>) {
    const entry = log.entries.get(object);
    if (left < 0 || log.spent * 2 > log.limit) return;
    if (!entry) {
      if (!ArrayBuffer.isView(object)) eachReference(shadowOf(object, kindOf(object)), visit);
      continue;
    }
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
