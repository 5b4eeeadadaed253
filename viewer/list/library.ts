import type { Catalog } from '../../recording/dump/catalog.js';
import { readExplained } from '../../recording/explained.js';
import type { Explained } from '../../recording/overview.js';
import type { Body } from '../../recording/recording.js';
import type { Listed, Store } from '../../recording/store/store.js';
import { messageOf, ViewerError } from '../error.js';

const LEAST_REST_MS = 250;
/** Looking for changes takes at most one part in this many of the time. */
const REST_FACTOR = 5;
const PROBLEMS_NAMED = 20;

/** A store's recordings, kept up to date for as long as a page asks. */
export class Library {
  readonly store: Store;
  entries: Listed[];
  problems: string[] = [];
  version = 1;
  #byId: Map<string, Listed> | undefined;
  #latest: { entry: Listed; recording: Explained } | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #restUntil = 0;

  constructor(store: Store, entries: Listed[]) {
    this.store = store;
    this.entries = entries;
  }

  /** A store does one thing at a time. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  /** Changes the store, and lists it again, since even work that fails may have done a part. */
  change<T>(work: () => Promise<T>): Promise<T> {
    return this.inTurn(() => work().finally(() => this.#look()));
  }

  refresh(): Promise<void> {
    return this.inTurn(async () => (performance.now() < this.#restUntil ? undefined : this.#look()));
  }

  async find(id: string): Promise<Listed> {
    const known = (): Listed | undefined => {
      this.#byId ??= new Map(this.entries.map((entry) => [entry.summary.id, entry]));
      return this.#byId.get(id);
    };
    if (!known()) await this.refresh();
    const entry = known();
    if (!entry) throw new ViewerError('This recording is not in the store. It may have been deleted.', 404);
    return entry;
  }

  fetch(entries: Listed[]): Promise<Catalog> {
    return this.inTurn(() => this.store.fetch(entries));
  }

  async recording(id: string): Promise<Explained> {
    const entry = await this.find(id);
    if (this.#latest?.entry === entry) return this.#latest.recording;
    const recording = readExplained(await this.fetch([entry]));
    this.#latest = { entry, recording };
    return recording;
  }

  async body(id: string): Promise<Body> {
    return (await this.recording(id)).body;
  }

  async #look(): Promise<void> {
    const began = performance.now();
    try {
      const { added, removed, noted, entries, problems } = await this.store.changes();
      this.entries = entries;
      this.problems = problems.slice(0, PROBLEMS_NAMED).map(({ dump, problem }) => `${dump} ${problem}`);
      if (added.length + removed.length > 0) this.#byId = undefined;
      if (added.length + removed.length + noted.length > 0) this.version++;
    } catch (error) {
      this.problems = [`The list may be out of date: ${messageOf(error)}`];
    }
    const ended = performance.now();
    this.#restUntil = ended + Math.max(LEAST_REST_MS, (ended - began) * (REST_FACTOR - 1));
  }
}
