import fs from 'node:fs';
import path from 'node:path';
import { reasonOf } from '../dump/error.js';
import { EXTENSION } from '../dump/format.js';
import { type Database, DatabaseError } from './database.js';
import { parcelsIn } from './parcel.js';
import { type Tag, type Waiting, waitingIn } from './waiting.js';

/** A dump that another process sealed this long ago is shipped by whoever finds it. */
const PATIENCE_MS = 15_000;
/** All that an unfinished write leaves. Its writer, if it lives, has written those recordings again. */
const UNFINISHED = /^is (empty|truncated)/;

const isGone = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ENOENT';

function isInOtherHands({ file, sealedBy }: Waiting): boolean {
  if (sealedBy === undefined || sealedBy === process.pid) return false;
  try {
    return process.kill(sealedBy, 0) && Date.now() - fs.statSync(file).ctimeMs < PATIENCE_MS;
  } catch {
    return false;
  }
}

/**
 * Moves the waiting dumps of a folder into a database. A dump is sealed, stored, and only then deleted, and the
 * database ignores an id that it has. So any number of processes may do this at once, and be killed at any point.
 */
export class Outbox {
  /** How many recordings the database has taken as new. */
  shipped = 0;
  /** Runs between transactions. */
  onProgress: () => Promise<void> = async () => {};
  readonly #folder: string;
  readonly #tag: Tag;
  readonly #database: Database;
  readonly #warn: (message: string) => void;

  constructor(folder: string, tag: Tag, database: Database, warn: (message: string) => void) {
    this.#folder = folder;
    this.#tag = tag;
    this.#database = database;
    this.#warn = warn;
  }

  get waiting(): Waiting[] {
    return waitingIn(this.#folder, this.#tag);
  }

  /** Leaves alone what another process is shipping. */
  async shipSome(): Promise<void> {
    for (const dump of this.waiting) if (!isInOtherHands(dump)) await this.#ship(dump);
  }

  /** When it is done, the database has everything that was waiting as it began. */
  async shipAll(): Promise<void> {
    let missed = false;
    for (const dump of this.waiting) if (!(await this.#ship(dump))) missed = true;
    // Another process sealed it first, and may not have stored it yet.
    if (missed) for (const dump of this.waiting) if (dump.sealedBy !== undefined) await this.#ship(dump);
  }

  /** Gives false where the dump is no longer there. */
  async #ship({ file, stem, sealedBy }: Waiting): Promise<boolean> {
    // Before sealing, so that an outage does not leave a small dump for every try.
    await this.#database.open();
    const sealed = sealedBy === undefined ? `${file.slice(0, -EXTENSION.length)}.by-${process.pid}${EXTENSION}` : file;
    try {
      if (sealed !== file) fs.renameSync(file, sealed);
      const fault = await this.#store(sealed);
      if (fault === undefined) fs.rmSync(sealed, { force: true });
      else {
        const aside = path.join(this.#folder, stem + EXTENSION);
        fs.renameSync(sealed, aside);
        this.#warn(`${aside} stays there, and is not shipped whole: it ${fault}`);
      }
      return true;
    } catch (error) {
      if (isGone(error)) return false;
      if (error instanceof DatabaseError || !(error instanceof Error && 'syscall' in error)) throw error;
      // Such as another user's dump, which must not hold up the rest.
      this.#warn(`cannot ship a dump of ${this.#folder}: ${reasonOf(error)}`);
      return true;
    }
  }

  /** Gives why the dump must be kept, if it must. */
  async #store(dump: string): Promise<string | undefined> {
    const { parcels, problems } = parcelsIn(dump);
    try {
      for (const parcel of parcels) {
        this.shipped += await this.#database.put(parcel, false);
        await this.onProgress();
      }
    } catch (error) {
      if (error instanceof DatabaseError && error.kind === 'refused') return `was refused: ${error.message}`;
      throw error;
    }
    return problems.find((problem) => !UNFINISHED.test(problem));
  }
}
