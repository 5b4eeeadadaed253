import type { Part, State } from './things.js';
import type { Value } from './values.js';

/** What own code did to something outside. For a property, `args` is the key, then any value. */
export type Operation = 'call' | 'new' | 'get' | 'set' | 'has' | 'delete' | 'keys' | 'describe' | 'prototype' | 'await';

/** How replay matches the calls of a function that a rule's `impersonate` names. */
export interface Matching {
  /** Compare only these parts of the arguments. Each is a path that begins with an argument's position. */
  paths?: string[][];
  /** Where no recorded call matches, give the latest recorded answer, and say so. */
  fallback?: true;
}

/** Control goes outside. Events up to its `return` happened within it. */
export interface CallEvent {
  type: 'call';
  op: Operation;
  target: Value;
  self: Value;
  args: Value[];
  /** As the source spells it: `pool.query`. */
  name: string;
  /** An index into the recording's frames, or -1 where the call tree was cut. */
  frame: number;
  /** The line in the source of that frame's module, after any source map. */
  line: number;
  /** Milliseconds since the recording began. */
  at: number;
  /** The caller's callback, which is own code: its arguments are compared, and it runs for real. */
  runs?: true;
  matching?: Matching;
  /** For an own function that also ran inside: how many times it had by then. */
  ranBefore?: number;
}

export interface ReturnEvent {
  type: 'return';
  /** The index of its `call` event. */
  call: number;
  threw?: true;
  value: Value;
  at: number;
}

interface Timed {
  /**
   * Set where inside code was still running its microtasks: how many steps (function entries and
   * resumptions) it had taken since the last `return`, `callback` or `settle`.
   */
  step?: number;
}

/** The outside calls own code, or drives one of its generators. */
export interface CallbackEvent extends Timed {
  type: 'callback';
  how: 'call' | 'new' | 'next' | 'throw' | 'return';
  target: Value;
  self: Value;
  args: Value[];
  /** The `call` event within which this happened, if any. */
  within?: number;
  /** The `call` event that handed out the target, where the recorded code did not make it. */
  after?: number;
  /** In a request: the framework called it, as middleware or as a handler. */
  handler?: true;
  /** The thing that stands for the generator which this call made. */
  made?: number;
  at: number;
}

/** What a callback gave back. For an async function, this is what its promise settled with. */
export interface DoneEvent {
  type: 'done';
  callback: number;
  threw?: true;
  value: Value;
}

/** The outside settles a promise. Without a `value`, the recording ended before anything saw it. */
export interface SettleEvent extends Timed {
  type: 'settle';
  promise: number;
  /** The thing that stands for the `resolve` or `reject` of a promise that the recorded code made. */
  through?: number;
  rejected?: true;
  value?: Value;
  /** It had settled before the recorded code received it. */
  early?: true;
  at: number;
}

/** A promise that the recorded code made and handed to the outside has settled. */
export interface OutcomeEvent {
  type: 'outcome';
  promise: number;
  rejected?: true;
  value: Value;
}

/** The code saw state that the outside had changed: one slot, or with `state`, a whole part or the data. */
export interface ChangeEvent extends Timed {
  type: 'change';
  thing: number;
  part?: Part;
  key?: Value;
  value?: Value;
  attributes?: number;
  state?: State;
}

/** The code stored something of its own where the outside can reach it. */
export interface ShareEvent {
  type: 'share';
  thing: number;
  part: Part;
  key: Value;
  value: Value;
}

export type Event =
  CallEvent | ReturnEvent | CallbackEvent | DoneEvent | SettleEvent | OutcomeEvent | ChangeEvent | ShareEvent;
