import fs from 'node:fs';
import os from 'node:os';
import type { Transform } from '../transform.js';
import { isCalledFrom } from './caller.js';
import { disguise, rewrittenModule, wantedPath } from './file-read.js';

let active = false;

/**
 * Without synchronous hooks, no hook sees what a required ES module imports. The loader reads those files with a
 * `readFileSync` that it holds privately, but that calls the public `fs.openSync` and `fs.readSync`. So while `load`
 * runs, it is handed the null device, whose size of 0 makes it read until the end, and we answer the reads.
 */
export function withRequiredImports<T>(transform: Transform, load: () => T): T {
  if (active) return load();
  const { openSync: open, readSync: read } = fs;
  let serving: { fd: number; rest: Buffer } | undefined;

  function openSync(this: unknown, ...args: unknown[]): number {
    const path = active ? wantedPath(transform, args[0]) : undefined;
    const isImport = path !== undefined && isCalledFrom('load', openSync, 2) && fs.existsSync(path);
    const rest = isImport ? rewrittenModule(transform, path, fs.readFileSync(path, 'utf8')) : undefined;
    if (!rest) return Reflect.apply(open, this, args);
    serving = { fd: open(os.devNull, 'r'), rest };
    return serving.fd;
  }

  function readSync(this: unknown, ...args: unknown[]): number {
    const [fd, buffer, offset, length] = args as [number, Buffer, number, number];
    if (!serving || serving.fd !== fd) return Reflect.apply(read, this, args);
    const count = serving.rest.copy(buffer, offset, 0, length);
    serving = count === 0 ? undefined : { fd, rest: serving.rest.subarray(count) };
    return count;
  }

  active = true;
  Object.assign(fs, { openSync: disguise(openSync, open), readSync: disguise(readSync, read) });
  try {
    return load();
  } finally {
    active = false;
    // The module may have patched these in turn. Ours then stay under its, and pass everything on.
    if (fs.openSync === openSync) fs.openSync = open;
    if (fs.readSync === readSync) fs.readSync = read;
  }
}
