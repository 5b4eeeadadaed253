import fs from 'node:fs';
import path from 'node:path';
import { type Catalog, dumpsAt, type Entry, numbered } from '../dump/catalog.js';
import { erase, eraseUndoably } from '../dump/eraser.js';
import { DumpError, reasonOf } from '../dump/error.js';
import { EXTENSION } from '../dump/format.js';
import { DumpWriter } from '../dump/writer.js';
import type { Recording } from '../recording.js';
import { renote, without } from './changes.js';
import { DumpWatch } from './dump-watch.js';
import { changeNotes, readNotes } from './notes-file.js';
import type { Changes, Listed, Listing, Notes, Store } from './store.js';

/** A dump, or a folder of dumps. */
export class DumpStore implements Store {
  readonly name: string;
  #mayBeAbsent: boolean;
  #watch = new DumpWatch();
  #entries: Listed[] = [];
  #notesText = '';
  #writer: DumpWriter | undefined;

  /** The dump folder `mayBeAbsent`, since it is made with the first recording. */
  constructor(location: string, mayBeAbsent = false) {
    this.name = location;
    this.#mayBeAbsent = mayBeAbsent;
  }

  get #folder(): string {
    const isDump = fs.existsSync(this.name)
      ? !fs.statSync(this.name).isDirectory()
      : path.extname(this.name) === EXTENSION;
    return isDump ? path.dirname(this.name) : this.name;
  }

  async list(): Promise<Listing> {
    this.#watch = new DumpWatch();
    this.#entries = [];
    const { entries, problems } = await this.changes();
    return { entries, problems };
  }

  async changes(): Promise<Changes> {
    const dumps = this.#mayBeAbsent && !fs.existsSync(this.name) ? [] : dumpsAt(this.name);
    const notes = readNotes(this.#folder);
    const { added, removed } = this.#watch.look(dumps);
    const notesText = JSON.stringify([...notes]);
    const kept = without(this.#entries, removed);
    const noted = notesText === this.#notesText ? [] : kept.filter((each) => renote(each, notes.get(each.summary.id)));
    if (notes.size > 0) for (const entry of added) entry.notes = notes.get(entry.summary.id);
    this.#notesText = notesText;
    if (added.length + removed.length > 0) this.#entries = numbered(kept.concat(added));
    return { entries: this.#entries, problems: this.#watch.problems, added, removed, noted };
  }

  async fetch(entries: Listed[]): Promise<Catalog> {
    return { entries: entries as Entry[], sources: this.#watch.sources, problems: [] };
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
    this.#erase(entries, erase);
  }

  /** Gives what puts them back, without their notes. */
  removeUndoably(entries: Listed[]): () => void {
    return this.#erase(entries, eraseUndoably);
  }

  #erase<T>(entries: Listed[], eraser: (entries: Entry[]) => T): T {
    const folder = this.#folder;
    // A dump goes with its last recording.
    this.#mayBeAbsent = true;
    const erased = eraser(entries as Entry[]);
    changeNotes(folder, new Map(entries.map(({ summary }) => [summary.id, undefined])));
    return erased;
  }

  async close(): Promise<void> {
    this.#writer?.close();
  }
}
