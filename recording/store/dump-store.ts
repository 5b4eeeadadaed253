import fs from 'node:fs';
import path from 'node:path';
import { type Catalog, type Entry, readCatalog } from '../dump/catalog.js';
import { erase } from '../dump/eraser.js';
import { DumpError, reasonOf } from '../dump/error.js';
import { EXTENSION } from '../dump/format.js';
import { DumpWriter } from '../dump/writer.js';
import type { Recording } from '../recording.js';
import { changeNotes, readNotes } from './notes-file.js';
import type { Listed, Listing, Notes, Store } from './store.js';

/** A dump, or a folder of dumps. */
export class DumpStore implements Store {
  readonly name: string;
  readonly #mayBeAbsent: boolean;
  #sources: Catalog['sources'] = new Map();
  #writer: DumpWriter | undefined;

  /** The dump folder `mayBeAbsent`, since it is made with the first recording. */
  constructor(location: string, mayBeAbsent = false) {
    this.name = location;
    this.#mayBeAbsent = mayBeAbsent;
  }

  get #folder(): string {
    const isDump = fs.existsSync(this.name) ? !fs.statSync(this.name).isDirectory() : this.name.endsWith(EXTENSION);
    return isDump ? path.dirname(this.name) : this.name;
  }

  async list(): Promise<Listing> {
    if (this.#mayBeAbsent && !fs.existsSync(this.name)) return { entries: [], problems: [] };
    const { entries, sources, problems } = readCatalog(this.name);
    this.#sources = sources;
    const notes = readNotes(this.#folder);
    if (notes.size > 0) for (const entry of entries) entry.notes = notes.get(entry.summary.id);
    return { entries, problems };
  }

  async fetch(entries: Listed[]): Promise<Catalog> {
    return { entries: entries as Entry[], sources: this.#sources, problems: [] };
  }

  async add(recordings: Recording[]): Promise<void> {
    this.#writer ??= new DumpWriter(this.#folder);
    try {
      this.#writer.write(recordings);
    } catch (error) {
      throw new DumpError(`cannot write to ${this.#folder}: ${reasonOf(error)}`);
    }
  }

  async annotate(changes: Map<string, Notes>): Promise<void> {
    changeNotes(this.#folder, changes);
  }

  async remove(entries: Listed[]): Promise<void> {
    const folder = this.#folder;
    erase(entries as Entry[]);
    changeNotes(folder, new Map(entries.map(({ summary }) => [summary.id, undefined])));
  }

  async close(): Promise<void> {
    this.#writer?.close();
  }
}
