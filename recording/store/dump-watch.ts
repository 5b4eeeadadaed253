import fs from 'node:fs';
import { addDump, type Catalog, type Entry, emptyCatalog } from '../dump/catalog.js';

interface Seen extends Catalog {
  stamp: string;
}

function stampOf(dump: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = fs.statSync(dump);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return 'unreadable';
  }
}

/** Remembers what each dump held, and reads again only those that have changed. */
export class DumpWatch {
  #seen = new Map<string, Seen>();
  #sources: Catalog['sources'] | undefined;

  get problems(): Catalog['problems'] {
    return [...this.#seen.values()].flatMap(({ problems }) => problems);
  }

  get sources(): Catalog['sources'] {
    this.#sources ??= new Map([...this.#seen.values()].flatMap(({ sources }) => [...sources]));
    return this.#sources;
  }

  look(dumps: string[]): { added: Entry[]; removed: Entry[] } {
    const before = this.#seen;
    const added: Entry[] = [];
    const removed: Entry[] = [];
    this.#seen = new Map();
    for (const dump of dumps) {
      const stamp = stampOf(dump);
      const old = before.get(dump);
      before.delete(dump);
      if (old?.stamp === stamp) {
        this.#seen.set(dump, old);
        continue;
      }
      // All of it, because a recording is deleted in its place.
      const seen = { ...emptyCatalog(), stamp };
      addDump(seen, dump);
      const unmatched = new Map(old?.entries.map((entry) => [entry.place.offset, entry]));
      seen.entries.forEach((entry, i) => {
        const known = unmatched.get(entry.place.offset);
        if (known?.summary.id === entry.summary.id && unmatched.delete(entry.place.offset)) seen.entries[i] = known;
        else added.push(entry);
      });
      for (const entry of unmatched.values()) removed.push(entry);
      this.#seen.set(dump, seen);
      this.#sources = undefined;
    }
    if (before.size > 0) this.#sources = undefined;
    return { added, removed: removed.concat([...before.values()].flatMap(({ entries }) => entries)) };
  }
}
