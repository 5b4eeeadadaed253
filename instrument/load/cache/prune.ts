import fs from 'node:fs';
import path from 'node:path';

export interface CacheBounds {
  bytes: number;
  entries: number;
}

const BOUNDS: CacheBounds = { bytes: 256 * 1024 * 1024, entries: 20_000 };
/** An entry, or what a process that was killed while writing one left behind. */
const OUR_FILE = /^[0-9a-z]+\.entry(?:\.[0-9a-z]+)?$/;

/** Deletes the entries that were written longest ago, until the rest are within the bounds. */
export function pruneCache(folder: string, bounds: CacheBounds = BOUNDS): void {
  const entries = fs
    .readdirSync(folder)
    .filter((name) => OUR_FILE.test(name))
    .flatMap((name) => {
      const file = path.join(folder, name);
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      return stats ? [{ file, size: stats.size, writtenAt: stats.mtimeMs }] : [];
    })
    .sort((a, b) => b.writtenAt - a.writtenAt);
  let bytes = 0;
  for (const [index, { file, size }] of entries.entries()) {
    bytes += size;
    if (bytes > bounds.bytes || index >= bounds.entries) fs.rmSync(file, { force: true });
  }
}
