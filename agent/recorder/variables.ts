// State that is no property: variables from around a function, globals, and private fields.
import { types } from 'node:util';
import type { Frame } from './frame.js';
import { isInside } from './handing.js';
import type { Token } from './modules.js';
import type { Entry } from './state/entry.js';
import type { Log } from './state/log.js';
import { fieldValue, privateFieldsOf } from './state/privates.js';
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
export function seePrivate(frame: Frame, object: object, name: string): unknown {
  const fields = types.isProxy(object) ? [] : privateFieldsOf(object);
  frame.each((log) => {
    const entry = log.entries.get(object);
    if (!entry || entry.fresh === log.stretch) return;
    // Replay cannot trap a read of a private field, so changed code needs them all.
    const all = !entry.now.privates && !entry.lazy;
    for (const field of fields) {
      const value = all || field.name === name ? fieldValue(field, object) : MISSING;
      if (value !== MISSING) see(log, entry, 'privates', field.key, value);
    }
  });
  const field = fields.find((each) => each.name === name);
  return field && fieldValue(field, object);
}

export function wrotePrivate(frame: Frame, object: object, name: string): void {
  frame.each((log) => {
    const entry = log.entries.get(object);
    if (!entry || entry.kind === 'opaque') return;
    for (const field of privateFieldsOf(object)) {
      const value = field.name === name ? fieldValue(field, object) : MISSING;
      if (value !== MISSING) wrote(log, entry, 'privates', field.key, value);
    }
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
