// Finds the promise that the engine is about to resolve with a thenable, where code cannot name it:
// an async function's own, or the one that `then` derived.
import { promiseHooks } from 'node:v8';
import { stateOf } from '../../instrument/promise-state.js';
import { ownJobs, soon } from './clock.js';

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
  ownJobs.wanted++;
  soon(() => {
    stopListening?.();
    const state = first && stateOf(first);
    if (state?.state === 'fulfilled' && (state.value === value || !state.known)) {
      ownJobs.wanted--;
      tell(undefined);
      return;
    }
    const stop = promiseHooks.onBefore((promise) => {
      if (ownJobs.promises.has(promise)) return;
      stop();
      ownJobs.wanted--;
      tell(promise);
    });
  });
}
