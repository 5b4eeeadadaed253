/**
 * How many slots of a value are copied as it comes in, ahead of any read. The call replays without them:
 * they are for the debugger, and for changed code that reads more.
 */
export interface Budget {
  argument: number;
  self: number;
  result: number;
  variable: number;
}

export const AMPLE: Budget = { argument: 4096, self: 2048, result: 2048, variable: 256 };
/** The engine itself reads what an outside iterator gives, so a little of each result is always copied. */
const LEAN: Budget = { argument: 0, self: 0, result: 16, variable: 0 };

const FIRST_CALLS = 200;
const AMPLE_EVERY_MS = 50;

const uses = new WeakMap<object, { calls: number; lastAmple: number }>();

/** A function that is recorded very often gets the ample budget only now and then, and when a call fails. */
export function budgetFor(target: { isAmple?: boolean }, time: number): Budget {
  if (target.isAmple) return AMPLE;
  let use = uses.get(target);
  if (!use) {
    use = { calls: 0, lastAmple: time };
    uses.set(target, use);
  }
  if (++use.calls > FIRST_CALLS && time - use.lastAmple < AMPLE_EVERY_MS) return LEAN;
  use.lastAmple = time;
  return AMPLE;
}
