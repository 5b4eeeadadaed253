import timers from 'node:timers';

// Taken before the app runs, so that its fake timers neither see nor stop ours.
export const { setImmediate, setTimeout } = timers;
export const { nextTick } = process;
const { uptime } = process;

/** Milliseconds since the process started, alike in every thread. */
export function now(): number {
  return uptime() * 1000;
}
