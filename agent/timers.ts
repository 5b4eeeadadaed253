import timers from 'node:timers';

// Taken before the app runs, so that its fake timers neither see nor stop ours.
export const { setImmediate, setInterval, setTimeout } = timers;
const { nextTick } = process;
export const RealDate = Date;
const { queueMicrotask } = globalThis;
const { uptime } = process;

/** Milliseconds since the process started, alike in every thread. */
export function now(): number {
  return uptime() * 1000;
}

/** Runs `step` when the running code and all of its microtasks are done, and before the event loop goes on. */
export function onYield(step: () => void): void {
  queueMicrotask(() => nextTick(step));
}
