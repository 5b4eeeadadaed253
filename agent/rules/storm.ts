import type { FinishedCall } from '../target.js';
import { now } from '../timers.js';

/** How many windows one function may write in a burst, and how long that allowance takes to come back. */
const WINDOWS = 1000;
const WINDOWS_REFILL_MS = 600_000;
/** The share of limits.diskBytes that a burst may take, so that pruning leaves its first failures alone for hours. */
const DISK_SHARE = 1 / 4;
const DISK_REFILL_MS = 3_600_000;
/** What a recording takes in a dump beside its `bytes`: its summary and the fixed part of its body. */
export const RECORD_BYTES = 1000;

/** Thins out the windows of a function that fails over and over. Each allowance runs from 1 down to 0. */
export class StormGuard {
  #windows = 1;
  #disk = 1;
  #time = now();

  allows(): boolean {
    const elapsed = now() - this.#time;
    this.#time += elapsed;
    this.#windows = Math.min(1, this.#windows + elapsed / WINDOWS_REFILL_MS);
    this.#disk = Math.min(1, this.#disk + elapsed / DISK_REFILL_MS);
    return this.#windows * WINDOWS > 0.999 && this.#disk > 0;
  }

  spend(calls: FinishedCall[], diskBytes: number): void {
    const bytes = calls.reduce((sum, call) => sum + call.bytes + RECORD_BYTES, 0);
    this.#windows -= 1 / WINDOWS;
    this.#disk -= Math.min(1, bytes / (diskBytes * DISK_SHARE));
  }
}
