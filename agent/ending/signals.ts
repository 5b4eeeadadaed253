import type { EventEmitter } from 'node:events';
import { now, setImmediate, setTimeout } from '../timers.js';
import { type ProcessEvents, precede } from './process-events.js';

/** These numbers are the same on every system. */
const SIGNALS = { SIGINT: 2, SIGTERM: 15 };
const NAMES = Object.keys(SIGNALS);
const RECHECK_MS = 100;
const SHORT_TURN_MS = 2;

const emitter: EventEmitter = process;
const kill = process.kill.bind(process);

// Node's own listeners, by which it catches a signal while that has listeners. Calling them catches one with no
// listener for the app to count. The second does nothing while the app has a listener.
const startCatching = emitter.listeners('newListener').find(({ name }) => name === 'startListeningIfSignal');
const stopCatching = emitter.listeners('removeListener').find(({ name }) => name === 'stopListeningIfSignal');

/**
 * Calls `end` before SIGINT or SIGTERM kills the process. A signal that the app listens for kills nothing.
 *
 * A caught signal waits for the event loop, so catching one would keep Ctrl-C from stopping a busy loop.
 * Signals are therefore caught only while there is something to write.
 */
export class Signals {
  readonly #events: ProcessEvents;
  readonly #isNeeded: () => boolean;
  readonly #end: () => void;
  #isCatching = false;

  constructor(events: ProcessEvents, isNeeded: () => boolean, end: () => void) {
    this.#events = events;
    this.#isNeeded = isNeeded;
    this.#end = end;
    for (const name of NAMES) {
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
      if (this.#isCatching && typeof name === 'string' && NAMES.includes(name)) startCatching?.(name);
      return isHandled;
    });
    // A process that signals itself dies within that call, and signal-exit depends on it.
    precede('_kill', (pid, number) => {
      const name = Object.entries(SIGNALS).find((entry) => entry[1] === number)?.[0];
      const isOwn = [process.pid, -process.pid, 0].includes(Number(pid));
      if (isOwn && name !== undefined && emitter.listenerCount(name) === 0) this.#finish();
    });
  }

  get isCatching(): boolean {
    return this.#isCatching;
  }

  catch(): void {
    if (this.#isCatching || !stopCatching || !this.#events.isInPlace()) return;
    this.#isCatching = true;
    for (const name of NAMES) startCatching?.(name);
    this.#releaseWhenIdle();
  }

  #release(): void {
    if (!this.#isCatching) return;
    this.#isCatching = false;
    for (const name of NAMES) stopCatching?.(name);
  }

  /**
   * Letting go discards a signal that has arrived and has not been delivered. So it is done straight after the
   * event loop has polled, and only in a turn so short that hardly any time is left for one to arrive in.
   */
  #releaseWhenIdle(): void {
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
