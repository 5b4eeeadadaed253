import fs from 'node:fs';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Recording } from '../recording.js';
import { prepareFolder } from './folder.js';
import { EXTENSION, encodeDumpHeader, encodeRecord, RECORDING, SOURCE, sourceKey } from './format.js';

export const DEFAULT_DUMP_BYTES = 16 * 2 ** 20;

/** The names that a writer gives. */
export const DUMP_NAME = /^\d{8}T\d{9}Z-\d+-\d+-\d+(\.for-[\w.-]+)?\.seam$/;
/** A shipper seals a dump about once a second, so it is rare for one write to meet that even twice. */
const MAX_TRIES = 5;

/** The recordings would not fit even in a dump of their own. */
export class TooLargeError extends Error {}

interface Dump {
  path: string;
  inode: number;
  bytes: number;
  /** The keys of the sources that it holds. */
  sources: Set<string>;
  sourceBytes: number;
}

type Addition = Pick<Dump, 'sources' | 'sourceBytes'> & { bytes: Buffer };

/**
 * Appends recordings to a dump that no other writer uses. It holds no descriptor between writes: the app could close
 * that, and it would keep the space of a dump that another process has pruned.
 */
export class DumpWriter {
  /** How much it has written, in all. */
  bytesWritten = 0;
  readonly #folder: string;
  readonly #dumpBytes: number;
  readonly #maxBytes: number;
  readonly #suffix: string;
  #dump: Dump | undefined;
  #serial = 0;

  /**
   * Once a dump holds `dumpBytes` beside its sources, the next write begins a new one. None exceeds `maxBytes`.
   * A `suffix` marks the dumps as waiting for a store.
   */
  constructor(folder: string, dumpBytes: number = DEFAULT_DUMP_BYTES, maxBytes: number = Infinity, suffix = '') {
    this.#suffix = suffix;
    this.#folder = path.resolve(folder);
    this.#dumpBytes = dumpBytes;
    this.#maxBytes = maxBytes;
  }

  /** Writes all of the recordings or, throwing, none. Gives the path of the dump. */
  write(recordings: Recording[]): string {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const dump = this.#writeOnce(recordings);
      // A shipper renames a dump before it reads it. If that has happened, it may have missed this write.
      if (!this.#suffix || fs.existsSync(dump)) return dump;
    }
    throw new Error('each dump was taken away while it was written');
  }

  #writeOnce(recordings: Recording[]): string {
    const dump = this.#dump;
    if (dump && dump.bytes - dump.sourceBytes < this.#dumpBytes) {
      const addition = encode(recordings, dump);
      const fd = dump.bytes + addition.bytes.length <= this.#maxBytes ? reopen(dump) : undefined;
      if (fd !== undefined) return this.#append(dump, fd, addition);
    }
    const addition = encode(recordings, undefined);
    if (addition.bytes.length > this.#maxBytes) throw new TooLargeError(`${addition.bytes.length} bytes`);
    return this.#append(...this.#create(), addition);
  }

  /** A later `write` begins a new dump. */
  close(): void {
    this.#dump = undefined;
  }

  #append(dump: Dump, fd: number, { bytes, sources, sourceBytes }: Addition): string {
    try {
      for (let done = 0; done < bytes.length; ) {
        done += fs.writeSync(fd, bytes, done, bytes.length - done, dump.bytes + done);
      }
    } catch (error) {
      this.close();
      takeBack(dump, fd);
      throw error;
    } finally {
      fs.closeSync(fd);
    }
    this.#dump = dump;
    this.bytesWritten += bytes.length;
    dump.bytes += bytes.length;
    dump.sourceBytes += sourceBytes;
    for (const key of sources) dump.sources.add(key);
    return dump.path;
  }

  #create(): [Dump, fd: number] {
    prepareFolder(this.#folder);
    const time = new Date().toISOString().replace(/[-:.]/g, '');
    for (;;) {
      const file = path.join(
        this.#folder,
        `${time}-${process.pid}-${threadId}-${++this.#serial}${this.#suffix}${EXTENSION}`,
      );
      try {
        const fd = fs.openSync(file, 'wx', 0o600);
        return [{ path: file, inode: fs.fstatSync(fd).ino, bytes: 0, sources: new Set(), sourceBytes: 0 }, fd];
      } catch (error) {
        // Containers that share a folder can have the same pid.
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
  }
}

/** A whole dump, for a caller that stores it in its own way. */
export function encodeDump(recordings: Recording[]): Buffer {
  return encode(recordings, undefined).bytes;
}

/** The bytes that add the recordings to a dump, or that begin one. */
function encode(recordings: Recording[], dump: Dump | undefined): Addition {
  const parts: Buffer[] = dump ? [] : [encodeDumpHeader()];
  const added = new Set<string>();
  let sourceBytes = 0;
  for (const { summary, body, sources } of recordings) {
    const keys = sources.map(sourceKey);
    keys.forEach((key, i) => {
      if (added.has(key) || dump?.sources.has(key)) return;
      added.add(key);
      for (const part of encodeRecord(SOURCE, key, sources[i])) {
        parts.push(part);
        sourceBytes += part.length;
      }
    });
    parts.push(...encodeRecord(RECORDING, summary, { sources: keys, body }));
  }
  return { bytes: Buffer.concat(parts), sources: added, sourceBytes };
}

/** Gives undefined once someone has deleted, moved, replaced or cut the dump. */
function reopen(dump: Dump): number | undefined {
  try {
    const { ino, size } = fs.statSync(dump.path);
    return ino === dump.inode && size === dump.bytes ? fs.openSync(dump.path, 'r+') : undefined;
  } catch {
    return undefined;
  }
}

/** Removes what a failed write left, so that a full disk does not also leave a damaged dump. */
function takeBack(dump: Dump, fd: number): void {
  try {
    if (dump.bytes > 0) fs.ftruncateSync(fd, dump.bytes);
    else fs.unlinkSync(dump.path);
  } catch {
    // Readers skip a record that is incomplete.
  }
}
