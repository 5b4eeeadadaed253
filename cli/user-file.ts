import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../agent/config/decode.js';
import { reasonOf } from '../recording/dump/error.js';
import { UsageError } from './usage-error.js';

/** The text of a file that the command line names. */
export function readUserFile(file: string): string {
  try {
    return decodeText(fs.readFileSync(file));
  } catch (error) {
    throw new UsageError(`cannot read ${file}: ${reasonOf(error)}`);
  }
}

/** The absolute path of the module that `--answers` names, once it is known to be readable. */
export function answersPath(file: string | undefined): string | undefined {
  if (file === undefined) return undefined;
  readUserFile(file);
  return path.resolve(file);
}
