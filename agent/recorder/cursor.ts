import type { Frame, Watcher } from './frame.js';
import { liveness, needLive } from './liveness.js';
import type { Identity } from './modules.js';
import type { OutsideCall } from './outside.js';
import type { Deferred } from './state/log.js';

/** The next function to be entered runs inside, though no inside code calls it: it reacts to a promise. */
export interface Expectation {
  identity: Identity;
  watchers: Watcher[];
  deferreds?: Map<Watcher, Deferred>;
}

/**
 * What is running right now. A recording travels in each function's own `frame` variable and from call to
 * callee through this object, which rewritten code knows as its runtime. No async context is involved.
 */
export const cursor = {
  __proto__: liveness,
  /** Whether an own function must ask for a frame when it is entered, given the inherited `live`. */
  on: false,
  /** The frame of the inside code that is running. */
  now: undefined as Frame | undefined,
  /** The outside call that is running. */
  call: undefined as OutsideCall | undefined,
  expected: undefined as Expectation | undefined,
  holds: 0,
  /** The getter that failure/getters.ts is having the inspector try. */
  trial: undefined as unknown,
};

export function moveCursor(now: Frame | undefined, call: OutsideCall | undefined): void {
  cursor.now = now;
  cursor.call = call;
  cursor.on = now !== undefined || call !== undefined || cursor.holds > 0;
}

/** Keeps own functions asking for a frame while no recorded code runs. Give -1 to let go. */
export function hold(change: 1 | -1): void {
  cursor.holds += change;
  needLive(change);
  moveCursor(cursor.now, cursor.call);
}

export function expectNext(expected: Expectation | undefined): void {
  if (Boolean(expected) !== Boolean(cursor.expected)) hold(expected ? 1 : -1);
  cursor.expected = expected;
}
