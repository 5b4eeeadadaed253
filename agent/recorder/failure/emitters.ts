// An `'error'` event with no listener ends the process from outside all own code. This finds whose emitter it was.
import { types } from 'node:util';
import { isObject } from '../../../recording/builtins.js';
import { descriptorOf } from '../state/contents.js';
import type { Entry } from '../state/entry.js';
import type { Tape } from '../tape.js';

/** A request keeps its error in the state of its socket. */
const LEVELS = 3;
const MOST_KEYS = 100;

function holds(object: unknown, error: unknown, levels: number): boolean {
  if (object === error) return true;
  if (levels === 0 || typeof object !== 'object' || !object || types.isProxy(object) || ArrayBuffer.isView(object))
    return false;
  const keys = Reflect.ownKeys(object).slice(0, MOST_KEYS);
  return keys.some((key) => holds(descriptorOf(object, key)?.value, error, levels - 1));
}

function isUnheard({ object, kind }: Entry): boolean {
  const listeners: unknown = kind === 'object' ? descriptorOf(object, '_events')?.value : undefined;
  return isObject(listeners) && !types.isProxy(listeners) && !descriptorOf(listeners, 'error')?.value;
}

/** Node marks an error that `emit` throws, to add to its stack. */
export function wasEmitted(error: object): boolean {
  const isMark = ({ description }: symbol): boolean => description === 'kEnhanceStackBeforeInspector';
  return (
    Object.getOwnPropertySymbols(error).some(isMark) || descriptorOf(error, 'code')?.value === 'ERR_UNHANDLED_ERROR'
  );
}

export function emittersOf(error: unknown, tapes: Tape[]): [Tape, Entry][] {
  if (!isObject(error) || types.isProxy(error) || !wasEmitted(error)) return [];
  const unheard = tapes.flatMap((tape) =>
    (tape.log?.table ?? []).filter(isUnheard).map((entry): [Tape, Entry] => [tape, entry]),
  );
  for (let levels = 1; levels <= LEVELS; levels++) {
    const holding = unheard.filter(([, { object }]) => holds(object, error, levels));
    if (holding.length > 0) return holding;
  }
  // An emitter that keeps no error is known only where a single call has had any made.
  const isStream = (object: object): boolean =>
    Object.hasOwn(object, '_readableState') || Object.hasOwn(object, '_writableState');
  const made = unheard.filter(([, { from, key, object }]) => !from && Array.isArray(key) && !isStream(object));
  return made.every(([tape]) => tape === made[0][0]) ? made.slice(-1) : [];
}
