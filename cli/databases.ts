// The commands' way to a SQLite or PostgreSQL store.
import type { RuleFile } from '../agent/config/rule-file.js';
import { addressOf, destinationOf } from '../agent/store/destination.js';
import { DumpError } from '../recording/dump/error.js';
import { type Address, withVariables } from '../recording/store/address.js';
import type { DatabaseStore } from '../recording/store/database-store.js';
import { Outbox } from '../recording/store/outbox.js';
import { type Tag, tagOf, waitingIn } from '../recording/store/waiting.js';
import { warn } from './terminal/output.js';

/** The rule file's store as a PATH. A PostgreSQL database may be shared, so it is narrowed to the app. */
export function pathOfStore(ruleFile: RuleFile, allApps = false): string {
  const address = addressOf(ruleFile);
  if (address.kind === 'sqlite') return address.name;
  const url = withVariables(ruleFile.settings.store, process.env);
  if (allApps || address.narrowing.app !== undefined) return url;
  return `${url}${url.includes('?') ? '&' : '?'}app=${encodeURIComponent(destinationOf(ruleFile).app)}`;
}

export function isOwnStore({ identity }: Address, ruleFile: RuleFile): boolean {
  return ruleFile.settings.store !== '' && destinationOf(ruleFile).tag.store === tagOf(identity).store;
}

function tagFor(address: Address, ruleFile: RuleFile): Tag {
  return isOwnStore(address, ruleFile) ? destinationOf(ruleFile).tag : tagOf(address.identity);
}

/** The dumps of this project that wait for this store, whichever store the rule file names in this environment. */
export function outboxOf(store: DatabaseStore, ruleFile: RuleFile): Outbox {
  return new Outbox(ruleFile.dumpFolder, tagFor(store.address, ruleFile), store.fleet, warn);
}

/** Adds to a failure to open the store that some recordings can be read without it. */
export function withWaitingNamed(error: unknown, address: Address, ruleFile: RuleFile): unknown {
  const { dumpFolder } = ruleFile;
  if (!(error instanceof DumpError) || waitingIn(dumpFolder, tagFor(address, ruleFile)).length === 0) return error;
  return new DumpError(
    `${error.message}\nRecordings that wait for it are in ${dumpFolder}: give that as PATH to read them.`,
  );
}

/** So that a command sees what the app has recorded a moment ago, or before it was killed. */
export async function shipWaiting(store: DatabaseStore, ruleFile: RuleFile): Promise<void> {
  try {
    await outboxOf(store, ruleFile).shipAll();
  } catch (error) {
    if (!(error instanceof DumpError)) throw error;
    warn(`recordings that wait in ${ruleFile.dumpFolder} are left out: ${error.message}`);
  }
}
