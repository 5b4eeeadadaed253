// Answers from recordings, and makes new ones.

import type { ServerResponse } from 'node:http';
import { type Exchange, exchangeRecording, headerOf } from '../../recording/exchange.js';
import { openStore } from '../../recording/store/open.js';
import type { Store } from '../../recording/store/store.js';
import type { Settings } from '../config/settings.js';
import { messageOf, Refusal } from '../error.js';
import { hostOf, isValidHeader, rehomed, without } from '../exchange/headers.js';
import type { Project } from '../project.js';
import { setHeaders } from '../reply.js';
import type { Call } from '../request/call.js';
import { type Log, tell } from '../source.js';
import { type Candidate, Library, routeKey } from './library.js';
import { bestMatch, type Match } from './match.js';

/** A browser that kept a recorded response would not see a rule that is written later. */
const STALE = /^(?:date|age|expires|cache-control|content-length|content-encoding)$/i;

function keysOf({ request: { method, url } }: Call): string[] {
  return (method === 'HEAD' ? ['HEAD', 'GET'] : [method]).map((each) => routeKey(each, url));
}

export class Recordings {
  #earlier: Library | undefined;
  /** Those of this run. They answer only for a dead upstream, or nothing would be recorded twice. */
  #fresh: { library: Library; store: Store } | undefined;
  readonly #freshIds = new Set<string>();
  readonly #freshKeys = new Set<string>();
  #writing: Promise<void> = Promise.resolve();

  constructor(
    readonly project: Project,
    private readonly log: Log,
  ) {}

  get isRecording(): boolean {
    return this.#fresh !== undefined;
  }

  async open({ from, record }: Settings): Promise<void> {
    const { dumpFolder, finder } = this.project;
    if (from !== false) {
      const store = await openStore(from ?? dumpFolder, from === undefined || (from === dumpFolder && record));
      this.#earlier = new Library(store, (id) => !this.#freshIds.has(id), finder, this.log);
      await this.#earlier.look();
    }
    if (!record) return;
    const store = await openStore(dumpFolder, true);
    this.#fresh = { store, library: new Library(store, (id) => this.#freshIds.has(id), finder, this.log) };
  }

  covers(call: Call): boolean {
    const route = routeKey('', call.request.url);
    return this.routes().some((key) => key.endsWith(route));
  }

  routes(): string[] {
    return this.#earlier?.routes() ?? [];
  }

  /** Answers before any upstream is asked. With one, a recording must be near enough to be worth more than its answer. */
  async answer(call: Call, res: ServerResponse, hasUpstream: boolean): Promise<boolean> {
    await this.#earlier?.refresh();
    const candidates = this.#candidates(call, this.#earlier);
    if (!hasUpstream) return this.#send(call, res, await this.#match(call, candidates));
    if (candidates.length === 0 && !keysOf(call).some((key) => this.#freshKeys.has(key))) return false;
    // This also keeps the body for `standIn`. One that is too large is for the upstream alone.
    const match = await bestMatch(call, candidates).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
    });
    if (!match || (match.how === 'nearest' && (this.isRecording || match.differs.includes('path')))) return false;
    return this.#send(call, res, match);
  }

  /** Answers for an upstream that is dead. */
  async standIn(call: Call, res: ServerResponse): Promise<boolean> {
    const hasFresh = keysOf(call).some((key) => this.#freshKeys.has(key));
    if (hasFresh) await this.#writing.then(() => this.#fresh?.library.refresh(0));
    const candidates = [
      ...(hasFresh ? this.#candidates(call, this.#fresh?.library) : []),
      ...this.#candidates(call, this.#earlier),
    ];
    return this.#send(call, res, await this.#match(call, candidates).catch(() => undefined));
  }

  add(exchange: Exchange, startedAt: number, durationMs: number): void {
    const { method, url } = exchange.request;
    const failed = (error: unknown): void => this.log(`cannot record ${routeKey(method, url)}: ${messageOf(error)}`);
    try {
      const plain = exchangeRecording(exchange, startedAt, durationMs);
      const recording = this.project.masker?.mask(plain) ?? plain;
      this.#freshIds.add(recording.summary.id);
      this.#freshKeys.add(routeKey(method, url));
      this.#writing = this.#writing.then(() => this.#fresh?.store.add([recording])).catch(failed);
    } catch (error) {
      failed(error);
    }
  }

  async close(): Promise<void> {
    await this.#writing;
    await Promise.all([this.#earlier?.close(), this.#fresh?.library.close()]);
  }

  #candidates(call: Call, library: Library | undefined): Candidate[] {
    return library ? keysOf(call).flatMap((key) => library.candidates(key)) : [];
  }

  async #match(call: Call, candidates: Candidate[]): Promise<Match | undefined> {
    const match = candidates.length > 0 ? await bestMatch(call, candidates) : undefined;
    // A malformed body gets the answer that it got before, or 400.
    if (match?.how === 'nearest') await call.parse();
    return match;
  }

  async #send(call: Call, res: ServerResponse, match: Match | undefined): Promise<boolean> {
    const stored = await match?.candidate.library.read(match.candidate.entry);
    if (!match || !stored?.exchange.response) return false;
    const { request, response } = stored.exchange;
    tell(res, 'recording', { id: stored.summary.id, match: match.how, differs: match.differs.slice(0, 10).join(' ') });
    const hosts = call.origin ? [] : [hostOf(request.origin), headerOf(request, 'host')];
    res.setHeader('cache-control', 'no-cache');
    setHeaders(res, without(rehomed(response.headers, hosts), STALE).filter(isValidHeader));
    res.statusCode = response.status;
    if (response.status !== 204 && request.method !== 'HEAD') res.setHeader('content-length', response.body.length);
    res.end(response.body);
    return true;
  }
}
