import { now, onYield, setImmediate, setTimeout } from '../timers.js';
import { type ProcessEvents, precede } from './process-events.js';
import { canCatch, SignalCatch } from './signal-catch.js';

const RECHECK_MS = 100;
const SHORT_TURN_MS = 2;
/** An event loop that has not turned for this long may never do so. */
const BLOCKED_MS = 250;

const kill = process.kill.bind(process);

/**
 * Calls `end` before SIGINT or SIGTERM kills the process. A signal that the app listens for kills nothing.
 *
 * A caught signal waits for the event loop, so catching one would keep Ctrl-C from stopping a busy loop.
 * Signals are therefore caught only while there is something to write, and not while the loop is known to be blocked.
 */
export class Signals {
  readonly #events: ProcessEvents;
  readonly #isNeeded: () => boolean;
  readonly #end: () => void;
  /** These numbers are the same on every system. */
  readonly #signals = [new SignalCatch('SIGINT', 2), new SignalCatch('SIGTERM', 15)];
  #isCatching = false;
  #isPaused = false;
  #lastTurn = 0;

  constructor(events: ProcessEvents, isNeeded: () => boolean, end: () => void) {
    this.#events = events;
    this.#isNeeded = isNeeded;
    this.#end = end;
    for (const { name } of this.#signals) {
      events.intercept(name, (deliver, [, number]) => {
        const isHandled = deliver();
        // Node gives the signal's number. Without it, the app has only emitted an event of that name.
        if (!isHandled && typeof number === 'number' && this.#isCatching) this.#dieOf(name);
        return isHandled;
      });
    }
    events.intercept('removeListener', (deliver, [name]) => {
      const isHandled = deliver();
      // Node has let go of the signal along with the app's last listener.
      if (this.#isCatching) this.#signals.find((signal) => signal.name === name)?.start();
      return isHandled;
    });
    events.intercept('newListener', (deliver, [name]) => {
      // Node takes the paused handle for one that serves the app's listener too.
      this.#signals.find((signal) => signal.name === name)?.resume();
      return deliver();
    });
    // A process that signals itself dies within that call, and signal-exit depends on it.
    precede('_kill', (pid, number) => {
      const signal = this.#signals.find((each) => each.number === number);
      const isOwn = [process.pid, -process.pid, 0].includes(Number(pid));
      if (isOwn && signal && !signal.isLeftToApp) this.#finish();
    });
  }

  get isCatching(): boolean {
    return this.#isCatching;
  }

  catch(): void {
    if (this.#isCatching || !canCatch || !this.#events.isInPlace()) return;
    this.#isCatching = true;
    for (const signal of this.#signals) signal.start();
    this.#releaseWhenIdle();
  }

  /** The app's code is running at `time`. If it has long kept the event loop waiting, signals kill until it yields. */
  pauseIfBlocked(time: number): void {
    if (!this.#isCatching || this.#isPaused || time - this.#lastTurn < BLOCKED_MS || !this.#events.isInPlace()) return;
    onYield(() => {
      this.#isPaused = false;
      this.#lastTurn = now();
      for (const signal of this.#signals) signal.resume();
    });
    this.#isPaused = true;
    for (const signal of this.#signals) signal.pause();
  }

  #release(): void {
    if (!this.#isCatching) return;
    this.#isCatching = false;
    for (const signal of this.#signals) signal.stop();
  }

  /**
   * Letting go discards a signal that has arrived and has not been delivered. So it is done straight after the
   * event loop has polled, and only in a turn so short that hardly any time is left for one to arrive in.
   */
  #releaseWhenIdle(): void {
    this.#lastTurn = now();
    setTimeout(() => {
      if (this.#isNeeded()) return this.#releaseWhenIdle();
      const start = now();
      setImmediate(() => {
        if (this.#isNeeded() || now() - start > SHORT_TURN_MS) this.#releaseWhenIdle();
        else this.#release();
      });
    }, RECHECK_MS).unref();
  }

  #finish(): void {
    this.#end();
    if (this.#isCatching) restoreTerminal();
    this.#release();
  }

  #dieOf(name: string): void {
    this.#finish();
    kill(process.pid, name);
  }
}

/** Node does this as a signal kills it, but no longer once that signal has been caught. */
function restoreTerminal(): void {
  const { isatty } = require('node:tty') as typeof import('node:tty');
  if (isatty(0) && process.stdin.isRaw) process.stdin.setRawMode(false);
}
