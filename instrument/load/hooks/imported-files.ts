import fs from 'node:fs';
import type { Transform } from '../transform.js';
import { isCalledFrom } from './caller.js';
import { disguise, rewrittenModule, wantedPath } from './file-read.js';

/**
 * Rewrites ES modules on the versions of Node that have no usable synchronous hooks. Their loader looks up
 * `fs.promises.readFile` for each file, and answering there spares the app a hooks thread, which doubles the
 * start-up time and the memory of a small process. Once anybody starts that thread, files are read there instead.
 */
export function hookImportedFiles(transform: Transform): void {
  const { promises } = fs;
  const original = promises.readFile;
  function readFile(this: unknown, ...args: unknown[]): Promise<unknown> {
    const path = args.length === 1 ? wantedPath(transform, args[0]) : undefined;
    if (path === undefined || !isCalledFrom('load', readFile, 1)) return Reflect.apply(original, this, args);
    // The loader has its answer no sooner than it would have, so the app's timers and I/O keep their order.
    return original(args[0] as URL).then((bytes) => rewrittenModule(transform, path, bytes.toString()) ?? bytes);
  }
  promises.readFile = disguise(readFile, original) as typeof original;
}
