import fs from 'node:fs';
import path from 'node:path';
import { reasonOf } from '../../dump/error.js';
import type { SqliteAddress } from '../address.js';
import { DatabaseError, newerFormat, type Options } from '../database.js';
import { BUILT_IN_SQLITE, findDriver } from '../drivers.js';
import { APPLICATION_ID, MIGRATIONS } from './schema.js';

/** What node:sqlite and better-sqlite3 have in common. */
export interface Handle {
  exec(text: string): unknown;
  prepare<Row>(text: string): {
    run(...values: unknown[]): { changes: number };
    get(...values: unknown[]): Row | undefined;
    all(...values: unknown[]): Row[];
  };
  close(): unknown;
}

/** The app's exit waits for a statement that is under way, so an agent soon gives up and tries again later. */
const BUSY_MS = { agent: 50, command: 20_000 };

function loadDriver(root: string): new (file: string) => Handle {
  const driver = findDriver('sqlite', root);
  if (driver !== BUILT_IN_SQLITE) return require(driver);
  const { emitWarning } = process;
  // Node 22 calls the module experimental as it loads. This never runs in a thread of the app's.
  process.emitWarning = () => {};
  try {
    return require(driver).DatabaseSync;
  } finally {
    process.emitWarning = emitWarning;
  }
}

const numberOf = (handle: Handle, pragma: string): number =>
  Number(handle.prepare<Record<string, number>>(`PRAGMA ${pragma}`).get()?.[pragma]);

export function bytesInUse(handle: Handle): number {
  return (numberOf(handle, 'page_count') - numberOf(handle, 'freelist_count')) * numberOf(handle, 'page_size');
}

/** It keeps SQLite's rollback journal, with which the one file holds everything between transactions. */
export class Connection {
  readonly #address: SqliteAddress;
  readonly #options: Options;
  #open: { handle: Handle; inode: number } | undefined;

  constructor(address: SqliteAddress, options: Options) {
    this.#address = address;
    this.#options = options;
  }

  /** Runs the task in one transaction. */
  async use<T>(mode: 'read' | 'write', task: (handle: Handle) => T): Promise<T> {
    return this.#guarded(() => {
      try {
        const handle = this.#current();
        handle.exec(mode === 'write' ? 'BEGIN IMMEDIATE' : 'BEGIN');
        const result = task(handle);
        handle.exec('COMMIT');
        return result;
      } catch (error) {
        // Closing rolls back.
        this.#drop();
        if (error instanceof Error && error.name === 'DumpError') throw error;
        const reason = reasonOf(error).split('\n')[0];
        const kind = /is locked/.test(reason) ? 'busy' : /too big/.test(reason) ? 'refused' : 'other';
        throw new DatabaseError(`cannot use ${this.#address.name}: ${reason}`, kind);
      }
    });
  }

  close(): void {
    this.#guarded(() => this.#drop());
  }

  #guarded<T>(step: () => T): T {
    return this.#options.guard ? this.#options.guard(step) : step();
  }

  #drop(): void {
    this.#open?.handle.close();
    this.#open = undefined;
  }

  /** A file that was deleted or replaced is opened anew, or we would go on writing to the old one. */
  #current(): Handle {
    const { file } = this.#address;
    const { root, mayBeAbsent, guard } = this.#options;
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (this.#open && this.#open.inode === stats?.ino) return this.#open.handle;
    this.#drop();
    if (stats ? !stats.isFile() : !mayBeAbsent) throw new Error(stats ? 'it is not a file' : 'there is no such file');
    const Driver = loadDriver(root);
    if (!stats) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.closeSync(fs.openSync(file, 'a', 0o600));
    }
    const handle = new Driver(file);
    this.#open = { handle, inode: fs.statSync(file).ino };
    handle.exec(`PRAGMA busy_timeout = ${BUSY_MS[guard ? 'agent' : 'command']}; PRAGMA secure_delete = ON`);
    this.#migrate(handle);
    return handle;
  }

  #migrate(handle: Handle): void {
    const { name } = this.#address;
    const isOurs = (): boolean => numberOf(handle, 'application_id') === APPLICATION_ID;
    if (isOurs() && numberOf(handle, 'user_version') === MIGRATIONS.length) return;
    handle.exec('BEGIN IMMEDIATE');
    if (!isOurs() && handle.prepare('SELECT 1 FROM sqlite_master').get()) {
      throw new DatabaseError(`${name} is the database of another program: name a file of its own for the recordings`);
    }
    const version = isOurs() ? numberOf(handle, 'user_version') : 0;
    if (version > MIGRATIONS.length) throw newerFormat(name, version, MIGRATIONS.length);
    for (const migration of MIGRATIONS.slice(version)) handle.exec(migration);
    handle.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${MIGRATIONS.length}; COMMIT`);
  }
}
