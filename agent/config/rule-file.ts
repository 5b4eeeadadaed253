import { existsSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { decodeText } from './decode.js';
import type { Settings } from './keys.js';
import { parseSettings } from './parse.js';

export const RULE_FILE_NAME = 'seam.config.json';

/** A rule file that has been read. It is plain data, so it can be sent to another thread. */
export interface RuleFile {
  path: string;
  /** With links resolved, as Node resolves them in the paths of modules. */
  root: string;
  /** An absolute path. */
  dumpFolder: string;
  settings: Settings;
}

/** The rule file is missing, unreadable or wrong. */
export class RuleFileError extends Error {
  override readonly name = 'RuleFileError';
  /** One line each: the file, the place and the likely mend. */
  readonly mistakes: string[];

  constructor(mistakes: string[]) {
    super(mistakes.join('\n'));
    this.mistakes = mistakes;
  }
}

/** `$SEAM_CONFIG`, else the nearest rule file from `cwd` up. */
export function findRuleFile(cwd: string): string | undefined {
  if (process.env.SEAM_CONFIG) return path.resolve(cwd, process.env.SEAM_CONFIG);
  for (let folder = path.resolve(cwd); ; folder = path.dirname(folder)) {
    const file = path.join(folder, RULE_FILE_NAME);
    if (existsSync(file)) return file;
    if (folder === path.dirname(folder)) return undefined;
  }
}

/** Finds and reads the rule file, or throws a RuleFileError. */
export function loadRuleFile(cwd: string): RuleFile {
  const file = findRuleFile(cwd);
  if (file === undefined) {
    throw new RuleFileError([`no ${RULE_FILE_NAME} in ${cwd} or above it: run "seam-agent init", or set SEAM_CONFIG`]);
  }
  const parsed = parseSettings(decodeText(readBytes(file)));
  if ('mistakes' in parsed) {
    throw new RuleFileError(
      parsed.mistakes.map(({ line, column, message }) => `${file}:${line}:${column}: ${message}`),
    );
  }
  const { settings } = parsed;
  const root = realpathSync(path.dirname(file));
  return { path: file, root, dumpFolder: path.resolve(root, settings.recordDumpLocation), settings };
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reasons: Record<string, string> = {
      ENOENT: 'there is no such file: correct SEAM_CONFIG, or run "seam-agent init"',
      EISDIR: `this is a folder: name the file itself, such as ${path.join(file, RULE_FILE_NAME)}`,
    };
    throw new RuleFileError([`${file}: ${reasons[code ?? ''] ?? `it cannot be read: ${message}`}`]);
  }
}
