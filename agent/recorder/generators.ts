// A generator that the outside drives: each resumption is a callback, and each `yield` its answer.
import { isObject } from '../../recording/builtins.js';
import type { Frame, Watcher } from './frame.js';
import { type Around, iterate, iterateAsync, type Step } from './iteration.js';
import { observe, stepOf } from './promises.js';
import { find } from './properties.js';
import { admit } from './state/admit.js';
import { isNativePromise } from './state/contents.js';
import type { Log } from './state/log.js';
import { Trapped } from './state/lookup.js';
import { give } from './state/picture.js';

export function logDrive(log: Log, watcher: Watcher, how: Step, value: unknown): void {
  const at = log.tape.elapsed();
  const target = watcher.generator?.object;
  const event = { type: 'callback', how, target, self: undefined, args: [value], at } as const;
  watcher.callback = log.pushBoundary({ ...event, args: [value], within: log.calls.at(-1), step: stepOf(log) });
  admit(log, value, log.budget.result, undefined, 'the value sent to a generator');
}

/** Logs what a callback, or one step of a generator, gave back. */
export function logDone(log: Log, callback: number, value: unknown, threw: boolean): void {
  log.push({ type: 'done', callback, threw: threw || undefined, value, snapshot: give(log, [value]) });
}

export function logYield(frame: Frame, value: unknown): void {
  frame.each((log, watcher) => {
    if (watcher.callback === undefined) return;
    log.tape.depth = watcher.depth;
    logDone(log, watcher.callback, value, false);
    watcher.callback = undefined;
  });
}

function partOf(frame: Frame, result: unknown, key: string): unknown {
  const found = isObject(result) ? find(frame, result, key) : undefined;
  return found instanceof Trapped ? undefined : found?.value;
}

/** `yield*` passes each step on without running this generator's code, so the frame wakes around each. */
export function delegate(frame: Frame, source: unknown): unknown {
  if (frame.unit?.async) return iterateAsync(frame, source, (result) => delegatedAsync(frame, result));
  const around: Around = (step, value, run) => {
    frame.wake(step, value);
    const result = run();
    const yielded = partOf(frame, result, 'value');
    if (isObject(result) && !partOf(frame, result, 'done')) {
      logYield(frame, yielded);
      frame.suspend(true);
    }
    return result;
  };
  return iterate(frame, source, undefined, around);
}

function delegatedAsync(frame: Frame, promised: unknown): void {
  const yielded = (rejected: boolean, result: unknown): void => {
    if (rejected || partOf(frame, result, 'done')) frame.atYield = false;
    else logYield(frame, partOf(frame, result, 'value'));
  };
  const driven = frame.watchers.find(({ generator, tape }) => generator && tape.log)?.tape.log;
  if (!driven) return;
  if (isNativePromise(promised)) observe(driven, promised, yielded);
  else queueMicrotask(() => yielded(false, promised));
}
