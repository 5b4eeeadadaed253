import fs from 'node:fs';
import { crc32 } from 'node:zlib';

const WINDOW_BYTES = 2 ** 20;

/** A stretch of a file that slides forward, so that a dump of any size is scanned in little memory. */
export class FileWindow {
  readonly #fd: number;
  /** The size of the file when the scan began. What is appended later is left for the next scan. */
  readonly size: number;
  #store: Buffer;
  #start = 0;
  /** What the window holds. */
  bytes: Buffer;

  constructor(fd: number, size: number) {
    this.#fd = fd;
    this.size = size;
    this.#store = Buffer.allocUnsafe(Math.min(size, WINDOW_BYTES));
    this.bytes = this.#store.subarray(0, 0);
  }

  /** Brings `length` bytes at `offset` into `bytes`, as far as the file has them, and gives their index there. */
  reach(offset: number, length: number): number {
    const end = Math.min(offset + length, this.size);
    if (offset < this.#start || end > this.#start + this.bytes.length) {
      if (end - offset > this.#store.length) this.#store = Buffer.allocUnsafe(end - offset);
      const wanted = Math.max(0, Math.min(this.#store.length, this.size - offset));
      this.bytes = this.#store.subarray(0, fs.readSync(this.#fd, this.#store, 0, wanted, offset));
      this.#start = offset;
    }
    return offset - this.#start;
  }

  checksum(offset: number, length: number): number {
    let sum = 0;
    for (let done = 0; done < length; done += WINDOW_BYTES) {
      const step = Math.min(WINDOW_BYTES, length - done);
      const at = this.reach(offset + done, step);
      sum = crc32(this.bytes.subarray(at, at + step), sum);
    }
    return sum;
  }

  /** The offset of the first `needle` at or after `from`, or the size of the file. */
  find(needle: Buffer, from: number): number {
    for (let offset = from; offset + needle.length <= this.size; ) {
      const at = this.reach(offset, needle.length);
      const found = this.bytes.indexOf(needle, at);
      if (found >= 0) return this.#start + found;
      if (this.bytes.length - at < needle.length) break;
      offset = this.#start + this.bytes.length - needle.length + 1;
    }
    return this.size;
  }
}
