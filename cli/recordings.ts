// Finds the recordings that a command is about.
import path from 'node:path';
import { findRuleFile, loadRuleFile, RuleFileError } from '../agent/config/rule-file.js';
import { DumpError } from '../recording/dump/error.js';
import { openStore } from '../recording/store/open.js';
import type { Listed, Store } from '../recording/store/store.js';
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

/** The recordings of a location, as they were listed. */
export interface Recordings extends Location {
  store: Store;
  entries: Listed[];
}

const opened: Store[] = [];

export async function openRecordings(given: string | undefined): Promise<Recordings> {
  const location = locate(given);
  const store = await openStore(location.dumps, location.isDefault);
  opened.push(store);
  return { ...location, store, entries: await listAgain(store) };
}

/** Call it as the command ends. */
export async function closeRecordings(): Promise<void> {
  await Promise.all(opened.splice(0).map((store) => store.close()));
}

/** Warns of what cannot be read, and fails only where that leaves nothing. */
export async function listAgain(store: Store): Promise<Listed[]> {
  const { entries, problems } = await store.list();
  const lines = problems.slice(0, PROBLEMS_NAMED).map(({ dump, problem }) => `${displayPath(dump)} ${problem}`);
  if (problems.length > PROBLEMS_NAMED) lines.push(`and ${problems.length - PROBLEMS_NAMED} more problems`);
  if (lines.length === 0) return entries;
  if (entries.length === 0) throw new DumpError(lines.join('\n'));
  for (const line of lines) warn(line);
  warn(`going on with ${count(entries.length, 'intact recording')}`);
  return entries;
}

export function nothingRecorded({ dumps }: Location): string {
  return `No recordings in ${displayPath(path.resolve(dumps))}.`;
}

/** By id, by number, or by the beginning of an id. */
export function findEntry(entries: Listed[], which: string): Listed {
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
