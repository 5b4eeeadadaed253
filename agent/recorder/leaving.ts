import { isObject } from '../../recording/builtins.js';
import { Call } from './calls.js';
import type { Watcher } from './frame.js';
import { logDone } from './generators.js';
import type { Hooks } from './hooks.js';

import { observe } from './promises.js';
import { isNativePromise } from './state/contents.js';
import { makeReadable } from './state/readable.js';
import { adopt } from './thenables.js';

/** `promise` is the function's own, where that follows another. */
function answer(watcher: Watcher, value: unknown, threw: boolean, promise?: Promise<unknown>): void {
  const { tape, callback } = watcher;
  const { log } = tape;
  // A recording that is cut must still match its exception.
  if (watcher.handler && threw) tape.serving?.handlerThrew(value);
  if (!log || callback === undefined) return;
  tape.depth = watcher.depth;
  const done = (rejected: boolean, result: unknown): void => {
    if (watcher.handler && rejected) tape.serving?.handlerThrew(result);
    logDone(log, callback, result, rejected);
  };
  // A handler that is not async may return a promise too.
  if (watcher.handler && !threw && !promise && isNativePromise(value)) {
    observe(log, value, (rejected, reason) => rejected && tape.serving?.handlerThrew(reason));
  }
  if (promise) observe(log, promise, done);
  else tape.attempt(() => done(threw, value));
}

function seeForCaller(frame: Hooks, caller: unknown, value: object): void {
  if (caller instanceof Call && caller.readsResults) frame.each((log) => makeReadable(log, value, 'deep'));
}

/** An own function ends. Where that matters to a recording, this logs how. */
export function leaveFrame(frame: Hooks): void {
  if (!frame.awake) frame.wake();
  const { threw, unit, outerNow } = frame;
  const value = frame.made !== undefined && !threw && !isObject(frame.value) ? frame.made : frame.value;
  frame.value = frame.made = frame.key = undefined;

  const isAsync = unit?.async === true && !unit.generator;
  if (isObject(value) && !threw && outerNow && outerNow.stack.length > 0)
    seeForCaller(frame, outerNow.stack[outerNow.stack.length - 1], value);

  if (frame.mayMatter) reportEnding(frame, value, isAsync);
  else if (isAsync && !threw) adopt(frame, value);
  frame.suspend(false, true);
}

function reportEnding(frame: Hooks, value: unknown, isAsync: boolean): void {
  const { watchers, threw } = frame;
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
}
