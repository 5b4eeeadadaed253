import type { Catalog } from '../dump/catalog.js';
import type { Recording, Summary } from '../recording.js';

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

/** Where recordings are kept. What a user can mend is thrown as a DumpError. */
export interface Store {
  /** For messages. It holds no password. */
  readonly name: string;
  /** Reads no body. */
  list(): Promise<Listing>;
  /** Gives entries of the latest listing, in the same order, with the places where they can be read until `close`. */
  fetch(entries: Listed[]): Promise<Catalog>;
  /** They must be masked already. */
  add(recordings: Recording[]): Promise<void>;
  /** By id. A field that is there replaces the stored one, and `undefined` takes it away. */
  annotate(changes: Map<string, Notes>): Promise<void>;
  remove(entries: Listed[]): Promise<void>;
  close(): Promise<void>;
}
