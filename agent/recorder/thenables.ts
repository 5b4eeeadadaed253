// The engine calls a thenable's `then` in a job of its own, unseen. So the promise that follows it is watched.

import { stateOf } from '../../instrument/promise-state.js';
import { builtins, isObject } from '../../recording/builtins.js';
import { soon } from './clock.js';
import { expectNext } from './cursor.js';
import type { Frame, Watcher } from './frame.js';
import { identify } from './modules.js';
import { type Claimant, claimAdopter } from './promise-claim.js';
import { consume } from './promise-watch.js';
import { watchSettling } from './promises.js';
import { isPlainResult } from './shortcuts.js';
import { isNativePromise, NativePromise } from './state/contents.js';
import type { Deferred, Log, RawCall } from './state/log.js';
import { type Found, lookup, Trapped } from './state/lookup.js';
import { give } from './state/picture.js';
import { isOutsideFunction } from './state/readable.js';

const { resolve } = NativePromise;

/** To the recording, following an outside thenable is one call, `await`. */
export function logAwait(log: Log, frame: number, thenable: object): Claimant {
  const known = log.entries.get(thenable);
  const entry = log.add({}, 'promise', false, known?.from, known?.key);
  const snapshot = give(log, [thenable]);
  const place = { frame, line: 0, at: log.tape.elapsed() };
  const event: RawCall = {
    type: 'call',
    op: 'await',
    target: thenable,
    self: entry.object,
    args: [],
    name: '',
    snapshot,
    ...place,
  };
  log.push(event);
  return (promise) => {
    if (promise) log.tape.attempt(() => watchSettling(log, promise, { entry }));
    else event.self = undefined;
  };
}

function leadsOutside(log: Log, value: object, found: Found): boolean {
  if (found instanceof Trapped) return found.outside;
  const then: unknown = found?.get ?? found?.value;
  const isSubclass = builtins.has(then) && log.entries.get(value)?.inside === false;
  return isSubclass || isOutsideFunction(log, then);
}

export function mayBeOutsideThenable(log: Log, value: unknown): value is object {
  return isObject(value) && log.entries.has(value) && leadsOutside(log, value, lookup(log, value, 'then'));
}

/** Gives undefined for a value that certainly has no `then`. */
function examine(frame: Frame, value: object): { claimants: Claimant[]; doubtful: boolean } | undefined {
  const claimants: Claimant[] = [];
  const deferreds = new Map<Watcher, Deferred>();
  let doubtful = false;
  let own: object | undefined;
  frame.each((log, watcher) => {
    const found = lookup(log, value, 'then');
    const then: unknown = found instanceof Trapped ? undefined : (found?.get ?? found?.value);
    doubtful ||= found instanceof Trapped || found?.get !== undefined;
    if (leadsOutside(log, value, found)) {
      claimants.push(logAwait(log, watcher.record, value));
    } else if (typeof then === 'function') {
      own = then;
      const deferred: Deferred = { resolvers: [], resolved: false, escaped: false };
      deferreds.set(watcher, deferred);
      claimants.push((promise) => {
        deferred.promise = promise;
      });
    }
  });
  const identity = own && identify(own);
  if (identity) soon(() => expectNext({ identity, watchers: [...deferreds.keys()], deferreds }));
  return claimants.length > 0 || doubtful ? { claimants, doubtful } : undefined;
}

/**
 * What the engine should wait for in place of a value. It would make this very promise of a thenable itself,
 * so no tick moves. `handled` says that the app is about to handle it.
 */
export function awaitable(frame: Frame, value: unknown, handled = true): unknown {
  if (!isObject(value) || isPlainResult(frame, value)) return value;
  const found = isNativePromise(value) ? undefined : examine(frame, value);
  const promise: unknown = found ? Reflect.apply(resolve, NativePromise, [value]) : value;
  const isThenable = !found?.doubtful || stateOf(promise as Promise<unknown>).state !== 'fulfilled';
  for (const claimant of found?.claimants ?? []) claimant(isThenable ? (promise as Promise<unknown>) : undefined);
  if (handled) consume(promise);
  return promise;
}

/**
 * The engine is about to resolve some promise with this value. Gives whether that may have to wait,
 * and if so, tells `claimant` which promise it is.
 */
export function adopt(frame: Frame, value: unknown, claimant?: Claimant): boolean {
  if (!isObject(value) || isPlainResult(frame, value)) return false;
  const found = isNativePromise(value) ? { claimants: [], doubtful: false } : examine(frame, value);
  if (!found) return false;
  consume(value);
  const claimants = claimant ? [...found.claimants, claimant] : found.claimants;
  if (claimants.length > 0) claimAdopter(value, found.doubtful, claimants);
  return true;
}
