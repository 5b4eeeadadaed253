// Keeps each entry's shadow equal to what replay will have, and logs where the outside made them differ.
import { builtins, isObject } from '../../../recording/builtins.js';
import type { Part } from '../../../recording/things.js';
import { admit, eachReference, knownSize, shadowWeight, track } from './admit.js';
import { AMPLE } from './budget.js';
import { copyElements, descriptorOf, isCollection, itemOf, shadowOf, sizeOf } from './contents.js';
import { type Entry, Shadow } from './entry.js';
import { type Log, NO_METHOD, SLOT_BYTES, weightOf } from './log.js';
import { Accessor, attributesOf, MISSING, Slots, sameValue, UNREAD, valueIn } from './slots.js';

const PARTS: Part[] = ['props', 'items', 'privates'];

function dropElements({ keys, values }: Slots, length: number): void {
  keys.forEach((key, i) => {
    if (typeof key === 'string' && Number(key) >= length) values[i] = MISSING;
  });
}

/** The code is about to see one slot. */
export function see(log: Log, entry: Entry, part: Part, key: unknown, value: unknown, attributes = 0): void {
  if (entry.open) return;
  let slots = entry.now.part(part);
  let position = slots.find(key);
  const known = slots.at(position);
  if (known === UNREAD) {
    log.spend(SLOT_BYTES + weightOf(key) + weightOf(value));
    if (position < 0 && attributes === 0) position = slots.add(key, value);
    else position = slots.set(key, value, attributes);
    if (entry.first !== entry.now) entry.first.part(part).set(key, value, attributes);
  } else if (!sameValue(known, value)) {
    // Replay makes a change as soon as the epoch begins, unless the code has seen the old value since.
    const step = entry.freshEpoch === log.epoch || slots.wasTouched(position, log.epoch) ? log.steps : undefined;
    log.push({ type: 'change', thing: entry.id, part, key, value, attributes, step });
    slots = entry.edit().part(part);
    position = slots.set(key, value, attributes);
    if (key === 'length' && entry.kind === 'array') dropElements(slots, value as number);
  } else {
    slots.touch(Math.max(position, 0), log.epoch);
    return;
  }
  slots.touch(position, log.epoch);
  if (typeof value === 'string' || typeof value === 'number') return;
  if (Accessor.is(value)) entry.hasAccessors = true;
  admit(log, value, key === 'prototype' ? 0 : log.budget.variable, entry, key);
}

export function seeProperty(
  log: Log,
  entry: Entry,
  key: PropertyKey,
  descriptor = descriptorOf(entry.object, key),
): void {
  see(log, entry, 'props', key, valueIn(descriptor), attributesOf(descriptor));
}

/** Gives the collection's entry, if it is tracked. */
export function seeItem(log: Log, collection: unknown, key: unknown): Entry | undefined {
  const entry = log.entries.get(collection);
  if (!entry || !isCollection(entry.kind)) return undefined;
  const known = entry.fresh === log.stretch && entry.now.items?.whole;
  if (!known && !isUnseen(log, key)) see(log, entry, 'items', key, itemOf(entry.object, entry.kind, key));
  return entry;
}

export function seeSize(log: Log, entry: Entry): void {
  const size = sizeOf(entry.object, entry.kind);
  if (entry.open || size === undefined) return;
  if (entry.now.items?.whole) {
    if (entry.fresh !== log.stretch && entry.now.items.present().length !== size) seeAll(log, entry);
  } else if (entry.now.size === undefined) entry.first.size = entry.now.size = size;
  else if (entry.now.size !== size) {
    log.push({ type: 'change', thing: entry.id, state: Object.assign(new Shadow(), { size }) });
    entry.edit().size = size;
  }
}

function actualState(log: Log, entry: Entry): Shadow {
  const size = knownSize(entry);
  // What is sure to be too large is not copied first.
  if (Number.isFinite(size) && size * SLOT_BYTES > log.limit) log.spend(size * SLOT_BYTES);
  const actual = new Shadow();
  const { object, kind, proto } = entry;
  const isQuick = kind === 'array' && proto === Array.prototype && (entry.inside || log.budget !== AMPLE);
  if (!isQuick || !copyElements(object as unknown[], actual)) shadowOf(object, kind, undefined, actual);
  log.compare(4 * Math.max(Number.isFinite(size) ? size : 0, actual.props?.keys.length ?? 0));
  return actual;
}

function sameSlots(known: Slots | undefined, actual: Slots | undefined): boolean {
  if (!known || !actual) return !actual;
  let next = 0;
  for (let i = 0; i < known.keys.length; i++) {
    if (known.values[i] === MISSING) continue;
    while (actual.values[next] === MISSING) next++;
    if (!sameValue(known.keys[i], actual.keys[next]) || !sameValue(known.values[i], actual.values[next])) return false;
    if (known.attributesAt(i) !== actual.attributesAt(next++)) return false;
  }
  while (actual.values[next] === MISSING) next++;
  return next === actual.keys.length;
}

function sameData(a: unknown, b: unknown): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? Buffer.compare(a, b) === 0 : Object.is(a, b);
}

function sameShadow(known: Shadow, actual: Shadow): boolean {
  const sameParts =
    sameSlots(known.props, actual.props) &&
    sameSlots(known.items, actual.items) &&
    sameSlots(known.privates, actual.privates);
  return sameParts && known.closed === actual.closed && sameData(known.data, actual.data);
}

/** What was first seen of some slots, with the rest as they are now, in their present order. */
function completed(earlier: Slots | undefined, actual: Slots): Slots {
  const slots = actual.clone();
  earlier?.keys.forEach((key, i) => {
    if (earlier.values[i] !== UNREAD) slots.set(key, earlier.values[i], earlier.attributesAt(i));
  });
  return slots;
}

function complete(shadow: Shadow, actual: Shadow): void {
  for (const part of PARTS) {
    const slots = actual[part];
    if (slots && !shadow[part]?.whole) shadow[part] = completed(shadow[part], slots);
  }
  shadow.data ??= actual.data;
  if (actual.items) shadow.size = undefined;
}

/** Where the keys are the same, single changes leave the rest to what the replayed code made of it. */
function changeSlots(log: Log, entry: Entry, actual: Shadow): boolean {
  const { now } = entry;
  if (now.closed !== actual.closed || !sameData(now.data, actual.data)) return false;
  for (const part of PARTS) {
    const [known, found] = [now[part], actual[part]].map((slots) => slots?.present().map((i) => slots.keys[i]));
    if (found && !known?.every((key, i) => Object.is(key, found[i]))) return false;
  }
  for (const part of PARTS) {
    const slots = actual[part];
    slots?.keys.forEach((key, i) => {
      see(log, entry, part, key, slots.values[i], slots.attributesAt(i));
    });
  }
  return sameShadow(entry.now, actual);
}

/** The code, or a built-in on its behalf, is about to see all of an object's own state. */
export function seeAll(log: Log, entry: Entry): void {
  if (entry.fresh === log.stretch || entry.open || entry.kind === 'opaque') return;
  const actual = actualState(log, entry);
  let news = !entry.now.props?.whole;
  const isBlank = entry.now === entry.first && !entry.now.props && !entry.now.items && !entry.now.privates;
  if (news) log.spend(shadowWeight(actual));
  if (isBlank) entry.first = entry.now = actual;
  else if (news) {
    complete(entry.first, actual);
    if (entry.now !== entry.first) complete(entry.now, actual);
  }
  if (!isBlank && !sameShadow(entry.now, actual) && !changeSlots(log, entry, actual)) {
    changeWhole(log, entry, actual);
    news = true;
  }
  entry.fresh = log.stretch;
  entry.freshEpoch = log.epoch;
  if (news) trackContents(log, entry, actual);
}

function changeWhole(log: Log, entry: Entry, actual: Shadow): void {
  const touched = entry.freshEpoch === log.epoch || PARTS.some((part) => entry.now[part]?.touchedIn === log.epoch);
  log.spend(shadowWeight(actual));
  log.push({ type: 'change', thing: entry.id, state: actual, step: touched ? log.steps : undefined });
  actual.items ??= entry.now.items;
  entry.now = actual;
  entry.shared = entry.changed = true;
}

function trackContents(log: Log, entry: Entry, actual: Shadow): void {
  eachReference(actual, (value, key) => {
    if (Accessor.is(value)) entry.hasAccessors = true;
    track(log, value, entry, key);
  });
}

function markWritten(log: Log, entry: Entry): void {
  entry.written = true;
  if (!entry.inside && entry.kind !== 'scope') log.wrote = true;
}

export function isUnseen(log: Log, value: unknown): boolean {
  return isObject(value) && !log.entries.has(value) && !builtins.has(value);
}

function noteStored(log: Log, entry: Entry, part: Part, key: unknown, value: unknown): void {
  if (Accessor.is(value)) entry.hasAccessors = true;
  if (!isUnseen(log, value) && !isUnseen(log, key)) return;
  log.stored ??= new Map();
  log.stored.set(entry, (log.stored.get(entry) ?? new Map()).set(key, part));
}

/** The code has written one slot. */
export function wrote(log: Log, entry: Entry, part: Part, key: unknown, value: unknown, attributes = 0): void {
  if (entry.open) return;
  const before = entry.now.part(part);
  const position = before.find(key);
  const known = before.at(position);
  if (sameValue(known, value) && before.attributesAt(position) === attributes) return;
  if (position < 0 || known === MISSING) log.spend(SLOT_BYTES + weightOf(key) + weightOf(value));
  const slots = entry.edit().part(part);
  slots.touch(slots.set(key, value, attributes), log.epoch);
  if (part === 'items' && entry.now.size !== undefined) entry.now.size = sizeOf(entry.object, entry.kind);
  markWritten(log, entry);
  noteStored(log, entry, part, key, value);
}

export function wroteProperty(log: Log, entry: Entry, key: PropertyKey): void {
  const descriptor = descriptorOf(entry.object, key);
  wrote(log, entry, 'props', key, valueIn(descriptor), attributesOf(descriptor));
}

/** Inside code may change the object in ways that we do not follow, until the stretch ends. Call `seeAll` first. */
export function open(log: Log, entry: Entry): void {
  if (entry.open || entry.kind === 'opaque') return;
  entry.open = true;
  log.method = NO_METHOD;
  log.opened.push(entry);
}

/** Takes what has become of an open object as the work of the recorded code. */
export function close(log: Log, entry: Entry): void {
  entry.open = false;
  const actual = actualState(log, entry);
  if (sameShadow(entry.now, actual)) return;
  log.spend(Math.max(0, shadowWeight(actual) - shadowWeight(entry.now)));
  actual.items ??= entry.now.items?.clone();
  entry.now = actual;
  entry.shared = false;
  entry.changed = true;
  entry.freshEpoch = log.epoch;
  markWritten(log, entry);
  for (const part of PARTS) {
    const slots = actual[part] ?? new Slots();
    for (let i = 0; i < slots.keys.length; i++) noteStored(log, entry, part, slots.keys[i], slots.values[i]);
  }
}
