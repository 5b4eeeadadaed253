import type { Entry } from '../../recording/dump/catalog.js';

const TICK_MS = 50;
const BASE_MS = 5000;

/** Replay does not wait, but a call that was slow may have been computing, and a large one takes longer to build. */
export function defaultTimeout({ summary, place }: Entry): number {
  return BASE_MS + Math.round(2 * summary.durationMs + place.bytes / 1000);
}

/**
 * Counts ticks instead of reading the clock. While the command is blocked by a pager, or is suspended,
 * the replay cannot get on either, and that time must not count against it.
 */
export class Watchdog {
  readonly #timer: NodeJS.Timeout;
  #leftMs = Infinity;

  constructor(isExcused: () => boolean, expire: () => void) {
    this.#timer = setInterval(() => {
      if (!isExcused()) this.#leftMs -= TICK_MS;
      if (this.#leftMs >= 0) return;
      this.#leftMs = Infinity;
      expire();
    }, TICK_MS).unref();
  }

  allow(ms: number): void {
    this.#leftMs = ms;
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
