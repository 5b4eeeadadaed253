const RUN = 5;

function hashAt(text: string, at: number): number {
  let hash = 0;
  for (let i = at; i < at + RUN; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1);
  return hash >>> 4;
}

/** Tells at once that a long text lacks a string, as nearly every source lacks nearly every request's secrets. */
export class TextFilter {
  /** A bit for each run of five characters. */
  readonly #bits: Uint8Array;

  constructor(texts: string[]) {
    const bits = new Uint8Array(64 + (texts.reduce((sum, text) => sum + text.length, 0) >> 1));
    for (const text of texts) {
      for (let at = 0; at + RUN <= text.length; at++) {
        const hash = hashAt(text, at);
        bits[(hash >> 3) % bits.length] |= 1 << (hash & 7);
      }
    }
    this.#bits = bits;
  }

  mayHold(part: string): boolean {
    const bits = this.#bits;
    for (let at = 0; at + RUN <= part.length; at++) {
      const hash = hashAt(part, at);
      if ((bits[(hash >> 3) % bits.length] & (1 << (hash & 7))) === 0) return false;
    }
    return true;
  }
}
