// Randomness for changed code. The recording's id seeds it, so that each replay of it gets the same.
import { createHash } from 'node:crypto';
import { bytesOf } from '../world/contents.js';

export class Random {
  private drawn = 0;

  constructor(private readonly seed: string) {}

  private bytes(outputLength: number): Buffer {
    return createHash('shake256', { outputLength })
      .update(`${this.seed} ${this.drawn++}`)
      .digest();
  }

  next(): number {
    return this.bytes(6).readUIntBE(0, 6) / 2 ** 48;
  }

  private fill(target: unknown, offset = 0, size?: number): unknown {
    const part = bytesOf(target as object).subarray(offset, size === undefined ? undefined : offset + size);
    part.set(this.bytes(part.length));
    return target;
  }

  /** Does what the function of node:crypto with this name does. Gives undefined for any other. */
  draw(name: string, [first, second, third]: unknown[]): unknown {
    const number = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);
    if (name === 'randomBytes') return this.bytes(Number(first));
    if (/^(randomFill(Sync)?|getRandomValues)$/.test(name)) return this.fill(first, number(second), number(third));
    if (name === 'randomInt') {
      const [low, high] = typeof second === 'number' ? [Number(first), second] : [0, Number(first)];
      return low + Math.floor(this.next() * (high - low));
    }
    if (name !== 'randomUUID') return undefined;
    const hex = this.bytes(16).toString('hex');
    return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20)}`;
  }
}
