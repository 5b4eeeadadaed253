/** Why a call that a rule asked for is not on disk. */
export const DROP_REASONS = ['perMinute', 'concurrency', 'storm', 'memoryBytes', 'diskBytes', 'failure'] as const;
export type DropReason = (typeof DROP_REASONS)[number];

const COUNTERS = ['seen', 'kept', ...DROP_REASONS] as const;
export type Counter = (typeof COUNTERS)[number];

/** A rule's counts, over all threads. Each takes two words, as a hot function fills one within hours. */
export class Tally {
  static readonly BYTES = COUNTERS.length * 2 * Uint32Array.BYTES_PER_ELEMENT;
  readonly #words: Uint32Array;

  constructor(memory: SharedArrayBuffer, offset: number) {
    this.#words = new Uint32Array(memory, offset, COUNTERS.length * 2);
  }

  see(): void {
    this.#addAt(0);
  }

  add(counter: Counter): void {
    this.#addAt(COUNTERS.indexOf(counter) * 2);
  }

  get(counter: Counter): number {
    const at = COUNTERS.indexOf(counter) * 2;
    return Atomics.load(this.#words, at) + Atomics.load(this.#words, at + 1) * 2 ** 32;
  }

  #addAt(at: number): void {
    if (Atomics.add(this.#words, at, 1) === 0xffffffff) Atomics.add(this.#words, at + 1, 1);
  }
}
