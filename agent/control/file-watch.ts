import { statSync } from '../disk.js';

/**
 * Notices that a file has changed, by looking. `fs.watch` loses a file that an editor replaces or whose link is swapped,
 * and hears nothing on many mounted volumes.
 */
export class FileWatch {
  readonly #file: string;
  #seen: string | undefined;
  #reported: string | undefined;

  constructor(file: string) {
    this.#file = file;
  }

  /** True once for each change, when two looks in a row agree: half of a YAML file is often valid. */
  hasSettled(): boolean {
    const before = this.#seen;
    this.#seen = this.#stamp();
    if (this.#seen !== before || this.#seen === this.#reported) return false;
    this.#reported = this.#seen;
    return true;
  }

  #stamp(): string {
    try {
      const { ino, size, mtimeMs, ctimeMs } = statSync(this.#file);
      return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
    } catch {
      return 'missing';
    }
  }
}
