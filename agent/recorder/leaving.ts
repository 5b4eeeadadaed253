import { isObject } from '../../recording/builtins.js';
import { Call } from './calls.js';
import type { Watcher } from './frame.js';
import { logDone } from './generators.js';
import type { Hooks } from './hooks.js';

import { observe } from './promises.js';
import { makeReadable } from './state/readable.js';
import { adopt } from './thenables.js';

/** `promise` is the function's own, where that follows another. */
function answer(watcher: Watcher, value: unknown, threw: boolean, promise?: Promise<unknown>): void {
  const { tape, callback } = watcher;
  const { log } = tape;
  if (!log || callback === undefined) return;
  tape.depth = watcher.depth;
  const done = (rejected: boolean, result: unknown): void => logDone(log, callback, result, rejected);
  if (promise) observe(log, promise, done);
  else tape.attempt(() => done(threw, value));
}

/** An own function ends. Where that matters to a recording, this logs how. */
export function leaveFrame(frame: Hooks): void {
  frame.wake();
  const { threw, unit, outerNow } = frame;
  const value = frame.made !== undefined && !threw && !isObject(frame.value) ? frame.made : frame.value;
  frame.value = frame.made = frame.key = undefined;

  const isAsync = unit?.async === true && !unit.generator;
  const caller = outerNow?.stack[outerNow.stack.length - 1];
  if (caller instanceof Call && caller.readsResults && !threw) frame.each((log) => makeReadable(log, value, 'deep'));

  const { watchers } = frame;
  const report = (promise?: Promise<unknown>): void => {
    for (const watcher of watchers) {
      answer(watcher, value, threw, promise);
      if (watcher.root) watcher.tape.returned(value, threw, isAsync, promise);
    }
  };
  const matters = watchers.some(({ root, callback }) => root || callback !== undefined);
  // The engine is about to resolve this function's promise, or the one that `then` derived.
  const later = !threw && (isAsync || frame.reaction) && adopt(frame, value, isAsync && matters ? report : undefined);
  if (matters && !(later && isAsync)) report();
  frame.suspend(false, true);
}
