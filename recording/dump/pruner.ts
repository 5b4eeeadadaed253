import fs from 'node:fs';
import path from 'node:path';
import { DUMP_HEADER_BYTES, decodeDumpHeader } from './format.js';
import { DUMP_NAME } from './writer.js';

/** Part of the limit is left free, for what all processes write between their looks at the folder. */
const FREE_SHARE = 1 / 8;
const STEP_SHARE = 1 / 256;
const LARGEST_STEP = 4 * 2 ** 20;

interface Found {
  file: string;
  size: number;
  mtimeMs: number;
}

function hasDumpHeader(file: string): boolean {
  const fd = fs.openSync(file, 'r');
  try {
    const header = Buffer.alloc(DUMP_HEADER_BYTES);
    return decodeDumpHeader(header.subarray(0, fs.readSync(fd, header))) !== undefined;
  } finally {
    fs.closeSync(fd);
  }
}

const total = (dumps: Found[]): number => dumps.reduce((sum, { size }) => sum + size, 0);

/**
 * Keeps the dumps of a folder within a limit, whichever processes write them. It counts and deletes only regular files
 * that have both a writer's name and a dump's header, so a dump that the user has renamed is safe.
 */
export class Pruner {
  readonly #folder: string;
  readonly #limit: number;
  #nextLookAt = 0;
  #verified = new Set<string>();

  constructor(folder: string, limit: number) {
    this.#folder = folder;
    this.#limit = limit;
  }

  /** Call it after each write. Gives how many dumps it deleted, and throws where it cannot keep to the limit. */
  prune(bytesWritten: number, current: string): number {
    if (bytesWritten < this.#nextLookAt) return 0;
    this.#nextLookAt = bytesWritten + Math.min(LARGEST_STEP, this.#limit * STEP_SHARE);
    const allowed = this.#limit * (1 - FREE_SHARE);
    const named = this.#find();
    if (total(named) <= allowed) return 0;

    const dumps = named.filter(({ file }) => this.#isDump(file));
    this.#verified = new Set(dumps.map(({ file }) => file));
    let bytes = total(dumps);
    let deleted = 0;
    let failure: unknown;
    // By the last write, so that a dump which another process is filling goes last.
    for (const { file, size } of dumps.sort((a, b) => a.mtimeMs - b.mtimeMs || (a.file < b.file ? -1 : 1))) {
      if (bytes <= allowed) break;
      if (file === current) continue;
      try {
        fs.unlinkSync(file);
        deleted++;
        bytes -= size;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') bytes -= size;
        else failure = error;
      }
    }
    if (failure && bytes > this.#limit) throw failure;
    return deleted;
  }

  #find(): Found[] {
    return fs.readdirSync(this.#folder).flatMap((name) => {
      const file = path.join(this.#folder, name);
      const stats = DUMP_NAME.test(name) ? fs.lstatSync(file, { throwIfNoEntry: false }) : undefined;
      return stats?.isFile() ? [{ file, size: stats.size, mtimeMs: stats.mtimeMs }] : [];
    });
  }

  #isDump(file: string): boolean {
    try {
      return this.#verified.has(file) || hasDumpHeader(file);
    } catch {
      // It has just been pruned, or is another user's.
      return false;
    }
  }
}
