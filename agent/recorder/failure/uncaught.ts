// An error has reached the event loop: finds the recordings whose failure it is.
import { isObject } from '../../../recording/builtins.js';
import { setImmediate } from '../clock.js';
import { isFromOwnCode } from '../encode/cause.js';
import { openTapes } from '../open-tapes.js';
import { admit } from '../state/admit.js';
import type { Tape } from '../tape.js';
import { emittersOf, wasEmitted } from './emitters.js';

/** Recordings that have just ended, each with what hands it to its rule. */
const lingering = new Map<Tape, () => void>();

export function endLingering(): void {
  for (const [tape, handOver] of lingering) {
    lingering.delete(tape);
    handOver();
  }
}

/** Node tells of an unhandled rejection only once the microtasks have run, and by then its call may have ended. */
export function linger(tape: Tape, handOver: () => void): void {
  if (lingering.size === 0) setImmediate(endLingering);
  lingering.set(tape, handOver);
}

let unexplained = false;
let wasRejection = false;

/** `isException` is false for a rejection, which the app may well survive. */
export function blame(error: unknown, isException: boolean): void {
  for (const tape of lingering.keys()) if (tape.failure.errors.has(error)) tape.failure.uncaught(error);
  // An inner recording ends first, as it does where the error is thrown through it.
  const tapes = openTapes().sort((a, b) => (b.take?.startedAt ?? 0) - (a.take?.startedAt ?? 0));
  const knowing = tapes.filter((tape) => tape.failure.knows(error));
  const blamed = knowing.length > 0 ? knowing.map((tape) => [tape, undefined] as const) : emittersOf(error, tapes);
  unexplained = isException && blamed.length === 0 && !wasRejection;
  wasRejection = !isException;
  for (const [tape, emitter] of blamed) {
    if (!tape.take) continue;
    // Own code has not met an emitter's error, which would otherwise count as made by it.
    if (emitter) tape.attempt((log) => admit(log, error, log.budget.variable));
    tape.failure.uncaught(error, emitter);
    if (isException) tape.crash();
  }
}

/** A package has thrown from a callback of its own, and ends the process. A call that alone is under way is kept. */
export function blameOnlyCall(error: unknown): void {
  const [tape, ...others] = openTapes();
  if (!unexplained || !tape || others.length > 0 || !isObject(error)) return;
  if (wasEmitted(error) || isFromOwnCode(error, tape.host.root)) return;
  tape.attempt((log) => admit(log, error, log.budget.variable));
  tape.failure.uncaught(error);
  tape.failure.how = 'outside';
  tape.crash();
}
