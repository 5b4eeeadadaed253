// What a thing is called. It is found out only for kept recordings, and without running the app's code.
import { types } from 'node:util';
import type { Thing } from '../../../recording/things.js';
import { encodeText } from '../../../recording/values.js';
import { constructorOf } from '../modules.js';
import { textAt } from '../result.js';
import { track } from '../state/admit.js';
import { descriptorOf, isStack, typedArrayName } from '../state/contents.js';
import type { Entry } from '../state/entry.js';
import type { Log } from '../state/log.js';
import { Accessor, attributesOf, UNREAD, valueIn } from '../state/slots.js';

const MOST_LINKS = 6;
const MOST_METHODS = 300;
const formatStack: unknown = Reflect.get(Error, 'prepareStackTrace');

/** How the code reached an entry: `req.headers`, `pool.query(…)`. */
export function nameOf(entry: Entry, links = MOST_LINKS): string | undefined {
  const { from, key } = entry;
  if (Array.isArray(key) && !from) return `${key[0]}(…)`;
  if (typeof key !== 'string' || key.length > 60) return undefined;
  if (!from || from.kind === 'scope') return key;
  if (from.kind === 'map' || from.kind === 'weakmap') return undefined;
  const owner = links > 0 ? nameOf(from, links - 1) : '…';
  return owner && (/^\d+$/.test(key) ? `${owner}[${key}]` : `${owner}.${key.replace(/^.*#/, '#')}`);
}

function typeOf({ object, kind, proto }: Entry): string | undefined {
  if (kind === 'opaque') return typeof object === 'function' ? 'Function' : 'Object';
  if (kind === 'function') return textAt(object, 'name');
  if (kind === 'bytes' && proto !== Buffer.prototype) {
    if (types.isTypedArray(object)) return typedArrayName(object);
    return types.isDataView(object) ? 'DataView' : 'ArrayBuffer';
  }
  const owner = proto && proto !== Object.prototype && proto !== Array.prototype ? constructorOf(proto) : undefined;
  return owner && textAt(owner, 'name');
}

function isArrayProxy(proxy: object): boolean {
  try {
    return Array.isArray(proxy);
  } catch {
    // It was revoked.
    return false;
  }
}

/** Writing a stack reads the error's name and message, and calls any formatter that the app has set. */
function stackOf({ object, kind }: Entry): string | undefined {
  if (kind !== 'error' || !isStack(object, 'stack') || Reflect.get(Error, 'prepareStackTrace') !== formatStack)
    return undefined;
  if (textAt(object, 'name') === undefined || textAt(object, 'message') === undefined) return undefined;
  const stack: unknown = Reflect.get(object, 'stack');
  return typeof stack === 'string' ? stack : undefined;
}

export function labelsOf(entry: Entry, withStack: boolean): Thing {
  const { object, kind } = entry;
  const labels: Thing = { kind };
  if (kind === 'symbol') {
    const { description } = object as unknown as symbol;
    return description === undefined ? labels : { kind, data: encodeText(description) };
  }
  const name = nameOf(entry);
  const type = entry.identity?.unit.names[0] ?? (kind === 'opaque' && isArrayProxy(object) ? 'Array' : typeOf(entry));
  const stack = entry.stack ?? (withStack ? stackOf(entry) : undefined);
  if (name !== undefined) labels.name = name;
  if (type) labels.type = type;
  if (stack !== undefined) labels.stack = stack;
  if (type === 'URL' && entry.proto === URL.prototype) labels.text = Reflect.get(URL.prototype, 'href', object);
  return labels;
}

/** Adds the methods of an own constructor function that the call did not use, since changed code may. */
export function completePrototype(log: Log, entry: Entry): void {
  const props = entry.first.part('props');
  const keys = entry.kind === 'object' && !props.whole ? Reflect.ownKeys(entry.object) : [];
  const isOwn = (value: unknown): boolean => typeof value === 'function' && log.tape.identify(value) !== undefined;
  const descriptors = keys.length > MOST_METHODS ? [] : keys.map((key) => descriptorOf(entry.object, key));
  if (!descriptors.some((descriptor) => isOwn(descriptor?.value))) return;
  keys.forEach((key, i) => {
    if (props.find(key) >= 0) return;
    const value = valueIn(descriptors[i]);
    const kept = Accessor.is(value) ? isOwn(value.get ?? value.set) : isOwn(value);
    if (kept) track(log, value, entry, key);
    props.set(key, kept ? value : UNREAD, attributesOf(descriptors[i]));
  });
  props.whole = true;
}

/** An object with private fields cannot be a Proxy in replay, which must know its keys to trap reads of them. */
export function completeKeys({ object, first }: Entry): void {
  const props = first.part('props');
  if (props.whole) return;
  for (const key of Reflect.ownKeys(object)) if (props.find(key) < 0) props.set(key, UNREAD, 0);
  props.whole = true;
}

/** Replay makes a class from its source. What was assigned to it later must not read as absent there. */
export function completeAssigned(log: Log, entry: Entry): void {
  for (const key of Object.keys(entry.object).slice(0, MOST_METHODS)) {
    const props = entry.first.part('props');
    if (props.whole || props.find(key) >= 0) continue;
    const value: unknown = descriptorOf(entry.object, key)?.value;
    const isOwn = typeof value === 'function' && log.tape.identify(value) !== undefined;
    if (isOwn) track(log, value, entry, key);
    props.set(key, isOwn ? value : UNREAD, 0);
  }
}
