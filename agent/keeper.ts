import { isMainThread } from 'node:worker_threads';
import { watchExit } from './ending/exit.js';
import { ProcessEvents } from './ending/process-events.js';
import { Signals } from './ending/signals.js';
import type { WorkerEnds } from './ending/workers.js';
import { type Log, reasonOf } from './log.js';
import type { Keeper } from './rules/history.js';
import type { FinishedCall, Recorder } from './target.js';
import { nextTick, setTimeout } from './timers.js';
import type { WriteQueue } from './write-queue.js';

/** Sees that what this thread's histories keep reaches the disk, however the thread ends. */
export class ThreadKeeper implements Keeper {
  isEnding = false;
  readonly #queue: WriteQueue;
  readonly #workers: WorkerEnds;
  readonly #log: Log;
  readonly #windows: (() => FinishedCall[])[] = [];
  #signals: Signals | undefined;
  #end: () => void = () => {};
  #expected = 0;
  #isDrained = false;
  #willGuard = false;

  constructor(queue: WriteQueue, workers: WorkerEnds, log: Log) {
    this.#queue = queue;
    this.#workers = workers;
    this.#log = log;
  }

  /** `lastly` runs when all is written. */
  watchEnd(recorder: Recorder, lastly: () => void): void {
    this.#end = () => {
      const isFirst = !this.isEnding;
      this.isEnding = true;
      this.#attempt(() => recorder.endAll(this.#isDrained));
      for (const release of this.#windows.splice(0)) this.#queue.add(release());
      this.#queue.flush();
      if (!isMainThread) this.#workers.leave();
      else if (isFirst) this.#attempt(() => this.#workers.endAll());
      if (!isFirst) return;
      this.#attempt(lastly);
      // The process may live after all: process 1 of a container ignores a signal that it does not catch.
      setTimeout(() => {
        this.isEnding = false;
      }).unref();
    };
    const events = new ProcessEvents();
    watchExit(events, {
      end: this.#end,
      drained: () => {
        this.#isDrained = true;
      },
      interrupted: () => {
        this.#isDrained = false;
      },
    });
    if (!isMainThread) return;
    this.#signals = new Signals(events, () => this.#hasMoreToWrite(), this.#end);
    // Only the main thread gets signals, so it catches them on behalf of the workers too.
    events.intercept('worker', (deliver) => {
      this.#workers.onJoin(() => this.#guard());
      return deliver();
    });
  }

  keep(calls: FinishedCall[]): void {
    this.#queue.add(calls);
    // A worker can be terminated at any instant, as pools do once they have its answer.
    if (this.isEnding || !isMainThread) this.#queue.flush();
    else this.#guardSoon();
  }

  catchUp(): void {
    this.#queue.flushIfOverdue();
  }

  expect(change: 1 | -1): void {
    this.#expected += change;
    if (change < 0) return;
    this.#isDrained = false;
    this.#guardSoon();
  }

  hold(release: () => FinishedCall[]): void {
    if (this.isEnding) {
      this.keep(release());
    } else {
      this.#windows.push(release);
      this.#guard();
    }
  }

  /** Makes sure that we hear of an end that comes with no 'exit' event. */
  #guard(): void {
    if (this.isEnding) return;
    if (isMainThread) this.#signals?.catch();
    else this.#workers.join(this.#end);
  }

  #isGuarded(): boolean {
    return isMainThread ? this.#signals?.isCatching === true : this.#workers.hasJoined;
  }

  /** Waits for the running code to yield, so that a signal still stops a loop which never does. */
  #guardSoon(): void {
    if (this.#willGuard || this.#isGuarded()) return;
    this.#willGuard = true;
    nextTick(() => {
      this.#willGuard = false;
      if (this.#hasMoreToWrite()) this.#guard();
    });
  }

  #hasMoreToWrite(): boolean {
    const inWorkers = isMainThread && this.#workers.areWaiting;
    return inWorkers || this.#expected > 0 || this.#windows.length > 0 || !this.#queue.isEmpty;
  }

  /** A fault of ours must not change how the process ends. */
  #attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.#log.warn(`the agent failed as the process ended: ${reasonOf(error)}`);
    }
  }
}
