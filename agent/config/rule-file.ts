import path from 'node:path';
import { existsSync, readFileSync, realpathSync } from '../disk.js';
import { decodeText } from './decode.js';
import type { Settings } from './keys.js';
import { parseSettings } from './parse.js';

export const RULE_FILE_NAME = 'seam.config.json';
const NAMES = [RULE_FILE_NAME, 'seam.config.yaml', 'seam.config.yml'];

export interface RuleText {
  path: string;
  /** With links resolved, as Node resolves them in the paths of modules. */
  root: string;
  /** The value of SEAM_ENV. */
  environment: string | undefined;
  text: string;
  /** The value of SEAM_RULES: a list of rules as JSON, which replace those of the file. */
  givenRules?: string;
}

/** A rule file that has been read. It is plain data, so it can be sent to another thread. */
export interface RuleFile extends RuleText {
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

  /** One line, for the agent's log. */
  get summary(): string {
    const [first, ...others] = this.mistakes;
    return others.length === 0 ? first : `${first} (and ${others.length} more, which "seam-agent check" lists)`;
  }
}

/** `$SEAM_CONFIG`, else the nearest rule file from `cwd` up. */
export function findRuleFile(cwd: string): string | undefined {
  if (process.env.SEAM_CONFIG) return path.resolve(cwd, process.env.SEAM_CONFIG);
  for (let folder = path.resolve(cwd); ; folder = path.dirname(folder)) {
    const file = ruleFileIn(folder);
    if (file !== undefined || folder === path.dirname(folder)) return file;
  }
}

export function ruleFileIn(folder: string): string | undefined {
  return NAMES.map((name) => path.join(folder, name)).find((file) => existsSync(file));
}

/** Finds and reads the rule file, or throws a RuleFileError. */
export function loadRuleFile(cwd: string): RuleFile {
  return parseRuleFile(findRuleText(cwd));
}

export function findRuleText(cwd: string): RuleText {
  const { SEAM_RULES, SEAM_ROOT, SEAM_ENV } = process.env;
  const given = { environment: SEAM_ENV || undefined, givenRules: SEAM_RULES || undefined };
  const from = path.resolve(cwd, (SEAM_RULES && SEAM_ROOT) || '.');
  const file = findRuleFile(from);
  if (file === undefined && SEAM_RULES) {
    return { ...given, path: path.join(from, RULE_FILE_NAME), root: realpathSync(from), text: '{ "rules": [] }' };
  }
  if (file === undefined) {
    throw new RuleFileError([`no ${RULE_FILE_NAME} in ${cwd} or above it: run "seam-agent init", or set SEAM_CONFIG`]);
  }
  const text = readText(file);
  return { ...given, path: file, root: realpathSync(path.dirname(file)), text };
}

export function parseRuleFile(source: RuleText): RuleFile {
  const parsed = parseSettings(source.text, /\.ya?ml$/i.test(source.path) ? 'yaml' : 'json', source.environment);
  if ('mistakes' in parsed) {
    throw new RuleFileError(
      parsed.mistakes.map(({ line, column, message }) => `${source.path}:${line}:${column}: ${message}`),
    );
  }
  const settings = source.givenRules ? { ...parsed.settings, rules: readRules(source.givenRules) } : parsed.settings;
  return { ...source, dumpFolder: path.resolve(source.root, settings.recordDumpLocation), settings };
}

function readRules(text: string): Settings['rules'] {
  const parsed = parseSettings(`{"rules":${text}}`);
  if ('settings' in parsed) return parsed.settings.rules;
  throw new RuleFileError(parsed.mistakes.map(({ message }) => `SEAM_RULES: ${message}`));
}

export function readText(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reasons: Record<string, string> = {
      ENOENT: 'there is no such file: correct SEAM_CONFIG, or run "seam-agent init"',
      EISDIR: `this is a folder: name the file itself, such as ${path.join(file, RULE_FILE_NAME)}`,
    };
    throw new RuleFileError([`${file}: ${reasons[code ?? ''] ?? `it cannot be read: ${message}`}`]);
  }
}
