// `live` says whether anything has been recorded lately, and is the first thing that an own function reads.
// While it is false, V8 takes it for a constant, and compiles own code as if that had no observed copy.
import { setTimeout } from './clock.js';

/** So many times it does not wait, since code that computes for long may never let a timer run. */
const QUIET_AT_ONCE = 10;
const FIRST_QUIET_MS = 40;
const LONGEST_QUIET_MS = 600_000;

/** A property that was ever changed is no constant to V8. So it is inherited, from an object that gets replaced. */
export const liveness: object = Object.create(quiet());

/** V8 keeps a new prototype as a hash table, which has no constants, until something enumerates an heir of it. */
function quiet(): object {
  const holder = { live: false };
  for (const _ in Object.create(holder)) break;
  return holder;
}

let isLive = false;
let needs = 0;
let isUsed = false;
let quietMs = FIRST_QUIET_MS;
let quietings = 0;
let whenQuiet = (): void => {};

export function onQuiet(work: () => void): void {
  whenQuiet = work;
}

function goQuiet(): void {
  isLive = false;
  quietings++;
  Object.setPrototypeOf(liveness, quiet());
  whenQuiet();
}

function check(): void {
  if (isUsed || needs > 0) {
    isUsed = false;
    setTimeout(check, quietMs).unref();
    return;
  }
  goQuiet();
  // Each change discards optimized code, so a function that is recorded now and then must not cause many.
  quietMs = Math.min(quietMs * 4, LONGEST_QUIET_MS);
}

/** Give -1 to let go. */
export function needLive(change: 1 | -1): void {
  needs += change;
  isUsed = true;
  if (isLive) {
    if (needs === 0 && quietings < QUIET_AT_ONCE) goQuiet();
    return;
  }
  isLive = true;
  Object.getPrototypeOf(liveness).live = true;
  if (quietings >= QUIET_AT_ONCE) setTimeout(check, quietMs).unref();
}

/** For work that needs it many times in a row. */
export function stayingLive<T>(work: () => T): T {
  needLive(1);
  try {
    return work();
  } finally {
    needLive(-1);
  }
}
