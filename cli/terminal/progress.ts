import { dim, green, red } from './colour.js';

const WIDTH = 30;
const EVERY_MS = 60;

/** A bar on stderr, where that is a terminal. */
export class Progress {
  #drawnAt = Number.NEGATIVE_INFINITY;
  #isShown = false;

  show(done: number, total: number, failed: number): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAt < EVERY_MS) return;
    this.#drawnAt = performance.now();
    this.#isShown = true;
    const filled = Math.round((WIDTH * done) / total);
    const bar = (failed > 0 ? red : green)('█'.repeat(filled)) + dim('░'.repeat(WIDTH - filled));
    process.stderr.write(`\r${bar} ${done}/${total}${failed > 0 ? `, ${failed} failed` : ''}\x1b[K`);
  }

  /** Call it before anything else is written. */
  clear(): void {
    if (this.#isShown) process.stderr.write('\r\x1b[K');
    this.#isShown = false;
  }
}
