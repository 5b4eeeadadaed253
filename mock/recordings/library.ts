// The recorded requests of one store, by route. It follows the store as that changes.
import { headerOf } from '../../recording/exchange.js';
import type { Masker } from '../../recording/mask/index.js';
import type { Listed, Store } from '../../recording/store/store.js';
import { messageOf } from '../error.js';
import { hostOf, typeOf } from '../exchange/headers.js';
import { readExchanges, remasked, type Stored } from '../exchange/stored.js';
import type { Log } from '../source.js';
import { type Fields, fieldsOf, pathIn } from './fields.js';

/** What matching needs of a recording. */
export interface Signature {
  fields: Fields;
  /** The fields that hold stand-ins. */
  secrets: Set<string>;
  host?: string;
  accept?: string;
  /** Set where the response is a part, which answers only a request for the same. */
  range?: string;
}

export interface Candidate {
  library: Library;
  entry: Listed;
  path: string;
}

const LOOK_MS = 500;
const ID = /^(?:[a-z]{1,4}[-_])?\d+$|^(?=.{8})(?:\D*\d){2}|^(?=.{20})(?=.*[A-Z])/;

/** The same for paths that differ only in what looks like an id or a token. */
export function routeKey(method: string, url: string): string {
  const segments = pathIn(url).split('/');
  return `${method} ${segments.map((segment) => (ID.test(segment) ? ':id' : segment)).join('/')}`;
}

export class Library {
  #byRoute = new Map<string, Candidate[]>();
  readonly #signatures = new WeakMap<Listed, Signature | undefined>();
  readonly #told = new Set<string>();
  #looking: Promise<void> | undefined;
  #lookedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly store: Store,
    private readonly includes: (id: string) => boolean,
    private readonly finder: Masker,
    private readonly log: Log,
  ) {}

  /** Reads what has changed. Throws where the store cannot be read. */
  async look(): Promise<void> {
    const { entries, added, removed, problems } = await this.store.changes();
    // The end of a dump that is being written looks damaged, so only the first look reports damage.
    if (this.#lookedAt < 0) for (const { dump, problem } of problems) this.#tell(`${dump} ${problem}`);
    this.#lookedAt = performance.now();
    if (added.length + removed.length === 0) return;
    this.#byRoute = new Map();
    for (const entry of entries.toReversed()) {
      const { http, id } = entry.summary;
      // A 304 says nothing to a client that has no copy.
      if (!http?.status || http.status < 200 || http.status === 304 || !this.includes(id)) continue;
      const key = routeKey(http.method, http.url);
      if (!this.#byRoute.has(key)) this.#byRoute.set(key, []);
      this.#byRoute.get(key)?.push({ library: this, entry, path: pathIn(http.url) });
    }
  }

  /** Looks again, unless it has within `ms`. */
  async refresh(ms: number = LOOK_MS): Promise<void> {
    if (performance.now() - this.#lookedAt < ms) return;
    this.#looking ??= this.look()
      .catch((error) => this.#tell(messageOf(error)))
      .finally(() => {
        this.#looking = undefined;
      });
    await this.#looking;
  }

  /** Newest first. */
  candidates(key: string): Candidate[] {
    return this.#byRoute.get(key) ?? [];
  }

  routes(): string[] {
    return [...this.#byRoute.keys()];
  }

  async read(entry: Listed): Promise<Stored | undefined> {
    try {
      for await (const stored of readExchanges(this.store, [entry])) return stored;
    } catch (error) {
      this.#tell(messageOf(error));
    }
    return undefined;
  }

  /** Gives undefined for a recording that cannot answer. */
  async signature(entry: Listed): Promise<Signature | undefined> {
    if (!this.#signatures.has(entry)) this.#signatures.set(entry, await this.#sign(entry));
    return this.#signatures.get(entry);
  }

  close(): Promise<void> {
    return this.store.close();
  }

  async #sign(entry: Listed): Promise<Signature | undefined> {
    const stored = await this.read(entry);
    if (!stored?.exchange.response) return undefined;
    const { request, response } = stored.exchange;
    // A stream of events has no end, and its beginning is of use.
    if (response.cut !== undefined && typeOf(response) !== 'text/event-stream') {
      this.#tell(`recording ${entry.summary.id} cannot answer, as its response is not whole: ${response.cut}`);
      return undefined;
    }
    const fields = await fieldsOf(request);
    const twin = stored.masked ? await fieldsOf(remasked(stored, this.finder).request) : fields;
    return {
      fields,
      secrets: new Set(
        [...fields].filter(([name, { value }]) => twin.get(name)?.value !== value).map(([name]) => name),
      ),
      host: hostOf(request.origin),
      accept: headerOf(request, 'accept'),
      range: response.status === 206 ? headerOf(request, 'range') : undefined,
    };
  }

  #tell(message: string): void {
    if (!this.#told.has(message)) this.log(message);
    this.#told.add(message);
  }
}
