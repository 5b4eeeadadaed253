// `"additivity": "auto"`: a call within a recording gets one of its own where the outer one would hide its failure.
import type { UnitEntry } from '../../instrument/rewrite/manifest.js';
import { isObject } from '../../recording/builtins.js';
import { now, soon } from './clock.js';
import { openTapes } from './open-tapes.js';
import type { Tape } from './tape.js';

/** A call that runs for longer is taken for a loop that does many jobs, such as a worker's. */
const LONG_MS = 1000;

/** The calls that a file made as it loaded, and that are still waiting: `main()`. */
const startUps = new WeakSet<Tape>();
const keptAt = new WeakMap<object, number>();

export function noteLoading(): void {
  soon(() => {
    for (const tape of openTapes()) startUps.add(tape);
  });
}

/** Whether a recording is a good one of whatever fails in a function that it calls. */
export function covers(tape: Tape, callee: UnitEntry): boolean {
  if (tape.serving) return true;
  // It may end before an async function does: `setInterval(() => { poll(); })`.
  if (callee.async && !tape.root?.unit.async) return false;
  return tape.log !== undefined && !startUps.has(tape) && tape.elapsed() < LONG_MS;
}

/** Whether a recording that has matched is wanted: not where one that ended within it has the same error. */
export function claims(tape: Tape, error: unknown): boolean {
  if (!isObject(error)) return true;
  const time = now();
  if (tape.target.additivity === 'auto' && (keptAt.get(error) ?? -Infinity) >= time - tape.elapsed()) return false;
  keptAt.set(error, time);
  return true;
}
