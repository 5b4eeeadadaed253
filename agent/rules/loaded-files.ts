/** Room for some 30,000 paths. Pages that are never written cost no memory. */
const CAPACITY = 4 * 2 ** 20;
const HEADER_BYTES = 4;

/** The rewritten files that any thread of the process has loaded, Node's hooks thread included. */
export class LoadedFiles {
  readonly #used: Int32Array;
  readonly #bytes: Buffer;
  readonly #added = new Set<string>();

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(HEADER_BYTES + CAPACITY);
  }

  constructor(memory: SharedArrayBuffer) {
    this.#used = new Int32Array(memory, 0, 1);
    this.#bytes = Buffer.from(memory, HEADER_BYTES);
  }

  get isFull(): boolean {
    return Atomics.load(this.#used, 0) > CAPACITY;
  }

  add(absolutePath: string): void {
    if (this.#added.has(absolutePath) || this.isFull) return;
    this.#added.add(absolutePath);
    // The zero byte that is left after each path ends it.
    const size = Buffer.byteLength(absolutePath) + 1;
    const offset = Atomics.add(this.#used, 0, size);
    if (offset + size <= CAPACITY) this.#bytes.write(absolutePath, offset);
  }

  list(): string[] {
    const paths = this.#bytes.toString('utf8', 0, Atomics.load(this.#used, 0)).split('\0');
    return [...new Set(paths)].filter((file) => file !== '');
  }
}
