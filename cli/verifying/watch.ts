import fs from 'node:fs';
import path from 'node:path';

const MATTERS = /\.([cm]?[jt]sx?|json|map|seam)$/;
/** An editor saves in several steps, and a compiler writes many files. */
const SETTLE_MS = 100;

/** Watches folders and not files, since a refactoring adds files and an editor replaces them. */
export class CodeWatch {
  readonly #watched = new Set<string>();
  #isDirty = false;
  #onChange: (() => void) | undefined;

  constructor(private readonly isIgnored: (file: string) => boolean) {}

  add(folders: string[]): void {
    for (const folder of folders) {
      if (this.#watched.has(folder) || !fs.existsSync(folder)) continue;
      this.#watched.add(folder);
      const changed = (_: unknown, name: string | null): void => {
        // A new folder may be the dump folder, or hold a new file.
        if (name && path.extname(name) && (!MATTERS.test(name) || this.isIgnored(path.join(folder, name)))) return;
        this.#isDirty = true;
        this.#onChange?.();
      };
      fs.watch(folder, changed).on('error', () => this.#watched.delete(folder));
    }
  }

  /** Resolves once something has changed since the last time, and has come to rest. */
  changed(): Promise<void> {
    return new Promise((resolve) => {
      this.#onChange = () => {
        // A busy app writes dumps without a pause, so later changes do not put it off.
        this.#onChange = undefined;
        setTimeout(() => {
          this.#isDirty = false;
          resolve();
        }, SETTLE_MS);
      };
      if (this.#isDirty) this.#onChange();
    });
  }
}
