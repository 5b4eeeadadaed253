// What tells one call from another: for keeping varied calls, and for dropping those that repeat.
import { createHash } from 'node:crypto';
import type { Body } from './recording.js';
import { isRef, type Value } from './values.js';

/** When and where it happened. Stacks differ with the caller. */
const INCIDENTAL = new Set(['at', 'stack', 'step', 'line']);
const SMALL = 12;
const SHORT = 60;

/** Two calls of a function have the same digest where the same went in and the same came out. */
export function digestOf({ root, things, events, result, finals }: Body): string {
  const text = JSON.stringify([root, things, events, result, finals], (key, value) =>
    INCIDENTAL.has(key) ? undefined : typeof value === 'number' && !Number.isFinite(value) ? [`${value}`] : value,
  );
  return createHash('sha256').update(text).digest('base64url').slice(0, 22);
}

/** Values that code is likely to treat alike get the same text. */
export function classOf(value: unknown): string {
  if (typeof value === 'string') return value.length <= SHORT ? `"${value}` : `"${Math.clz32(value.length)}`;
  if (typeof value !== 'number') return typeof value === 'boolean' || value === null ? `${value}` : typeof value;
  const size = Math.abs(value);
  if (!Number.isFinite(value) || (size <= SMALL && Number.isInteger(value))) return `${value}`;
  return `${value < 0 ? '-' : ''}2^${Math.ceil(Math.log2(size))}${Number.isInteger(value) ? '' : '.'}`;
}

/** Pairs of a place, such as a property's name, and the class of a value that the call met there. */
export function traitsOf({ root, things, events, result, ran, finals }: Body): [place: string, trait: string][] {
  const traitOf = (value: Value): string =>
    isRef(value) ? things[value[1]].kind : Array.isArray(value) ? value[0] : classOf(value);
  const traits: [string, string][] = [
    ['ran', ran.join(' ')],
    ['changed', classOf(finals.length)],
    ['result', result === undefined ? '' : traitOf(result)],
  ];
  for (const [i, arg] of root.args.entries()) traits.push([`argument ${i}`, traitOf(arg)]);
  for (const event of events) if (event.type === 'call') traits.push(['call', event.name]);
  for (const { kind, props = [] } of things) {
    for (const [key, value] of props) {
      traits.push([kind === 'array' && key !== 'length' ? '[]' : `.${key}`, traitOf(value)]);
    }
  }
  return traits;
}
