import { isObject } from '../../recording/builtins.js';
import { Call } from './calls.js';
import type { Watcher } from './frame.js';
import { logDone } from './generators.js';
import type { Hooks } from './hooks.js';
import { claimNext } from './promise-watch.js';
import { adopt, observe } from './promises.js';
import { makeReadable } from './state/readable.js';

function answer(watcher: Watcher, value: unknown, threw: boolean, later: boolean): void {
  const { tape, callback } = watcher;
  const { log } = tape;
  if (!log || callback === undefined) return;
  tape.depth = watcher.depth;
  const done = (rejected: boolean, result: unknown): void => logDone(log, callback, result, rejected);
  if (later) claimNext((promise) => observe(log, promise, done));
  else tape.attempt(() => done(threw, value));
}

/** An own function ends. Where that matters to a recording, this logs how. */
export function leaveFrame(frame: Hooks): void {
  frame.wake();
  const { threw, unit, outerNow } = frame;
  const value = frame.made !== undefined && !threw && !isObject(frame.value) ? frame.made : frame.value;
  frame.value = frame.made = frame.key = undefined;

  const isAsync = unit?.async === true && !unit.generator;
  // The engine is about to resolve this function's promise, or the one that `then` derived.
  const later = !threw && (isAsync || frame.reaction) && adopt(frame, value) && isAsync;
  const caller = outerNow?.stack[outerNow.stack.length - 1];
  if (caller instanceof Call && caller.readsResults && !threw) frame.each((log) => makeReadable(log, value, 'deep'));

  for (const watcher of frame.watchers) {
    answer(watcher, value, threw, later);
    if (watcher.root) watcher.tape.returned(value, threw, isAsync, later);
  }
  frame.suspend(false, true);
}
