import path from 'node:path';
import { findRuleFile, loadRuleFile, RuleFileError } from '../agent/config/rule-file.js';
import { createMasker, type Masker } from '../recording/mask/index.js';
import { MockError } from './error.js';

/** What the rule file says of recordings. */
export interface Project {
  dumpFolder: string;
  /** Missing where `redact` is off. */
  masker?: Masker;
  /** Knows the secrets of stored recordings, which `redact` may have masked before it was turned off. */
  finder: Masker;
  recordingBytes: number;
}

const NO_MORE = { keys: [], patterns: [] };

export function projectAt(cwd: string): Project {
  try {
    const file = findRuleFile(cwd) === undefined ? undefined : loadRuleFile(cwd);
    const redact = file?.settings.redact ?? NO_MORE;
    return {
      dumpFolder: file?.dumpFolder ?? path.join(cwd, '.seam'),
      masker: redact ? createMasker(redact, process.env) : undefined,
      finder: createMasker(redact || NO_MORE, {}),
      recordingBytes: file?.settings.limits.recordingBytes ?? 32_000_000,
    };
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    throw new MockError(`${error.message}\nMend the rule file: it says where recordings are, and what is masked.`);
  }
}
