// Finds the recordings that a command is about.
import fs from 'node:fs';
import path from 'node:path';
import { findRuleFile, loadRuleFile, RuleFileError } from '../agent/config/rule-file.js';
import { type Catalog, type Entry, readCatalog } from '../recording/dump/catalog.js';
import { DumpError } from '../recording/dump/error.js';
import { warn } from './terminal/output.js';
import { count } from './terminal/text.js';
import { UsageError } from './usage-error.js';

const PROBLEMS_NAMED = 20;
const SHORTEST_ID_PREFIX = 4;

export interface Location {
  /** The root of the working tree. */
  root: string;
  /** A dump or a folder of dumps. */
  dumps: string;
  /** It is the dump folder, which does not exist until something has been recorded. */
  isDefault: boolean;
}

export function displayPath(file: string): string {
  const relative = path.relative(process.cwd(), file);
  return relative.startsWith('..') ? file : relative || '.';
}

export function locate(given: string | undefined): Location {
  const cwd = process.cwd();
  let root = cwd;
  let dumpFolder = path.join(cwd, '.seam');
  try {
    if (findRuleFile(cwd) !== undefined) ({ root, dumpFolder } = loadRuleFile(cwd));
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    if (given === undefined)
      throw new UsageError(`${error.message}\nMend the rule file, or name a dump or a folder of dumps.`);
    warn('the rule file cannot be used, so the working directory is the root. `seam-agent check` says why.');
  }
  return { root, dumps: given ?? dumpFolder, isDefault: given === undefined };
}

/** Warns of what cannot be read, and fails only where that leaves nothing. */
export function openCatalog({ dumps, isDefault }: Location): Catalog {
  if (isDefault && !fs.existsSync(dumps)) return { entries: [], sources: new Map(), problems: [] };
  const catalog = readCatalog(dumps);
  const problems = catalog.problems
    .slice(0, PROBLEMS_NAMED)
    .map(({ dump, problem }) => `${displayPath(dump)} ${problem}`);
  if (catalog.problems.length > PROBLEMS_NAMED)
    problems.push(`and ${catalog.problems.length - PROBLEMS_NAMED} more problems`);
  if (problems.length === 0) return catalog;
  if (catalog.entries.length === 0) throw new DumpError(problems.join('\n'));
  for (const problem of problems) warn(problem);
  warn(`going on with ${count(catalog.entries.length, 'intact recording')}`);
  return catalog;
}

export function nothingRecorded({ dumps }: Location): string {
  return `No recordings in ${displayPath(path.resolve(dumps))}.`;
}

/** By id, by number, or by the beginning of an id. */
export function findEntry({ entries }: Catalog, which: string): Entry {
  const isNumber = /^#?\d+$/.test(which);
  const exact = entries.find(({ summary }) => summary.id === which);
  const entry = exact ?? (isNumber ? entries[Number(which.replace('#', '')) - 1] : undefined);
  if (entry) return entry;
  // A number that is too high must not turn into an id that begins with it.
  const mayBePrefix = !isNumber && which.length >= SHORTEST_ID_PREFIX;
  const begun = mayBePrefix ? entries.filter(({ summary }) => summary.id.startsWith(which)) : [];
  if (begun.length === 1) return begun[0];
  if (begun.length > 1)
    throw new UsageError(`the ids of ${begun.length} recordings begin with ${which}: give more of it`);
  const known =
    ['there are no recordings', 'the only one is number 1'][entries.length] ??
    `they are numbered 1 to ${entries.length}`;
  throw new UsageError(`there is no recording ${which}: ${known}`);
}
