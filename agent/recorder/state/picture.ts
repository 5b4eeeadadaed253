// Values going out. What the recorded code made is tracked from here on, since the outside may change it.
import { builtins, isObject } from '../../../recording/builtins.js';
import { hand } from '../handing.js';
import { eachReference, isUniqueSymbol, seeClass, shadowWeight } from './admit.js';
import { copyElements, kindOf, shadowOf } from './contents.js';
import type { Entry, Shadow } from './entry.js';
import type { Log, Snapshot } from './log.js';
import { Accessor, MISSING } from './slots.js';
import { close, isUnseen, open, seeAll } from './sync.js';

/** How far a picture looks into foreign data for what the recorded code wrote there. */
const MOST_FOREIGN = 500;

function release(log: Log, object: object): Entry {
  const entry = log.add(object, kindOf(object), true);
  if (entry.kind !== 'opaque') entry.proto = Object.getPrototypeOf(object);
  const isPlainArray = entry.kind === 'array' && entry.proto === Array.prototype;
  if (!isPlainArray || !copyElements(object as unknown[], entry.first))
    shadowOf(object, entry.kind, undefined, entry.first);
  entry.fresh = log.stretch;
  entry.freshEpoch = log.epoch;
  return entry;
}

/** Takes the state of all that some values lead to, for replay to compare. Foreign data is known by identity, and is added to `met`. */
export function picture(log: Log, values: readonly unknown[], given?: Snapshot, met?: Entry[]): Snapshot | undefined {
  let snapshot = given;
  let foreign = 0;
  const pending: unknown[] = values.filter((value) => isObject(value) || typeof value === 'symbol');
  let holder: Entry | undefined;
  const follow = (inner: unknown, key: unknown): void => {
    if (holder && Accessor.is(inner)) holder.hasAccessors = true;
    if (holder?.kind !== 'function' || key !== 'prototype') pending.push(inner);
  };
  while (pending.length > 0) {
    const value = pending.pop();
    if (!isObject(value)) {
      if (isUniqueSymbol(value) && !log.entries.has(value)) log.add(value as never, 'symbol', true);
      continue;
    }
    const known = log.entries.get(value);
    if (known ? snapshot?.has(value) : builtins.has(value)) continue;
    if (!known && Accessor.is(value)) {
      pending.push(value.get, value.set);
      continue;
    }
    const entry = known ?? release(log, value);
    if (!known || entry.kind === 'function') hand(log, entry);
    if (entry.inside) seeAll(log, entry);
    else {
      met?.push(entry);
      if (!log.wrote || !entry.now.props?.whole || entry.kind === 'function' || ++foreign > MOST_FOREIGN) continue;
      // A result is shown as it is by now, with what the outside has changed in it.
      if (met) seeAll(log, entry);
    }
    snapshot ??= new Map();
    snapshot.set(value, entry.now);
    entry.shared = true;
    log.spend(shadowWeight(entry.now));
    if (entry.inside && entry.proto !== Object.prototype && entry.proto !== Array.prototype) {
      if (log.tape.take?.root.unobserved) seeClass(log, entry.proto);
      else pending.push(entry.proto);
    }
    holder = entry;
    eachReference(entry.now, follow);
  }
  return snapshot;
}

/** Pictures values that outside code receives. */
export function give(log: Log, values: readonly unknown[]): Snapshot | undefined {
  settle(log);
  log.giving = true;
  const snapshot = picture(log, values);
  log.giving = false;
  return snapshot;
}

export function closeAll(log: Log): void {
  const { opened } = log;
  if (opened.length === 0) return;
  log.opened = [];
  for (const entry of opened) close(log, entry);
}

/** Before values leave: brings the shadows up to date, and logs what the code stored in the outside's reach. */
export function settle(log: Log): void {
  closeAll(log);
  const { stored } = log;
  if (!stored) return;
  log.stored = undefined;
  for (const [entry, keys] of stored) {
    for (const [key, part] of keys) {
      const slots = entry.now.part(part);
      const value = slots.at(slots.find(key));
      if (value === MISSING || !(isUnseen(log, value) || isUnseen(log, key))) continue;
      log.push({ type: 'share', thing: entry.id, part, key, value, snapshot: picture(log, [key, value]) });
    }
  }
}

/** Inside code goes on after the outside has run. */
export function resume(log: Log): void {
  for (const entry of log.growing) {
    seeAll(log, entry);
    open(log, entry);
  }
}

const hasChanged = (entry: Entry): boolean => (entry.inside ? entry.written : entry.changed);

/** The last state of everything that changed, and a picture of what that holds. */
export function finals(log: Log): { states: [Entry, Shadow][]; snapshot: Snapshot } | undefined {
  closeAll(log);
  const changed = log.table.filter(hasChanged);
  if (changed.length === 0) return undefined;
  const held: unknown[] = [];
  for (const entry of changed) eachReference(entry.now, (value) => held.push(value));
  const snapshot: Snapshot = new Map();
  const { wrote } = log;
  // Each foreign object is compared by itself.
  log.wrote = false;
  picture(log, held, snapshot);
  log.wrote = wrote;
  const states = log.table.filter(hasChanged).map((entry): [Entry, Shadow] => [entry, entry.now]);
  for (const [entry] of states) entry.shared = true;
  return { states, snapshot };
}
