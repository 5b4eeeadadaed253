import fs from 'node:fs';
import { likelyMeant } from '../../agent/config/nearest.js';
import { isRecord } from '../../agent/config/shape.js';
import { reasonOf } from '../../recording/dump/error.js';
import { MockError } from '../error.js';

/** A test, and what completes "takes". */
export type Kind = [fits: (value: unknown) => boolean, what: string];

export const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';
export const isFunction = (value: unknown): value is (...args: never[]) => unknown => typeof value === 'function';
export const isDuration = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value < 2 ** 31;
export const isTextTable = (value: unknown): boolean => isRecord(value) && Object.values(value).every(isText);

export const FLAG: Kind = [(value) => typeof value === 'boolean', 'true or false'];
export const TEXT: Kind = [isText, 'a string'];
export const TEXTS: Kind = [(value) => Array.isArray(value) && value.every(isText), 'a list of strings'];
export const FUNCTION: Kind = [isFunction, 'a function'];
export const DURATION: Kind = [isDuration, 'a number of milliseconds'];
export const ANYTHING: Kind = [() => true, ''];

/** Throws where `given` has a key that is unknown, or a value of the wrong kind. */
export function checkKeys(given: object, kinds: Record<string, Kind>, where: string, hint?: string): void {
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(kinds, key)) {
      const meant = likelyMeant(key, Object.keys(kinds));
      const mend = meant ? `did you mean "${meant}"?` : (hint ?? `the keys are ${Object.keys(kinds).join(', ')}`);
      throw new MockError(`${where} has the unknown key "${key}": ${mend}`);
    }
    const [fits, what] = kinds[key];
    if (value !== undefined && !fits(value)) throw new MockError(`${where}: "${key}" takes ${what}`);
  }
}

export function readFile(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    throw new MockError(`cannot read ${file}: ${reasonOf(error)}`);
  }
}
