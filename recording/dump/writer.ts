import fs from 'node:fs';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Recording } from '../recording.js';
import { prepareFolder } from './folder.js';
import { EXTENSION, encodeDumpHeader, encodeRecord, RECORDING, SOURCE, sourceKey } from './format.js';

const DEFAULT_DUMP_BYTES = 16 * 2 ** 20;

interface OpenDump {
  path: string;
  fd: number;
  inode: number;
  bytes: number;
  /** The keys of the sources that it holds. */
  sources: Set<string>;
}

/** Appends recordings to a dump that no other writer uses. It touches the disk only from its first `write`. */
export class DumpWriter {
  readonly #folder: string;
  readonly #dumpBytes: number;
  #dump: OpenDump | undefined;
  #serial = 0;

  /** Once a dump has reached `dumpBytes`, the next write begins a new one. */
  constructor(folder: string, dumpBytes: number = DEFAULT_DUMP_BYTES) {
    this.#folder = path.resolve(folder);
    this.#dumpBytes = dumpBytes;
  }

  /** Writes all of the recordings or, throwing, none. Gives the path of the dump. */
  write(recordings: Recording[]): string {
    if (this.#dump && !this.#canAppendTo(this.#dump)) this.close();
    const parts: Buffer[] = this.#dump ? [] : [encodeDumpHeader()];
    const added = new Set<string>();
    for (const { summary, body, sources } of recordings) {
      const keys = sources.map(sourceKey);
      keys.forEach((key, i) => {
        if (added.has(key) || this.#dump?.sources.has(key)) return;
        added.add(key);
        parts.push(...encodeRecord(SOURCE, key, sources[i]));
      });
      parts.push(...encodeRecord(RECORDING, summary, { sources: keys, body }));
    }
    const bytes = Buffer.concat(parts);

    this.#dump ??= this.#create();
    const dump = this.#dump;
    try {
      for (let done = 0; done < bytes.length; ) {
        done += fs.writeSync(dump.fd, bytes, done, bytes.length - done, dump.bytes + done);
      }
    } catch (error) {
      this.#takeBack(dump);
      throw error;
    }
    dump.bytes += bytes.length;
    for (const key of added) dump.sources.add(key);
    return dump.path;
  }

  /** A later `write` begins a new dump. */
  close(): void {
    const dump = this.#dump;
    this.#dump = undefined;
    try {
      if (dump) fs.closeSync(dump.fd);
    } catch {
      // The app may have closed the descriptor. Nothing is buffered, so nothing is lost.
    }
  }

  /** False once the dump is full, or someone has deleted, moved, replaced or cut it. */
  #canAppendTo(dump: OpenDump): boolean {
    if (dump.bytes >= this.#dumpBytes) return false;
    try {
      const { ino, size } = fs.statSync(dump.path);
      return ino === dump.inode && size === dump.bytes;
    } catch {
      return false;
    }
  }

  #create(): OpenDump {
    prepareFolder(this.#folder);
    const time = new Date().toISOString().replace(/[-:.]/g, '');
    for (;;) {
      const file = path.join(this.#folder, `${time}-${process.pid}-${threadId}-${++this.#serial}${EXTENSION}`);
      try {
        const fd = fs.openSync(file, 'wx', 0o600);
        return { path: file, fd, inode: fs.fstatSync(fd).ino, bytes: 0, sources: new Set() };
      } catch (error) {
        // Containers that share a folder can have the same pid.
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
  }

  /** Removes what a failed write left, so that a full disk does not also leave a damaged dump. */
  #takeBack(dump: OpenDump): void {
    try {
      if (dump.bytes > 0) {
        fs.ftruncateSync(dump.fd, dump.bytes);
      } else {
        this.close();
        fs.unlinkSync(dump.path);
      }
    } catch {
      this.close();
    }
  }
}
