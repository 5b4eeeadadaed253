// State that is no property: variables from around a function, globals, and private fields.
import { types } from 'node:util';
import type { Frame } from './frame.js';
import { isInside } from './handing.js';
import type { Token } from './modules.js';
import { privateOf, privatesOf } from './state/contents.js';
import type { Entry } from './state/entry.js';
import type { Log } from './state/log.js';
import { MISSING } from './state/slots.js';
import { see, seeProperty, wrote } from './state/sync.js';

/** Stands for the global scope. */
export const GLOBALS = {};

export function scopeEntry(log: Log, token: Token | undefined): Entry {
  const object = token ?? GLOBALS;
  return log.entries.get(object) ?? log.add(object, 'scope', false);
}

export function seeVariable(frame: Frame, token: Token | undefined, key: string, value: unknown): void {
  for (const { tape } of frame.watchers) {
    const { log } = tape;
    if (!log || (token !== undefined && isInside(token, tape))) continue;
    try {
      see(log, scopeEntry(log, token), 'props', key, value);
    } catch (error) {
      tape.fail(error);
    }
  }
}

export function seeGlobal(frame: Frame, name: string): void {
  if (!(name in globalThis)) seeVariable(frame, undefined, name, MISSING);
}

export function wroteVariable(frame: Frame, token: Token | undefined, key: string, value: unknown): void {
  frame.each((log) => {
    if (token === undefined || !isInside(token, log.tape)) wrote(log, scopeEntry(log, token), 'props', key, value);
  });
}

/** Gives the field's value. */
export function seePrivate(frame: Frame, object: object, key: string): unknown {
  const value = types.isProxy(object) ? MISSING : privateOf(object, key);
  if (value === MISSING) return undefined;
  frame.each((log) => {
    const entry = log.entries.get(object);
    if (!entry) return;
    // Replay cannot trap a read of a private field, so changed code needs them all.
    const all = entry.now.privates || entry.lazy ? undefined : privatesOf(object);
    all?.keys.forEach((each, i) => {
      see(log, entry, 'privates', each, all.values[i]);
    });
    see(log, entry, 'privates', key, value);
  });
  return value;
}

export function wrotePrivate(frame: Frame, object: object, key: string): void {
  frame.each((log) => {
    const entry = log.entries.get(object);
    const value = entry && entry.kind !== 'opaque' ? privateOf(object, key) : MISSING;
    if (entry && value !== MISSING) wrote(log, entry, 'privates', key, value);
  });
}

/** `super.key` may have come from any prototype. */
export function seeInherited(frame: Frame, self: object, key: string): void {
  frame.each((log) => {
    for (let link: object | null = self; link && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
      const entry = log.entries.get(link);
      if (entry) seeProperty(log, entry, key);
    }
  });
}
