// Copies of the checkout, for tests that build it or edit its samples while other tests are using it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { checkout } from './project.mjs';

const GENERATED = new Set(['.git', '.seam', 'node_modules', 'dist']);

// These are not beside the test projects, whose node_modules would supply any package that a copy lacks.
const base = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'seam-copy-')));
process.on('exit', () => fs.rmSync(base, { recursive: true, force: true }));

export const emptyFolder = (name) => fs.mkdtempSync(path.join(base, `${name}-`));

/** What a fresh clone of the working tree would hold. */
export function freshCopy() {
  const copy = emptyFolder('checkout');
  fs.cpSync(checkout, copy, {
    recursive: true,
    filter: (source) => source === checkout || !GENERATED.has(path.basename(source)),
  });
  return copy;
}

/** A fresh copy with the checkout's packages. */
export function installedCopy() {
  const copy = freshCopy();
  fs.symlinkSync(path.join(checkout, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
  return copy;
}
