import { setTimeout } from 'node:timers/promises';

/** Keeps starts apart. Time that a slow request lost is not made up for with a burst. */
export class Pace {
  readonly #gapMs: number;
  #last = Number.NEGATIVE_INFINITY;

  constructor(perSecond: number) {
    this.#gapMs = 1000 / perSecond;
  }

  async next(): Promise<void> {
    // A timer may fire a little early.
    for (let left = this.#left(); left > 0; left = this.#left()) await setTimeout(Math.min(Math.ceil(left), 60_000));
    this.#last = performance.now();
  }

  #left(): number {
    return this.#last + this.#gapMs - performance.now();
  }
}
