import { cpuUsage } from 'node:process';
import type { Usage } from './protocol.js';

const { load, store } = Atomics;
const STOPPED = 1n;

function processorMicroseconds(): number {
  const { user, system } = cpuUsage();
  return user + system;
}

/**
 * Measures the processor time of the replayed code. The main thread starts and stops it, and the lifeline reads it.
 * So that a reading is never torn, one shared number holds all: its lowest bit says whether the meter is stopped, and
 * the rest is the time used if it is, or else the process's time at which the meter stood at zero.
 */
export class Meter {
  readonly memory: SharedArrayBuffer;
  readonly #state: BigInt64Array;
  #isRunning = false;
  #microseconds = 0;

  /** Another thread gives the `memory` of the first. */
  constructor(memory?: SharedArrayBuffer) {
    this.memory = memory ?? new SharedArrayBuffer(8);
    this.#state = new BigInt64Array(this.memory);
    if (!memory) this.reset();
  }

  reset(): void {
    this.#set(false, 0);
  }

  start(): void {
    this.#set(true, processorMicroseconds() - this.#microseconds);
  }

  /** Runs work whose time does not count. */
  aside<T>(work: () => T): T {
    if (!this.#isRunning) return work();
    this.#set(false, processorMicroseconds() - this.#microseconds);
    try {
      return work();
    } finally {
      this.start();
    }
  }

  read(): Usage {
    const state = load(this.#state, 0);
    const isPreparing = (state & STOPPED) === STOPPED;
    const microseconds = Number(state >> 1n);
    return { isPreparing, usedMs: (isPreparing ? microseconds : processorMicroseconds() - microseconds) / 1000 };
  }

  #set(isRunning: boolean, microseconds: number): void {
    this.#isRunning = isRunning;
    this.#microseconds = microseconds;
    store(this.#state, 0, (BigInt(microseconds) << 1n) | (isRunning ? 0n : STOPPED));
  }
}
