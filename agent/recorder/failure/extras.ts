// A fix runs on past the place where the call failed. So at the failure, this adds to the recording what the rest of
// the code is likely to read: whatever the functions on its way name, and the public state of the handles that it held.
import { types } from 'node:util';
import { isObject } from '../../../recording/builtins.js';
import { ERROR_HANDLER } from '../../../recording/http-status.js';
import { encodePrimitive, tagOf } from '../../../recording/values.js';
import { now } from '../clock.js';
import { isInside } from '../handing.js';
import { needHeadroom } from '../headroom.js';
import { constructorOf, type Identity, modulesByFile, type Token } from '../modules.js';
import { admit, admitRest, isPublic, knownSize } from '../state/admit.js';
import { AMPLE } from '../state/budget.js';
import { descriptorOf } from '../state/contents.js';
import type { Entry } from '../state/entry.js';
import type { Log } from '../state/log.js';
import { lookup } from '../state/lookup.js';
import { settle } from '../state/picture.js';
import { isOutsideFunction } from '../state/readable.js';
import { UNREAD } from '../state/slots.js';
import { see, seeProperty } from '../state/sync.js';
import { scopeEntry } from '../variables.js';
import { type TryGetter, withHarmlessGetters } from './getters.js';

const MOST = { bytes: 150_000, functions: 200, objects: 400, getters: 120, keys: 500, rounds: 5, text: 20_000 };
/** So many failures in a row get their extras, and after that one in each `REFILL_MS`. */
const BURST = 100;
const REFILL_MS = 500;
/** `env.PORT`, `env['PORT']`, and `{ PORT, HOST } = process.env`. */
const ENVIRONMENT_NAMES = /\benv(?:\??\.|\[['"`])(\w+)|{([^{}]{1,500})}\s*=\s*(?:process\.)?env\b/g;
const WORDS = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;

type OwnFunction = Pick<Identity, 'module' | 'index' | 'closure'>;

const isUnread = ({ now: { props } }: Entry, key: string): boolean => !props || props.at(props.find(key)) === UNREAD;

/** The recording would wait for a promise, and a long text would use up the room. */
const isWorthKeeping = (value: unknown): boolean =>
  !types.isPromise(value) && !(typeof value === 'string' && value.length > MOST.text);

const knownSymbolName = (key: symbol): string[] =>
  tagOf(encodePrimitive(key)) === 'symbol-known' ? [String(key)] : [];

function variableIn(token: Token, name: string): [unknown] | undefined {
  try {
    return typeof token === 'function' ? token(name) : token.read?.(name);
  } catch {
    // It is not initialized yet.
    return undefined;
  }
}

let handlers = { of: 0, found: [] as OwnFunction[] };

/** A fix may pass its error on to one of these, where the failed request did not. */
function errorHandlers(): OwnFunction[] {
  if (handlers.of === modulesByFile.size) return handlers.found;
  // Parsing every manifest would take long.
  const likely = [...modulesByFile.values()].filter(({ token }) => /"params":\["_?e\w*","_?req/.test(token()));
  const found = likely.flatMap((module) =>
    module.manifest.units.flatMap(({ params = [] }, index) =>
      ERROR_HANDLER.test(params.join()) && !module.manifest.guest ? { module, index, closure: module.token } : [],
    ),
  );
  handlers = { of: modulesByFile.size, found };
  return found;
}

class Extras {
  readonly #words = new Set(['then']);
  readonly #environment = new Set<string>();
  readonly #functions: OwnFunction[];
  readonly #units = new Set<unknown>();
  readonly #limit: number;
  #gettersLeft = MOST.getters;

  constructor(
    private readonly log: Log,
    private readonly tryGetter: TryGetter,
    /** The response has been sent, so its state is no longer what the rest of the code would have found. */
    private readonly isLate: boolean,
  ) {
    this.#functions = [...log.ran.values(), ...(log.tape.serving ? errorHandlers() : [])];
    this.#limit = Math.min(log.spent + MOST.bytes, log.limit / 2);
  }

  get #hasRoom(): boolean {
    return this.log.spent < this.#limit;
  }

  take(): void {
    for (let round = 0, size = -1; round < MOST.rounds && size < this.log.table.length; round++) {
      size = this.log.table.length;
      // A function that one of these names adds itself to the list.
      for (const each of this.#functions) this.#readFunction(each);
      for (const entry of this.#held()) this.#readObject(entry);
    }
    const environment = this.log.entries.get(process.env);
    for (const name of environment ? this.#environment : [])
      if (isUnread(environment as Entry, name)) lookup(this.log, process.env, name);
  }

  /** Replay would take an own method that it does not know of for an outside one. */
  #isOwn(value: unknown): boolean {
    return typeof value === 'function' && this.log.tape.identify(value) !== undefined;
  }

  #meet(value: unknown): void {
    const identity = typeof value === 'function' ? this.log.tape.identify(value) : undefined;
    if (identity && !this.#units.has(identity.unit)) this.#functions.push(identity);
  }

  #readFunction({ module, index, closure }: OwnFunction): void {
    const { log } = this;
    const unit = module.manifest.units[index];
    if (this.#units.has(unit) || this.#units.size >= MOST.functions || !this.#hasRoom) return;
    this.#units.add(unit);
    // Its file becomes part of the recording.
    scopeEntry(log, module.token);
    const text = module.manifest.source.code.slice(unit.start, Math.min(unit.end, unit.start + MOST.text));
    for (const word of new Set(text.match(WORDS))) {
      this.#words.add(word);
      for (let token: Token | undefined = closure; token; token = token.parent) {
        const found = isInside(token, log.tape) ? undefined : variableIn(token, word);
        if (!found) continue;
        this.#seeVariable(token, word, found[0]);
        break;
      }
    }
    for (const [, one, pattern] of text.matchAll(ENVIRONMENT_NAMES))
      for (const name of one ? [one] : (pattern.match(WORDS) ?? [])) this.#environment.add(name);
    if (/\b(instanceof|new)\b/.test(text)) this.#words.add('prototype');
    if (text.includes('process.env')) this.#seeVariable(undefined, 'process', process);
  }

  #seeVariable(token: Token | undefined, name: string, value: unknown): void {
    const scope = scopeEntry(this.log, token);
    if (this.#hasRoom && isUnread(scope, name) && isWorthKeeping(value)) see(this.log, scope, 'props', name, value);
    this.#meet(value);
  }

  #see(entry: Entry, key: string): void {
    const descriptor = descriptorOf(entry.object, key);
    if (this.#hasRoom && isUnread(entry, key) && isWorthKeeping(descriptor?.value))
      seeProperty(this.log, entry, key, descriptor);
  }

  /** The objects that the code was given, or can reach by the names that it uses. */
  #held(): Entry[] {
    const isHeld = (entry: Entry): boolean => {
      const { kind, from, key, object } = entry;
      if (entry.inside || entry.lazy || entry.identity || !/^(object|function|error)$/.test(kind)) return false;
      if (object === process.env || object === globalThis || knownSize(entry) > MOST.keys) return false;
      const isByName = from && from.kind !== 'scope' && from.kind !== 'array' && typeof key === 'string';
      return isByName ? this.#words.has(key) : key !== undefined;
    };
    return this.log.table.filter(isHeld).slice(0, MOST.objects);
  }

  #readObject(entry: Entry): void {
    const { log } = this;
    const isState = entry.handle && entry.object !== process && entry.key !== 'prototype';
    if (!this.#hasRoom || (isState && this.isLate)) return;
    const getters = new Map<string, unknown>();
    for (let link: Entry | undefined = entry; link && link.kind !== 'opaque'; link = log.entries.get(link.proto)) {
      const keys = Object.getOwnPropertyNames(link.object);
      if (keys.length > MOST.keys) continue;
      // The keys of plain data may be data themselves.
      if ((entry.handle || entry.kind !== 'object') && !link.inside)
        link.extras = {
          ...link.extras,
          keys: [...keys, ...Object.getOwnPropertySymbols(link.object).flatMap(knownSymbolName)],
        };
      for (const key of keys) {
        const isNamed = this.#words.has(key) && key !== 'arguments' && key !== 'caller';
        const isShown = isState && isPublic(key) && !entry.extras?.getters;
        if (!isNamed && !isShown) continue;
        const { value, get } = descriptorOf(link.object, key) ?? {};
        if (!link.inside && (isNamed || link === entry || get || this.#isOwn(value))) this.#see(link, key);
        if (isNamed) this.#meet(value ?? get);
        if (isShown && !getters.has(key)) getters.set(key, get);
      }
    }
    if (isState && !entry.extras?.getters) this.#readState(entry, getters);
  }

  #readState(entry: Entry, getters: Map<string, unknown>): void {
    const values: Record<string, unknown> = Object.create(null);
    for (const [key, get] of getters) {
      if (!isOutsideFunction(this.log, get) || this.#gettersLeft-- <= 0) continue;
      const found = this.tryGetter(get as () => unknown, entry.object);
      if (found && isWorthKeeping(found.value)) values[key] = found.value;
    }
    entry.extras = { ...entry.extras, getters: values };
    admit(this.log, values, AMPLE.variable, entry.from, entry.key);
    for (const each of [entry.object, ...Object.values(values)]) this.#readEntries(this.log.entries.get(each));
  }

  #readEntries(entry: Entry | undefined): void {
    const entries = entry?.handle && !entry.extras?.entries ? entriesOf(entry) : undefined;
    if (!entry || !entries) return;
    entry.extras = { ...entry.extras, entries };
    admit(this.log, entries, AMPLE.variable, entry.from, entry.key);
  }
}

/** Node's two lists of pairs have no getters to tell their state. Naming them as globals would load `fetch`. */
function entriesOf({ object, proto }: Entry): object | undefined {
  const type = isObject(proto) ? constructorOf(proto) : undefined;
  const name: unknown = type && descriptorOf(proto as object, Symbol.toStringTag)?.value;
  if ((name !== 'Headers' && name !== 'URLSearchParams') || type !== Reflect.get(globalThis, name)) return undefined;
  const entries: Record<string, string[]> = Object.create(null);
  for (const [key, value] of object as Iterable<[string, string]>) entries[key] = [...(entries[key] ?? []), value];
  return entries;
}

let allowance = BURST;
let allowedAt = 0;

/** A failure that no rule has matched may well be thrown away, so it leaves half of the allowance to the others. */
export function takeExtras(log: Log, isMatched: boolean, isLate: boolean): void {
  const time = now();
  allowance = Math.min(BURST, allowance + (time - allowedAt) / REFILL_MS);
  allowedAt = time;
  const isAllowed = allowance >= (isMatched ? 1 : BURST / 2);
  if (isAllowed) {
    allowance--;
    needHeadroom();
    settle(log);
    withHarmlessGetters((tryGetter) => new Extras(log, tryGetter, isLate).take());
  }
  // A lean recording has not yet copied the data that the call was given.
  if (!isLate && (isAllowed || log.budget !== AMPLE)) admitRest(log);
}
