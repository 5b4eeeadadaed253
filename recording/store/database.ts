// What SQLite and PostgreSQL each do for a store. Both hold the records of the dump format as they are.
import { DumpError } from '../dump/error.js';
import type { Fleet, Publication } from './fleet.js';
import type { Parcel } from './parcel.js';

/** Agents and deleted ids are forgotten after these. */
export const AGENT_MEMORY_SECONDS = 600;
export const DELETED_MEMORY_SECONDS = 86_400;

/** `busy` passes by itself, and `refused` will happen again with the same data. */
export class DatabaseError extends DumpError {
  readonly kind: 'busy' | 'refused' | 'other';

  constructor(message: string, kind: DatabaseError['kind'] = 'other') {
    super(message);
    this.kind = kind;
  }
}

export interface Options {
  /** Where the driver is looked for. */
  root: string;
  /** Whether a SQLite file that is not there is made. */
  mayBeAbsent: boolean;
  /** In an app's process, it stands around each use of a native driver. */
  guard?: <T>(step: () => T) => T;
}

/** Both are JSON. */
export type Row = [summary: string, notes: string | null];

export interface Agent {
  id: string;
  app: string;
  environment: string;
  host: string;
}

/** The rules published for an agent, and whether its host is within `maxHosts`. */
export interface Orders extends Pick<Publication, 'rules' | 'maxHosts'> {
  isChosen: boolean;
}

/** An `app` of `*` stands for those that have no age of their own. */
export interface Retention {
  app: string;
  ms: number;
}

export interface Database extends Fleet {
  /** Connects, and makes or migrates the tables. Every other method does so too. */
  open(): Promise<void>;
  /** Takes every row, or those written since an earlier `mark`. Gives a new mark, and the ids deleted since that one. */
  read(take: (row: Row) => void, mark?: string): Promise<{ mark: string; deleted: string[] }>;
  records(table: 'bodies' | 'sources', keys: string[]): Promise<[key: string, record: Uint8Array][]>;
  /** Gives how many were new. One that was deleted lately stays deleted, unless it `revives`. */
  put(parcel: Parcel, revives: boolean): Promise<number>;
  changeNotes(ids: string[], change: (id: string, notes: string | null) => string | null): Promise<void>;
  remove(ids: string[]): Promise<void>;
  report(agent: Agent, status: string): Promise<Orders | undefined>;
  leave(agentId: string): Promise<void>;
  retention(): Promise<Retention[]>;
  /** With no `ms`, takes the app's age away. */
  retain(app: string, ms: number | undefined): Promise<void>;
  /** Deletes some of the recordings that are too old, and gives how many. */
  expire(): Promise<number>;
  /** For a database on the app's own disk: deletes the oldest recordings until it fits, and gives how many. */
  fit?(bytes: number): Promise<number>;
  close(): Promise<void>;
}

/** JSON in ASCII, which a database of any encoding can hold. */
export function storedJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Gives undefined for what is no JSON: a database can be written to by others than us. */
export function parsedJson(text: string | null): unknown {
  try {
    return text === null ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function newerFormat(name: string, found: number, known: number): DatabaseError {
  return new DatabaseError(
    `${name} is in the newer format ${found}, and this seam-agent knows format ${known}: upgrade seam-agent`,
  );
}
