import type { Value } from './values.js';

export type Kind =
  | 'object'
  | 'array'
  | 'error'
  | 'map'
  | 'set'
  | 'weakmap'
  | 'weakset'
  /** `data` is the time. */
  | 'date'
  /** `data` is `/source/flags`. */
  | 'regexp'
  /** A boxed primitive, which is its `data`. */
  | 'boxed'
  /** A Buffer, typed array, DataView or ArrayBuffer, as `type` says. */
  | 'bytes'
  /** A unique symbol. `data` is its description. */
  | 'symbol'
  | 'promise'
  /** Own code where it has `code`, else outside. */
  | 'function'
  /** The `prototype` of the own function or class `owner`. */
  | 'prototype'
  /** Part of the language or of a live package, known by its `name`: `Array.prototype.map`. */
  | 'builtin'
  /** A Proxy, or an object with state that cannot be read. Every use of it is an outside call. */
  | 'opaque'
  /** One instance of a scope. Its `props` are variables. Without `code`, it is the global scope. */
  | 'scope';

/** Property attributes that differ from those of an assigned property. */
export const HIDDEN = 1;
export const READ_ONLY = 2;
export const FIXED = 4;

export type Slot = [key: Value, value: Value, attributes?: number];

/** Where a thing keeps state: properties, a collection's entries, or private fields (`Class#name`). */
export type Part = 'props' | 'items' | 'privates';

/** The state of a thing at one moment. A slot that is not listed is absent if the part is whole, else unknown. */
export interface State {
  props?: Slot[];
  /** A Set's members have the value `true`. */
  items?: Slot[];
  privates?: Slot[];
  /** Every property is listed, in order. */
  whole?: true;
  /** Every item is listed, in order. */
  wholeItems?: true;
  /** How many items there are, where they are not all listed. */
  size?: number;
  data?: Value;
  bytes?: Uint8Array;
  lock?: 'closed' | 'sealed' | 'frozen';
}

/** A place in own code. */
export interface Code {
  /** An index into the recording's modules. */
  module: number;
  /** An index into the module's functions, or into its scopes for a scope. */
  index: number;
  /** For a function: the scope things that it closes over, innermost first. */
  scopes?: number[];
}

/** Anything with an identity. Its state is the first that the recording saw. */
export interface Thing extends State {
  kind: Kind;
  /** The recorded code made it, so replay makes it again. Its state is what it held when it first left. */
  inside?: true;
  /** This is a later picture of another thing, taken when that was handed to the outside. */
  of?: number;
  /** How the code reached it: `pool`, `req.headers`. */
  name?: string;
  /** The name of its class, or a function's own name. */
  type?: string;
  /** Left out where it is the usual one for the kind. */
  proto?: Value;
  /** An instance of an outside class, known by identity and by what was read of it. */
  handle?: true;
  /** A handle's text, where it has one that costs nothing to know: a URL's href. */
  text?: string;
  /** The names of all its properties as the call failed, where they are not all recorded. Of symbols, only the language's. */
  keys?: string[];
  /** A plain object of what a handle's getters gave as the call failed. */
  getters?: Value;
  /** A plain object of the entries that a `Headers` or a `URLSearchParams` had as the call failed. */
  entries?: Value;
  /** For a type that was registered with the seam API: its name, and its JSON before and after the call. */
  encoded?: { type: string; first?: string; last?: string };
  code?: Code;
  /** Own code that could not be observed, and was impersonated. */
  unobserved?: Code;
  owner?: number;
  /** An error's stack, for display. */
  stack?: string;
}
