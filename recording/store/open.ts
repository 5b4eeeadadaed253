import fs from 'node:fs';
import { isAddress, parseAddress } from './address.js';
import type { DatabaseStore } from './database-store.js';
import { DumpStore } from './dump-store.js';
import type { Store } from './store.js';

const SQLITE_HEADER = 'SQLite format 3\0';

function isSqliteFile(location: string): boolean {
  try {
    if (!fs.statSync(location).isFile()) return false;
    const fd = fs.openSync(location, 'r');
    try {
      const header = Buffer.alloc(SQLITE_HEADER.length);
      return header.toString('latin1', 0, fs.readSync(fd, header)) === SQLITE_HEADER;
    } finally {
      fs.closeSync(fd);
    }
  } catch {
    // Reading it as a dump says what is wrong.
    return false;
  }
}

/**
 * Opens what a PATH names. With `mayBeAbsent`, a folder or a SQLite file that is not there yet counts as empty.
 * A database's driver is looked for from `root`.
 */
export async function openStore(location: string, mayBeAbsent = false, root = process.cwd()): Promise<Store> {
  if (!isAddress(location) && !isSqliteFile(location)) return new DumpStore(location, mayBeAbsent);
  const address = parseAddress(isAddress(location) ? location : `sqlite:${location}`, process.cwd());
  const [{ databaseAt }, { DatabaseStore }] = await Promise.all([
    import('./connect.js'),
    import('./database-store.js'),
  ]);
  const database = databaseAt(address, { root, mayBeAbsent });
  await database.open();
  return new DatabaseStore(address, database);
}

export function isDatabase(store: Store): store is DatabaseStore {
  return 'address' in store;
}
