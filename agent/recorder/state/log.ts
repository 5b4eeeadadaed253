import type { UnitEntry } from '../../../instrument/rewrite/manifest.js';
import type { CallEvent, Event } from '../../../recording/events.js';
import type { Kind, Part } from '../../../recording/things.js';
import type { Identity, OwnModule, Token } from '../modules.js';
import type { Tape } from '../tape.js';
import type { Budget } from './budget.js';
import { Entry, type Shadow } from './entry.js';

/** The state of each object that some values lead to, at the moment when they left. */
export type Snapshot = Map<object, Shadow>;

/** An event as it is kept in memory: the fields that hold values hold the app's own. */
type Raw<E> = E extends unknown
  ? Omit<E, 'target' | 'self' | 'args' | 'value' | 'key' | 'state'> & {
      target?: unknown;
      self?: unknown;
      args?: unknown[];
      value?: unknown;
      key?: unknown;
      state?: Shadow;
      snapshot?: Snapshot;
    }
  : never;

export type RawEvent = Raw<Event>;
export type RawCall = Raw<CallEvent>;

export interface RawFrame {
  module: OwnModule;
  index: number;
  parent: number;
  event: number;
}

/** What a slot and an event take in a dump, roughly, beside their text. */
export const SLOT_BYTES = 12;
const EVENT_BYTES = 48;

export function weightOf(value: unknown): number {
  return typeof value === 'string' ? value.length : 0;
}

export const NO_METHOD = {
  object: undefined as unknown,
  key: '' as PropertyKey,
  fn: undefined as unknown,
  stretch: -1,
};

/** Thrown within the recorder to end a recording that cannot go on. The app never sees it. */
export class Cut {
  constructor(readonly reason: string) {}
}

/**
 * All that one recording has seen.
 *
 * A *stretch* is a run of inside code during which nothing else can change state. An *epoch* lasts from one
 * event that hands control to inside code until the next. A *step* is a function entry or a resumption.
 */
export class Log {
  readonly entries = new Map<unknown, Entry>();
  /** By id. */
  readonly table: Entry[] = [];
  readonly events: RawEvent[] = [];
  readonly frames: RawFrame[] = [];
  /** The functions from before the recording that ran inside, by their entries in the manifest. */
  readonly ran = new Map<UnitEntry, { module: OwnModule; index: number; closure: Token; times: number }>();
  readonly stacks: string[] = [];
  /** The `call` events that have not returned, outermost first. */
  readonly calls: number[] = [];
  stretch = 0;
  epoch = 0;
  steps = 0;
  /** The microtask drain in which inside code last ran. */
  drain = -1;
  spent = 0;
  /** The recorded code changed an object that it did not make. */
  wrote = false;
  /** The values being pictured are given to outside code, which may call the functions among them. */
  giving = false;
  /** The built-in method that was looked up last. */
  method = NO_METHOD;
  /** To be looked at when the stretch ends. */
  opened: Entry[] = [];
  stored: Map<Entry, Map<unknown, Part>> | undefined = undefined;
  /** How many slots have been compared. */
  private compared = 0;
  /** Objects whose constructor is still adding fields. */
  readonly growing: Entry[] = [];
  /** Builtins that the app has added to, apart from `entries` so that other reads of them cost nothing. */
  patched: Map<unknown, Entry> | undefined = undefined;
  /** The functions that the outside was given, by the scope that they close over. */
  handed: Map<Token, Handed[]> | undefined = undefined;
  /** The functions that the recorded code bound, and its proxies' targets. */
  bound: Map<unknown, { fn: unknown; self: unknown; args: unknown[] }> | undefined = undefined;
  proxies: Map<unknown, object> | undefined = undefined;
  /** Promises that the recorded code made, by their `resolve` and `reject`. */
  deferreds: Map<unknown, Deferred> | undefined = undefined;
  /** The generators that the recorded code made lately. */
  generators: Map<object, { fn: object; args: unknown[] }> | undefined = undefined;

  constructor(
    readonly tape: Tape,
    readonly limit: number,
    readonly budget: Budget,
  ) {}

  /** Every Proxy from outside is tracked, so any other is the recorded code's, or a live package's. */
  get mayHaveProxies(): boolean {
    return this.proxies !== undefined || this.tape.hasLivePackages;
  }

  add(object: object, kind: Kind, inside: boolean, from?: Entry, key?: unknown): Entry {
    const entry = new Entry(this.table.length, object, kind, inside, from, key);
    this.table.push(entry);
    if (kind !== 'builtin') this.entries.set(object, entry);
    this.spend(SLOT_BYTES * 2);
    return entry;
  }

  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent > this.limit) throw new Cut(`it grew past limits.recordingBytes (${this.limit})`);
  }

  /** Comparing a large object after every outside call writes nothing, and could stall the app. */
  compare(slots: number): void {
    this.compared += slots;
    if (this.compared > this.limit)
      throw new Cut(`following its state took more work than limits.recordingBytes (${this.limit}) allows`);
  }

  push(event: RawEvent): number {
    let bytes = EVENT_BYTES + weightOf(event.value);
    if (event.args) for (const arg of event.args) bytes += SLOT_BYTES + weightOf(arg);
    this.spend(bytes);
    return this.events.push(event) - 1;
  }

  addResolvers(deferred: Deferred): void {
    this.spend(EVENT_BYTES);
    this.deferreds ??= new Map();
    for (const resolver of deferred.resolvers) if (resolver) this.deferreds.set(resolver, deferred);
  }

  /** Logs an event that hands control to inside code. */
  pushBoundary(event: RawEvent): number {
    const index = this.push(event);
    this.epoch++;
    this.stretch++;
    this.steps = 0;
    return index;
  }
}

export interface Handed {
  /** What the outside holds: the function, a bound copy of it, or a generator that it made. */
  object: object;
  identity: Identity;
  /** The `call` event that handed it out. */
  after: number;
  depth: number;
  bound?: { self: unknown; args: unknown[] };
  generator?: { args: unknown[]; started: boolean };
}

export interface Deferred {
  promise?: Promise<unknown>;
  resolvers: unknown[];
  /** The recorded code itself has resolved or rejected it. */
  resolved: boolean;
  /** The outside holds a resolver. */
  escaped: boolean;
  watched?: true;
  /** The outside has settled it. */
  settled?: true;
}
