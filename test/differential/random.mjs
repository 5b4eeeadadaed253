import { createHash } from 'node:crypto';

/** A xorshift generator. The seed is hashed, so that neighbouring seeds give unrelated programs. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = createHash('sha256').update(String(seed)).digest().readInt32LE() || 1;
  }

  #next() {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) / 2 ** 32;
  }

  chance(share) {
    return this.#next() < share;
  }

  below(limit) {
    return Math.floor(this.#next() * limit);
  }

  pick(list) {
    return list[this.below(list.length)];
  }

  weighted(list) {
    let left = this.below(list.reduce((sum, { weight }) => sum + weight, 0));
    return list.find(({ weight }) => {
      left -= weight;
      return left < 0;
    });
  }
}
