import { SeamOptionsError } from './errors.js';
import type { VerifyOptions } from './options.js';
import { seams } from './seam.js';
import { resolve } from './settings.js';
import { OF_VERIFY, validate, validateId } from './validation.js';

/** As `seam-agent replay --json` gives it. */
export interface VerifyResult {
  index: number;
  id: string;
  status: 'same' | 'different' | 'incomplete';
  outcome: 'returned' | 'threw' | 'unfinished';
  value?: unknown;
  error?: { name: string; message: string };
  /** Where the recorded call failed: whether it still does. */
  failure?: 'gone' | 'remains' | 'other' | 'unknown';
  cause?: { name: string; message: string; file?: string; line?: number };
  /** What the function got with no recorded answer. */
  assumed?: { kind: string; text: string; where?: { file: string; line: number } }[];
  differences: { kind: string; message: string; recorded?: string; actual?: string }[];
}

export interface VerifySummary {
  passed: number;
  failed: number;
  results: VerifyResult[];
}

/**
 * Runs a function against the recordings of a seam, or of a rule's `file::name`. It rejects with a VerificationError
 * where one differs, or where there are none.
 */
export async function verify(id: string, options: VerifyOptions = {}): Promise<VerifySummary> {
  validateId('verify', id);
  validate(`verify('${id}')`, options, OF_VERIFY);
  const { subject = seams.get(id)?.new ?? seams.get(id)?.old, id: only, ...given } = options;
  if (!subject)
    throw new SeamOptionsError(
      `verify('${id}'): subject is missing. It is the function to hold against the recordings.`,
    );
  const { verifySubject } = require('./verifying/index.js') as typeof import('./verifying/index.js');
  return verifySubject(id, subject, only === undefined ? undefined : [only].flat(), resolve(given));
}
