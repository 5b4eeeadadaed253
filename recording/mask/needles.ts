import type { Needle } from './secret.js';

export interface Hit {
  at: number;
  needle: Needle;
}

const FILTER_WORDS = 256;
/** A whole number, as Infinity would make the search count in floating point. */
const NO_LENGTH = 2 ** 30 - 1;

const shifted = (window: number, code: number): number => ((window << 8) | (code & 0xff)) & 0xffffff;
const bitOf = (window: number): number => Math.imul(window, 0x9e3779b1) >>> 19;

/** Finds any number of needles, of three characters or more, in one pass over a text. */
export class Needles {
  /** A bit for the first three characters of each needle. Most places in a text get no further. */
  readonly #filter = new Int32Array(FILTER_WORDS);
  readonly #lengths = new Map<number, number[]>();
  readonly #byText = new Map<string, Needle>();
  #shortest = NO_LENGTH;

  get size(): number {
    return this.#byText.size;
  }

  add(needle: Needle): void {
    const { text, secret } = needle;
    // One secret may be another's spelling, or its beginning. Its own stand-in comes first.
    if (this.#byText.has(text) && text !== secret.text) return;
    this.#byText.set(text, needle);
    this.#shortest = Math.min(this.#shortest, text.length);
    const window = shifted(shifted(text.charCodeAt(0) & 0xff, text.charCodeAt(1)), text.charCodeAt(2));
    const bit = bitOf(window);
    this.#filter[bit >> 5] |= 1 << bit;
    const lengths = this.#lengths.get(window);
    if (!lengths) this.#lengths.set(window, [text.length]);
    else if (!lengths.includes(text.length)) lengths.push(text.length);
  }

  clear(): void {
    if (this.size === 0) return;
    this.#filter.fill(0);
    this.#lengths.clear();
    this.#byText.clear();
    this.#shortest = NO_LENGTH;
  }

  /** Looks for the needles of `other` in the same pass. Gives no list where there is no hit. */
  search(text: string, other: Needles = this): Hit[] | undefined {
    const last = text.length - Math.min(this.#shortest, other.#shortest);
    if (last < 0) return undefined;
    const ours = this.#filter;
    const theirs = other.#filter;
    let hits: Hit[] | undefined;
    let window = shifted(text.charCodeAt(0) & 0xff, text.charCodeAt(1));
    for (let at = 0; at <= last; at++) {
      window = shifted(window, text.charCodeAt(at + 2));
      const bit = bitOf(window);
      if (((ours[bit >> 5] | theirs[bit >> 5]) & (1 << bit)) === 0) continue;
      hits = this.#hitsAt(text, at, window, hits);
      if (other !== this) hits = other.#hitsAt(text, at, window, hits);
    }
    return hits;
  }

  #hitsAt(text: string, at: number, window: number, hits: Hit[] | undefined): Hit[] | undefined {
    const lengths = this.#lengths.get(window);
    if (!lengths) return hits;
    for (const length of lengths) {
      const needle = at + length <= text.length && this.#byText.get(text.slice(at, at + length));
      if (!needle) continue;
      hits ??= [];
      hits.push({ at, needle });
    }
    return hits;
  }
}
