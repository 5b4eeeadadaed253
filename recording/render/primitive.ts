import { inspect } from 'node:util';
import { decodePrimitive, type Ref, type Value } from '../values.js';

/** Cuts text to `length` characters, the last of which is then an ellipsis. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, Math.max(0, length - 1)).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function renderText(text: string, length: number): string {
  return inspect(shorten(text, length), { breakLength: Infinity, maxStringLength: Infinity });
}

/** The string that a value holds, if it holds one. */
export function textOf(value: Value | undefined): string | undefined {
  if (typeof value === 'string') return value;
  return Array.isArray(value) && value[0] === 'utf16' ? (decodePrimitive(value) as string) : undefined;
}

export function renderPrimitive(value: Exclude<Value, Ref>, length: number): string {
  const text = textOf(value);
  if (text !== undefined) return renderText(text, length);
  if (!Array.isArray(value)) return String(value);
  switch (value[0]) {
    case 'bigint':
      return `${shorten(value[1], length)}n`;
    case 'symbol-for':
      return `Symbol.for(${renderText(textOf(value[1]) ?? '', length)})`;
    case 'symbol-known':
      return `Symbol.${value[1]}`;
    case 'absent':
      return '<absent>';
    case 'unknown':
      return '<not recorded>';
    case 'accessor':
      return '<accessor>';
    default:
      return value[0];
  }
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

/** A property key as a number, where it is an array index. */
export function indexOf(key: Value): number | undefined {
  if (typeof key === 'number') return key;
  return typeof key === 'string' && /^(0|[1-9]\d{0,9})$/.test(key) ? Number(key) : undefined;
}
