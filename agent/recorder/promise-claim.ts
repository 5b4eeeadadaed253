// Finds the promise that the engine is about to resolve with a thenable, where code cannot name it:
// an async function's own, or the one that `then` derived.
import { promiseHooks } from 'node:v8';
import { stateOf } from '../../instrument/promise-state.js';
import { soon } from './clock.js';

/** Gets undefined where the value turned out to have no `then`. */
export type Claimant = (promise: Promise<unknown> | undefined) => void;

/**
 * The engine will queue a job that calls `then`, and tells promise hooks whose job that is. Ours goes in just
 * before it. With `doubtful`, the value is a Proxy or has a getter, and may instead fulfil the promise at once.
 */
export function claimAdopter(value: unknown, doubtful: boolean, claimants: Claimant[]): void {
  const tell = (promise: Promise<unknown> | undefined): void => {
    for (const claimant of claimants) claimant(promise);
  };
  let first: Promise<unknown> | undefined;
  const noteFirst = (promise: Promise<unknown>): void => {
    first ??= promise;
  };
  const stopListening = doubtful ? promiseHooks.onSettled(noteFirst) : undefined;
  soon(() => {
    stopListening?.();
    const state = first && stateOf(first);
    if (state?.state === 'fulfilled' && (state.value === value || !state.known)) {
      tell(undefined);
      return;
    }
    const stop = promiseHooks.onBefore((promise) => {
      stop();
      tell(promise);
    });
  });
}

/**
 * A function has returned a thenable to a caller that we do not observe. If that caller awaits it, or returns it
 * from an async function, the next job is the one that calls `then`. Any other job is a reaction, which the
 * hooks give away: its promise derives from a settled one, or something has settled since.
 */
export function claimCallersAwait(claimant: Claimant): void {
  const parents = new Map<object, Promise<unknown> | undefined>();
  let hasSettled = false;
  const stopListening = promiseHooks.createHook({
    init: (promise, parent) => parents.size < 1000 && parents.set(promise, parent),
    settled: () => {
      hasSettled = true;
    },
  });
  soon(() => {
    stopListening();
    let told = false;
    const tell = (promise: Promise<unknown> | undefined): void => {
      if (told) return;
      told = true;
      stop();
      claimant(promise);
    };
    const stop = promiseHooks.onBefore((promise) => {
      const parent = parents.get(promise);
      const adopts = parents.has(promise) ? !parent || stateOf(parent).state === 'pending' : !hasSettled;
      tell(adopts ? promise : undefined);
    });
    soon(() => tell(undefined));
  });
}
