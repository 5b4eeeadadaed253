/**
 * A value as a recording holds it. Msgpack keeps plain primitives exactly; all others are tagged.
 * Objects never nest: a `ref` points into the recording's flat table of things.
 */
export type Value =
  | null
  | boolean
  | number
  | string
  | [tag: 'undefined']
  | [tag: '-0']
  | [tag: 'bigint', digits: string]
  | [tag: 'utf16', bytes: Uint8Array]
  | [tag: 'symbol-for', key: Value]
  | [tag: 'symbol-known', name: string]
  | Ref
  /** The property, entry or variable did not exist. */
  | [tag: 'absent']
  /** It existed, and its value was not stored. */
  | [tag: 'unknown']
  | [tag: 'accessor', get: Value, set: Value];

export type Ref = [tag: 'ref', thing: number];

export const UNDEFINED: Value = ['undefined'];
export const ABSENT: Value = ['absent'];
export const UNKNOWN: Value = ['unknown'];

export function tagOf(value: Value | undefined): string | undefined {
  return Array.isArray(value) ? value[0] : undefined;
}

export function isRef(value: Value | undefined): value is Ref {
  return tagOf(value) === 'ref';
}

const knownSymbols = new Map<symbol, string>();
for (const name of Object.getOwnPropertyNames(Symbol)) {
  const symbol: unknown = Reflect.get(Symbol, name);
  if (typeof symbol === 'symbol') knownSymbols.set(symbol, name);
}

/** UTF-8 cannot hold a lone surrogate, and decoders drop a leading byte-order mark. */
export function encodeText(text: string): Value {
  return text.isWellFormed() && text.charCodeAt(0) !== 0xfeff ? text : ['utf16', Buffer.from(text, 'utf16le')];
}

/** Gives undefined for what has an identity of its own: objects, functions and unique symbols. */
export function encodePrimitive(value: unknown): Value | undefined {
  switch (typeof value) {
    case 'string':
      return encodeText(value);
    case 'number':
      return Object.is(value, -0) ? ['-0'] : value;
    case 'boolean':
      return value;
    case 'undefined':
      return UNDEFINED;
    case 'bigint':
      return ['bigint', String(value)];
    case 'symbol': {
      const key = Symbol.keyFor(value);
      if (key !== undefined) return ['symbol-for', encodeText(key)];
      const name = knownSymbols.get(value);
      return name === undefined ? undefined : ['symbol-known', name];
    }
    default:
      return value === null ? null : undefined;
  }
}

/** The mirror of `encodePrimitive`. */
export function decodePrimitive(value: Value): unknown {
  if (!Array.isArray(value)) return value;
  switch (value[0]) {
    case 'undefined':
      return undefined;
    case '-0':
      return -0;
    case 'bigint':
      return BigInt(value[1]);
    case 'utf16':
      return Buffer.from(value[1]).toString('utf16le');
    case 'symbol-for':
      return Symbol.for(String(decodePrimitive(value[1])));
    case 'symbol-known':
      return Reflect.get(Symbol, value[1]) ?? Symbol.for(`Symbol.${value[1]}`);
    default:
      throw new TypeError(`a value tagged ${value[0]} is not a primitive`);
  }
}
