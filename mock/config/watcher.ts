import { FileWatch } from '../../agent/control/file-watch.js';

const LOOK_MS = 60;

/** Calls back when one of a growing set of files has changed. It never keeps a process alive. */
export class Watcher {
  readonly #watches = new Map<string, FileWatch>();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  add(files: Iterable<string>): void {
    for (const file of files) {
      if (this.#watches.has(file)) continue;
      const watch = new FileWatch(file);
      // The first two looks report the file as it is now.
      watch.hasSettled();
      watch.hasSettled();
      this.#watches.set(file, watch);
    }
  }

  /** It does not look while `onChange` runs, which must not reject. */
  start(onChange: () => Promise<void>): void {
    if (this.#isClosed) return;
    this.#timer = setTimeout(async () => {
      if ([...this.#watches.values()].filter((watch) => watch.hasSettled()).length > 0) await onChange();
      this.start(onChange);
    }, LOOK_MS).unref();
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }
}
