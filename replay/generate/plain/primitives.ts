// Literals for what holds no other thing.
import type { State } from '../../../recording/things.js';
import { decodePrimitive, tagOf, type Value } from '../../../recording/values.js';
import { notPlain } from '../not-plain.js';
import { type Code, call, flat, list, member, quote } from '../text/code.js';

const LISTS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

function literalOf(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

export function primitiveCode(value: Value): string {
  if (tagOf(value) === 'accessor') notPlain('its data has a getter');
  if (tagOf(value) === 'unknown' || tagOf(value) === 'absent') notPlain('part of its data was not recorded');
  const decoded = decodePrimitive(value);
  if (typeof decoded === 'object' && decoded !== null) notPlain('part of its data was not recorded');
  if (typeof decoded !== 'symbol') return literalOf(decoded);
  const key = Symbol.keyFor(decoded);
  return key === undefined ? flat(member('Symbol', String(decoded.description).slice(7))) : `Symbol.for(${quote(key)})`;
}

export function dateCode(time: number): string {
  return `new Date(${Number.isNaN(time) ? 'NaN' : quote(new Date(time).toISOString())})`;
}

export function regexpCode(text: string): string {
  const end = text.lastIndexOf('/');
  const [source, flags] = [text.slice(1, end), text.slice(end + 1)];
  // Only the engine's own spelling is sure to be one literal.
  return /^[ -~]+$/.test(text) && String(new RegExp(source, flags)) === text && source[0] !== '*'
    ? text
    : `new RegExp(${quote(source)}, ${quote(flags)})`;
}

export function bytesCode(type: string | undefined, { bytes }: State): Code {
  if (!bytes) notPlain('part of its data was not recorded');
  const buffer = Buffer.from(bytes);
  if (type === 'Buffer') {
    const isText = /^[\t\n\r -~]*$/.test(buffer.toString('latin1'));
    return isText
      ? call('Buffer.from', quote(buffer.toString()))
      : call('Buffer.from', quote(buffer.toString('base64')), "'base64'");
  }
  const name = type === 'ArrayBuffer' ? 'Uint8Array' : (type ?? '');
  if (!Object.hasOwn(LISTS, name)) notPlain(`it holds a ${type}`);
  const numbers = new LISTS[name as keyof typeof LISTS](Uint8Array.from(bytes).buffer);
  return [call(`new ${name}`, list([...numbers].map(literalOf))), type === name ? '' : '.buffer'];
}
