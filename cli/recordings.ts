// Finds the recordings that a command is about.
import path from 'node:path';
import { findRuleFile, loadRuleFile, type RuleFile, RuleFileError } from '../agent/config/rule-file.js';
import { DumpError } from '../recording/dump/error.js';
import { hasFailed } from '../recording/failure.js';
import { isAddress, parseAddress, withoutPasswords } from '../recording/store/address.js';
import type { DatabaseStore } from '../recording/store/database-store.js';
import { isDatabase, openStore } from '../recording/store/open.js';
import type { Listed, Store } from '../recording/store/store.js';
import { isOwnStore, pathOfStore, shipWaiting, withWaitingNamed } from './databases.js';
import { warn } from './terminal/output.js';
import { count } from './terminal/text.js';
import { UsageError } from './usage-error.js';

const PROBLEMS_NAMED = 20;
const SHORTEST_ID_PREFIX = 4;

export interface Location {
  /** The root of the working tree. */
  root: string;
  ruleFile?: RuleFile;
  /** A dump, a folder of dumps or a store's URL. It may hold a password, so show it through `displayPath`. */
  dumps: string;
  /** It is the dump folder or the rule file's store, which does not exist until something has been recorded. */
  isDefault: boolean;
}

export function displayPath(file: string): string {
  if (isAddress(file)) return withoutPasswords(file);
  const relative = path.relative(process.cwd(), file);
  return relative.startsWith('..') ? file : relative || '.';
}

export function locate(given: string | undefined, allApps = false): Location {
  const cwd = process.cwd();
  let ruleFile: RuleFile | undefined;
  try {
    if (findRuleFile(cwd) !== undefined) ruleFile = loadRuleFile(cwd);
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    if (given === undefined)
      throw new UsageError(`${error.message}\nMend the rule file, or name a dump or a folder of dumps.`);
    warn('the rule file cannot be used, so the working directory is the root. `seam-agent check` says why.');
  }
  const dumps = given ?? (ruleFile?.settings.store ? pathOfStore(ruleFile, allApps) : ruleFile?.dumpFolder);
  return {
    root: ruleFile?.root ?? cwd,
    ruleFile,
    dumps: dumps ?? path.join(cwd, '.seam'),
    isDefault: given === undefined,
  };
}

/** The recordings of a location, as they were listed. */
export interface Recordings extends Location {
  store: Store;
  entries: Listed[];
}

const opened: Store[] = [];

/** The store is closed as the command ends. */
export async function openLocation({ root, ruleFile, dumps, isDefault }: Location, isWriting = false): Promise<Store> {
  const address = ruleFile && isAddress(dumps) ? parseAddress(dumps, process.cwd()) : undefined;
  const isAwaited = address && ruleFile && isOwnStore(address, ruleFile);
  const store = await openStore(dumps, isDefault || isWriting || isAwaited, root).catch((error: unknown) => {
    throw address && ruleFile ? withWaitingNamed(error, address, ruleFile) : error;
  });
  opened.push(store);
  return store;
}

export async function openRecordings(given: string | undefined, allApps = false): Promise<Recordings> {
  const location = locate(given, allApps);
  const store = await openLocation(location);
  if (isDatabase(store) && location.ruleFile) await shipWaiting(store, location.ruleFile);
  return { ...location, store, entries: await listAgain(store) };
}

/** For a command that has no meaning for dumps. It lists nothing. */
export async function openDatabase(
  command: string,
  given: string | undefined,
  isWriting = false,
): Promise<Location & { store: DatabaseStore }> {
  const location = locate(given);
  const store = await openLocation(location, isWriting);
  if (isDatabase(store)) return { ...location, store };
  const mend = given === undefined ? 'give its URL, or set "store" in the rule file' : `${given} is none`;
  throw new UsageError(`${command} needs a store, sqlite:path or postgres://…: ${mend}`);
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
  return `No recordings in ${isAddress(dumps) ? parseAddress(dumps, '.').name : displayPath(path.resolve(dumps))}.`;
}

/** By id, by number, or by the beginning of an id. `last` is the newest that failed, or with none the newest. */
export function findEntry(entries: Listed[], which: string): Listed {
  const last = which === 'last' && (entries.findLast(({ summary }) => hasFailed(summary)) ?? entries.at(-1));
  if (last) return last;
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
