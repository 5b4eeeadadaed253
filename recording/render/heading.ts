import type { Thing } from '../things.js';
import { isRef, type Value } from '../values.js';
import { renderPrimitive, shorten, textOf } from './primitive.js';

// Replay describes events while it has replaced the global.
const RealDate = Date;

export function propertyOf(thing: Thing, name: string): Value | undefined {
  return thing.props?.find(([key]) => key === name)?.[1];
}

function renderBytes({ type, bytes }: Thing, length: number): string {
  if (!bytes) return type ?? 'Uint8Array';
  const count = Math.min(bytes.length, Math.ceil(length / 6));
  const digits = Array.from(bytes.subarray(0, count), (byte) => byte.toString(16).padStart(2, '0'));
  if (count < bytes.length) digits.push(`… ${bytes.length} bytes`);
  return `<${[type ?? 'Uint8Array', ...digits].join(' ')}>`;
}

function renderDate(time: Value | undefined): string {
  if (typeof time !== 'number') return 'Date';
  const date = new RealDate(time);
  return Number.isNaN(date.getTime()) ? 'Invalid Date' : date.toISOString();
}

function renderError(thing: Thing, length: number): string {
  const name = textOf(propertyOf(thing, 'name')) ?? thing.type ?? 'Error';
  const message = textOf(propertyOf(thing, 'message'));
  return `[${name}${message ? `: ${shorten(message, length).replace(/\r?\n/g, '\\n')}` : ''}]`;
}

/** What stands before a thing's slots, or for the whole of it: `Cart`, `Map(2)`, `[Function save]`. */
export function headingOf(things: Thing[], thing: Thing, length: number): string {
  const { type, name, data } = thing;
  switch (thing.kind) {
    case 'object':
      if (thing.text !== undefined) return `${type ?? 'Object'}(${shorten(thing.text, length)})`;
      return type === undefined || type === 'Object' ? '' : type;
    case 'array':
      return type === undefined || type === 'Array' ? '' : type;
    case 'error':
      return renderError(thing, length);
    case 'map':
    case 'set': {
      const size = thing.wholeItems ? (thing.items?.length ?? 0) : thing.size;
      return `${type ?? (thing.kind === 'map' ? 'Map' : 'Set')}${size === undefined ? '' : `(${size})`}`;
    }
    case 'weakmap':
      return type ?? 'WeakMap';
    case 'weakset':
      return type ?? 'WeakSet';
    case 'date':
      return renderDate(data);
    case 'regexp':
      return shorten(textOf(data) ?? 'RegExp', length);
    case 'boxed':
      return `[${type ?? 'Boxed'}: ${data === undefined || isRef(data) ? '…' : renderPrimitive(data, length)}]`;
    case 'bytes':
      return renderBytes(thing, length);
    case 'symbol':
      return `Symbol(${shorten(textOf(data) ?? '', length)})`;
    case 'promise':
      return 'Promise';
    case 'function':
      return `[Function ${type || name || '(anonymous)'}]`;
    case 'prototype':
      return `${things[thing.owner ?? -1]?.type || '(anonymous)'}.prototype`;
    case 'builtin':
      return name ?? type ?? '[built-in]';
    case 'scope':
      return thing.code ? '[scope]' : 'globalThis';
    default:
      return `[${type || name || 'opaque'}]`;
  }
}
