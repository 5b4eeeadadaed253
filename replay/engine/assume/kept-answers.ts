// The answers that `verify --accept` keeps with a behaviour, as JSON, so that later runs need no answers file.
import { types } from 'node:util';
import { isObject } from '../../../recording/builtins.js';

export interface KeptAnswer {
  /** The call, with its arguments. */
  call: string;
  callee: string;
  value?: unknown;
  threw?: true;
  promised?: true;
  /** The arguments with which it called the function at this position. */
  calledBack?: [position: number, args: unknown[]];
}

type Kind = [
  is: (value: never) => boolean,
  encode: (value: never, inner: Convert) => unknown,
  decode: (data: never, inner: Convert) => unknown,
];
type Convert = (value: unknown) => unknown;

/** An instance's class and its internals are left out. */
function fieldsOf(object: object, inner: Convert): object {
  const isPlain = Object.getPrototypeOf(object) === Object.prototype;
  const kept = Object.entries(object).filter(
    ([key, value]) => typeof value !== 'function' && (isPlain || key === '_id' || key[0] !== '_'),
  );
  return Object.fromEntries(kept.map(([key, value]) => [key, inner(value)]));
}

/** A value that JSON lacks is written as `[kind, data]`, and so is an array. */
const KINDS: Record<string, Kind> = {
  undefined: [(value) => value === undefined, () => 0, () => undefined],
  bigint: [(value) => typeof value === 'bigint', String, BigInt],
  number: [(value) => typeof value === 'number' && !Number.isFinite(value), String, Number],
  array: [Array.isArray, (list: unknown[], inner) => list.map(inner), (list: unknown[], inner) => list.map(inner)],
  date: [types.isDate, (date: Date) => date.getTime(), (time: number) => new Date(time ?? Number.NaN)],
  bytes: [
    types.isUint8Array,
    (bytes: Uint8Array) => Buffer.from(bytes).toString('base64'),
    (text: string) => Buffer.from(text, 'base64'),
  ],
  map: [
    types.isMap,
    (map: Map<unknown, unknown>, inner) => inner([...map]),
    (list, inner) => new Map(inner(list) as []),
  ],
  set: [types.isSet, (set: Set<unknown>, inner) => inner([...set]), (list, inner) => new Set(inner(list) as [])],
  error: [
    types.isNativeError,
    (error: Error, inner) => ({ ...fieldsOf(error, inner), name: error.name, message: error.message }),
    (fields: object, inner) => Object.assign(new Error(), inner(fields)),
  ],
};

export function encodeAnswer(value: unknown, within: unknown[] = []): unknown {
  const inner: Convert = (each) =>
    encodeAnswer(within.includes(each) || each === value ? undefined : each, [...within, value]);
  for (const [name, [is, encode]] of Object.entries(KINDS))
    if (is(value as never)) return [name, encode(value as never, inner)];
  return isObject(value) ? fieldsOf(value, inner) : typeof value === 'symbol' ? null : value;
}

export function decodeAnswer(data: unknown): unknown {
  if (Array.isArray(data)) return KINDS[data[0]][2](data[1] as never, decodeAnswer);
  return isObject(data)
    ? Object.fromEntries(Object.entries(data).map(([key, each]) => [key, decodeAnswer(each)]))
    : data;
}
