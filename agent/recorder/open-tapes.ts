// The recordings that are under way.
import { clearInterval, setInterval } from './clock.js';
import { moveCursor } from './cursor.js';
import { needLive } from './liveness.js';
import type { Tape } from './tape.js';

/** Not a Set, for the reason that promise-watch.ts gives. Each tape knows its place. */
const tapes: Tape[] = [];
let sweeper: NodeJS.Timeout | undefined;

function sweep(): void {
  // A stack overflow within the recorder may have left a frame running.
  moveCursor(undefined, undefined);
  for (const tape of openTapes()) tape.endIfOverdue();
  if (tapes.length > 0) return;
  clearInterval(sweeper);
  sweeper = undefined;
}

export const openTapes = (): Tape[] => [...tapes];

export function addOpenTape(tape: Tape): void {
  tape.place = tapes.push(tape) - 1;
  needLive(1);
  sweeper ??= setInterval(sweep, Math.min(1000, tape.host.limits.durationMs / 2)).unref();
}

export function removeOpenTape({ place }: Tape): void {
  const last = tapes.pop() as Tape;
  if (place < tapes.length) {
    tapes[place] = last;
    last.place = place;
  }
  needLive(-1);
}
