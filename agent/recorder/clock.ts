// Taken before the app can replace them with fakes.
import { performance } from 'node:perf_hooks';
import { NativePromise } from './state/contents.js';

export const now: () => number = performance.now.bind(performance);
export const wallClock: () => number = Date.now;
export const { setInterval, clearInterval, setTimeout, setImmediate } = globalThis;
export const nativeThen = NativePromise.prototype.then;

export const { nextTick } = process;

/** Queues a microtask. The app's own keep their order, and no promise hook hears of it. */
export const soon: (work: () => void) => void = queueMicrotask;

let drain = 0;
let armed = false;

function endDrain(): void {
  drain++;
  armed = false;
}

/** A tick that a microtask asks for comes once all microtasks have run. */
const awaitEnd = (): void => nextTick(endDrain);

/** Numbers the runs of the microtask queue. */
export function currentDrain(): number {
  if (!armed) soon(awaitEnd);
  armed = true;
  return drain;
}
