import { isMainThread } from 'node:worker_threads';
import type { Settings } from './config/keys.js';
import type { Written } from './dump-output.js';
import { watchExit } from './ending/exit.js';
import { ProcessEvents } from './ending/process-events.js';
import { Signals } from './ending/signals.js';
import { OWN_WORKER, type WorkerEnds } from './ending/workers.js';
import { type Log, reasonOf } from './log.js';
import type { ActiveRule } from './rules/active-rule.js';
import type { Keeper } from './rules/history.js';
import type { DropReason } from './rules/tally.js';
import { type CallWindow, Windows } from './rules/windows.js';
import type { FinishedCall, Recorder } from './target.js';
import { now, onYield, setTimeout } from './timers.js';
import { QUEUE_SHARE, type WriteQueue } from './write-queue.js';

/** The drops that the rule did not ask for. */
const DROP_WARNINGS: Partial<Record<DropReason, string>> = {
  storm: 'matches so often that only some of its windows are written. "perMinute" sets another pace',
  memoryBytes: 'has lost the oldest calls of a window, to keep within limits.memoryBytes',
};

/** Sees that what this thread's histories keep reaches the disk, however the thread ends. */
export class ThreadKeeper implements Keeper {
  isEnding = false;
  readonly windows: Windows;
  /** Is told the time now and then, while calls are being made. */
  onCatchUp: (time: number) => void = () => {};
  readonly #queue: WriteQueue;
  readonly #workers: WorkerEnds;
  readonly #limits: () => Settings['limits'];
  readonly #log: Log;
  /** The windows that are written at the end. */
  readonly #held = new Set<CallWindow>();
  #signals: Signals | undefined;
  #end: () => void = () => {};
  #expected = 0;
  #isDrained = false;
  #willGuard = false;

  constructor(queue: WriteQueue, workers: WorkerEnds, limits: () => Settings['limits'], log: Log) {
    this.#queue = queue;
    this.#workers = workers;
    this.#limits = limits;
    this.#log = log;
    this.windows = new Windows(
      () => limits().memoryBytes * (1 - QUEUE_SHARE),
      (rule) => this.drop(rule, 'memoryBytes'),
    );
  }

  get isBehind(): boolean {
    return !this.#queue.isEmpty;
  }

  get diskBytes(): number {
    return this.#limits().diskBytes;
  }

  /** `lastly` runs when all is written. */
  watchEnd(recorder: Recorder, lastly: () => void): void {
    this.#end = () => {
      const isFirst = !this.isEnding;
      this.isEnding = true;
      this.#attempt(() => recorder.endAll(this.#isDrained));
      this.#attempt(() => this.#write(this.#held));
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
      crashing: (error) => isMainThread && this.#attempt(() => recorder.crashing(error)),
      drained: () => {
        this.#isDrained = true;
      },
      interrupted: (error) => {
        this.#isDrained = false;
        this.#attempt(() => recorder.uncaught(error, true));
      },
      rejected: (reason) => this.#attempt(() => recorder.uncaught(reason, false)),
    });
    if (!isMainThread) return;
    this.#signals = new Signals(events, () => this.#hasMoreToWrite(), this.#end);
    // Only the main thread gets signals, so it catches them on behalf of the workers too.
    events.intercept('worker', (deliver, [worker]) => {
      if (OWN_WORKER in Object(worker)) return false;
      this.#workers.onJoin(() => this.#guard());
      return deliver();
    });
  }

  keep(calls: FinishedCall[], rule: ActiveRule): void {
    this.#queue.add(calls, rule.tally);
    // A worker can be terminated at any instant, as pools do once they have its answer.
    if (this.isEnding || !isMainThread || this.#queue.isFull) this.#queue.flush();
    else this.#guardSoon();
  }

  drop(rule: ActiveRule, reason: DropReason): void {
    rule.tally.add(reason);
    const warning = DROP_WARNINGS[reason];
    if (warning && rule.tally.get(reason) === 1) this.#log.warn(`the rule ${rule.settings.method} ${warning}`);
  }

  catchUp(): void {
    const time = now();
    this.#queue.flushIfOverdue(time);
    this.#signals?.pauseIfBlocked(time);
    this.onCatchUp(time);
  }

  /** Writes every window now, those that wait for a trigger too. */
  writeWindows(): Written {
    return this.#write(this.windows.filled);
  }

  #write(windows: Iterable<CallWindow>): Written {
    for (const window of [...windows]) this.#queue.add(window.empty(), window.rule.tally);
    this.#held.clear();
    return this.#queue.flush();
  }

  expect(change: 1 | -1): void {
    this.#expected += change;
    if (change < 0) return;
    this.#isDrained = false;
    this.#guardSoon();
  }

  hold(window: CallWindow): void {
    this.#held.add(window);
    if (this.isEnding) this.#write(this.#held);
    else this.#guard();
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
    onYield(() => {
      this.#willGuard = false;
      if (this.#hasMoreToWrite()) this.#guard();
    });
  }

  #hasMoreToWrite(): boolean {
    const inWorkers = isMainThread && this.#workers.areWaiting;
    for (const window of this.#held) if (window.length === 0) this.#held.delete(window);
    return inWorkers || this.#expected > 0 || this.#held.size > 0 || !this.#queue.isEmpty;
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
