import type { Catalog } from '../dump/catalog.js';
import type { Recording, Summary } from '../recording.js';
import type { Fleet } from './fleet.js';

/** What users add to a recording. The recording itself never changes. */
export interface Notes {
  name?: string;
  tags?: string[];
  /** Names the behaviour that `verify --accept` took in place of the recorded one. */
  accepted?: string;
}

export interface Listed {
  /** From 1, in the order in which the recordings started. */
  index: number;
  summary: Summary;
  notes?: Notes;
}

export interface Listing {
  entries: Listed[];
  /** What could not be read. */
  problems: Catalog['problems'];
}

/** The listing as it is now, and how it differs from the one before. An entry that stays is the same object. */
export interface Changes extends Listing {
  added: Listed[];
  removed: Listed[];
  /** Those whose notes have changed. */
  noted: Listed[];
}

/** Where recordings are kept. What a user can mend is thrown as a DumpError. */
export interface Store {
  /** For messages. It holds no password. */
  readonly name: string;
  /** Only a database has one. The agents that write to a folder are found through their mailboxes. */
  readonly fleet?: Fleet;
  /** Reads no body. */
  list(): Promise<Listing>;
  /** Lists again, reading only what has changed since the latest `list` or `changes`. Entries may get new numbers. */
  changes(): Promise<Changes>;
  /** Gives entries of the latest listing, in the same order, with the places where they can be read until `close`. */
  fetch(entries: Listed[]): Promise<Catalog>;
  /** They must be masked already. */
  add(recordings: Recording[]): Promise<void>;
  /** By id. A field that is there replaces the stored one, and `undefined` takes it away. */
  annotate(changes: Map<string, Notes>): Promise<void>;
  remove(entries: Listed[]): Promise<void>;
  close(): Promise<void>;
}
