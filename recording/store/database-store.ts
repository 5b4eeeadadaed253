import { type Catalog, isSummary, numbered } from '../dump/catalog.js';
import { DumpError } from '../dump/error.js';
import type { Place } from '../dump/format.js';
import { readSourceKeys } from '../dump/reader.js';
import type { Recording } from '../recording.js';
import type { Address } from './address.js';
import { renote, without } from './changes.js';
import { type Database, DELETED_MEMORY_SECONDS, parsedJson, type Row, storedJson } from './database.js';
import { FetchedDump } from './fetched.js';
import { changedNotes, isNotes } from './notes-file.js';
import { parcelsOf } from './parcel.js';
import type { Changes, Listed, Listing, Notes, Store } from './store.js';

const FETCHED_AT_ONCE = 50;
const CHANGED_AT_ONCE = 5000;
/** After this long, the database may have forgotten a deletion. */
const MARK_LIFE_MS = (DELETED_MEMORY_SECONDS * 1000) / 2;

function* slices<T>(items: T[], size: number): Generator<T[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

function notesIn(text: string | null): Notes | undefined {
  const notes = parsedJson(text);
  return isNotes(notes) ? notes : undefined;
}

const idOf = ({ summary }: Listed): string => summary.id;

/** A SQLite file or a PostgreSQL database. */
export class DatabaseStore implements Store {
  readonly name: string;
  readonly address: Address;
  readonly fleet: Database;
  readonly #fetched = new FetchedDump();
  #entries: Listed[] = [];
  /** Made for the first `changes`, so that a command which lists once does not pay for it. */
  #byId: Map<string, Listed> | undefined;
  #mark: { text: string; at: number } | undefined;
  #problems: Listing['problems'] = [];

  constructor(address: Address, database: Database) {
    this.name = address.name;
    this.address = address;
    this.fleet = database;
  }

  async list(): Promise<Listing> {
    // Rows come in no order, and recordings of different hosts can start at the same time.
    this.#entries = numbered((await this.#read(undefined)).found, true);
    this.#byId = undefined;
    return { entries: this.#entries, problems: this.#problems };
  }

  async changes(): Promise<Changes> {
    const mark = this.#mark && Date.now() - this.#mark.at < MARK_LIFE_MS ? this.#mark.text : undefined;
    const { found, deleted } = await this.#read(mark);
    this.#byId ??= new Map(this.#entries.map((entry) => [idOf(entry), entry]));
    const byId = this.#byId;
    const present = new Set(found.map(idOf));
    const gone = (mark === undefined ? [...byId.keys()] : deleted).filter((id) => !present.has(id));
    const removed = gone.flatMap((id) => byId.get(id) ?? []);
    const added = found.filter((entry) => !byId.has(idOf(entry)));
    const noted = found.flatMap((entry) => {
      const known = byId.get(idOf(entry));
      return known && renote(known, entry.notes) ? [known] : [];
    });
    for (const entry of removed) byId.delete(idOf(entry));
    for (const entry of added) byId.set(idOf(entry), entry);
    if (added.length + removed.length > 0)
      this.#entries = numbered(without(this.#entries, removed).concat(added), true);
    return { entries: this.#entries, problems: this.#problems, added, removed, noted };
  }

  async #read(mark: string | undefined): Promise<{ found: Listed[]; deleted: string[] }> {
    const found: Listed[] = [];
    let unreadable = 0;
    const take = ([text, notes]: Row): void => {
      const summary = parsedJson(text);
      if (isSummary(summary)) found.push({ index: 0, summary, notes: notesIn(notes) });
      else unreadable++;
    };
    const at = Date.now();
    const read = await this.fleet.read(take, mark);
    this.#mark = { text: read.mark, at };
    const problem = `is damaged: rows that hold no summary (${unreadable}) are left out`;
    if (unreadable > 0 || mark === undefined) this.#problems = unreadable > 0 ? [{ dump: this.name, problem }] : [];
    return { found, deleted: read.deleted };
  }

  async fetch(entries: Listed[]): Promise<Catalog> {
    const { recordings, sources } = this.#fetched;
    const lacking = entries.map(idOf).filter((id) => !recordings.has(id));
    for (const ids of slices(lacking, FETCHED_AT_ONCE)) {
      this.#fetched.add(recordings, await this.fleet.records('bodies', ids));
    }
    const placed = entries.map((entry) => {
      const place: Place | undefined = recordings.get(idOf(entry));
      if (!place)
        throw new DumpError(`recording ${idOf(entry)} has been deleted from ${this.name} since it was listed`);
      return { ...entry, place };
    });
    const keys = [...new Set(placed.flatMap(({ place }) => readSourceKeys(place)))].filter((key) => !sources.has(key));
    for (const some of slices(keys, FETCHED_AT_ONCE))
      this.#fetched.add(sources, await this.fleet.records('sources', some));
    return { entries: placed, sources, problems: [] };
  }

  async add(recordings: Recording[]): Promise<void> {
    // What is added through a URL that names an app must be listed through it too.
    const { app, environment } = this.address.kind === 'postgres' ? this.address.narrowing : {};
    const stamped = recordings.map(({ summary, ...rest }) => ({
      ...rest,
      summary: { ...summary, app: summary.app ?? app, environment: summary.environment ?? (environment || undefined) },
    }));
    for (const parcel of parcelsOf(stamped)) await this.fleet.put(parcel, true);
  }

  async annotate(changes: Map<string, Notes>): Promise<void> {
    for (const ids of slices([...changes.keys()], CHANGED_AT_ONCE)) {
      await this.fleet.changeNotes(ids, (id, text) => {
        const notes = changedNotes(notesIn(text), changes.get(id) as Notes);
        return notes ? storedJson(notes) : null;
      });
    }
  }

  async remove(entries: Listed[]): Promise<void> {
    for (const ids of slices(entries.map(idOf), CHANGED_AT_ONCE)) await this.fleet.remove(ids);
  }

  async close(): Promise<void> {
    this.#fetched.remove();
    await this.fleet.close();
  }
}
