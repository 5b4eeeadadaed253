import fs from 'node:fs';
import { EXTENSION } from '../recording/dump/format.js';
import { isAddress } from '../recording/store/address.js';
import { UsageError } from './usage-error.js';

export interface Operands {
  path?: string;
  /** A recording's number or id, or `last`. */
  which?: string;
}

/** These mean a recording even where a folder has the same name. */
const isNumberOrLast = (word: string): boolean => /^(#?\d+|last)$/.test(word);

export function isPath(word: string): boolean {
  if (isNumberOrLast(word)) return false;
  return /^\.|[\\/]/.test(word) || isAddress(word) || word.endsWith(EXTENSION) || fs.existsSync(word);
}

/** In `[PATH] [N]`, one word alone may be either. */
export function readOperands(first: string | undefined, second: string | undefined): Operands {
  if (first === undefined || second !== undefined) return { path: first, which: second };
  return isPath(first) ? { path: first } : { which: first };
}

interface ReplayWords {
  path?: string;
  n?: string;
  dumpFile?: string;
  all: boolean;
  json: boolean;
}

export function readReplayOperands({
  path: first,
  n: second,
  dumpFile,
  all,
  json,
}: ReplayWords): Operands & { all: boolean } {
  const { path, which } = readOperands(first, second);
  if (dumpFile === '') throw new UsageError('--dumpFile takes the path of a dump');
  if (dumpFile !== undefined && path !== undefined) throw new UsageError('give PATH or --dumpFile, not both');
  // The REPL's `replay all`.
  if (which === 'all') return { path: path ?? dumpFile, all: true };
  if (all && which !== undefined) {
    // This is a folder that does not exist, and reading it will say so.
    if (path === undefined && dumpFile === undefined && !isNumberOrLast(which)) return { path: which, all };
    throw new UsageError('give a recording or --all, not both');
  }
  if (json && !all && which === undefined)
    throw new UsageError('--json needs a recording, or --all: the REPL has no JSON');
  return { path: path ?? dumpFile, which, all };
}
