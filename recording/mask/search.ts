// Shows a finder every value of a recording, with the name that it is kept under.
import { isUtf8 } from 'node:buffer';
import type { Event } from '../events.js';
import type { Message } from '../exchange.js';
import type { Body, Recording } from '../recording.js';
import type { Slot, State, Thing } from '../things.js';
import { decodePrimitive, isRef, type Value } from '../values.js';
import { namedByCall } from './call-names.js';
import { searchMessage } from './exchange-search.js';
import type { Finder } from './finder.js';
import { isIdentifying, type Level } from './names.js';
import { piecesIn } from './pieces.js';

export function textIn(value: Value | undefined): string | undefined {
  if (typeof value === 'string') return value;
  return Array.isArray(value) && value[0] === 'utf16' ? (decodePrimitive(value) as string) : undefined;
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether the event brings values in, as against carrying those of the recorded code out. */
function isInput({ type }: Event): boolean {
  return type === 'return' || type === 'callback' || type === 'settle' || type === 'change';
}

const LONGEST_BINARY_KEY = 2048;

export class Search {
  /** Long numbers that were seen under the name of an id. */
  readonly ids = new Set<string>();
  /** The texts that came into the call. */
  readonly inputs: string[] = [];
  /** Those that the recorded code gave out. */
  readonly outputs: string[] = [];
  #isInput = true;
  #isResponse = false;
  readonly #body: Body;
  readonly #finder: Finder;
  readonly #named: [thing: number, level: Level, name: string][] = [];
  readonly #followed = new Set<string>();
  #settled: Map<number, Value> | undefined;

  constructor({ body }: Recording, finder: Finder) {
    this.#body = body;
    this.#finder = finder;
  }

  /** What the call was given. */
  searchInputs(): void {
    const { root, things, events, exchange } = this.#body;
    this.#isInput = true;
    root.args.forEach((arg, i) => {
      this.#value(arg, root.params?.[i]);
    });
    this.#value(root.self);
    for (const thing of things) if (thing.of === undefined) this.#thing(thing);
    for (const { whole } of piecesIn(things)) this.#state({ bytes: whole }, undefined);
    for (const event of events) if (isInput(event)) this.#event(event);
    if (exchange) {
      this.#text(exchange.request.url);
      this.#message(exchange.request);
    }
    this.#follow();
  }

  /** What the call passed on, returned and left behind. */
  searchOutputs(messages: (string | undefined)[]): void {
    const { things, events, finals, result, stacks } = this.#body;
    this.#isInput = false;
    for (const thing of things) if (thing.of !== undefined) this.#thing(thing);
    for (const event of events) if (!isInput(event)) this.#event(event);
    for (const [id, state] of finals) this.#state(state, things[id]);
    for (const value of [result, ...messages, ...stacks]) this.#value(value);
    this.#follow();
  }

  /** Call it last. */
  searchResponse(): void {
    const response = this.#body.exchange?.response;
    this.#isInput = false;
    this.#isResponse = true;
    if (response) this.#message(response);
  }

  #text(text: string): void {
    if (text.length < 3) return;
    if (!this.#isResponse) (this.#isInput ? this.inputs : this.outputs).push(text);
    this.#finder.text(text);
  }

  #value(value: Value | undefined, name?: string, level = name && this.#finder.names.levelOf(name)): void {
    const text = textIn(value);
    if (text !== undefined) this.#text(text);
    if (!name) return;
    if (!level) {
      if (text && text.length >= 14 && text.length <= 16 && /^\d+$/.test(text) && isIdentifying(name))
        this.ids.add(text);
    } else if (text !== undefined) this.#finder.value({ text }, level, name);
    else if (typeof value === 'number') this.#finder.number(value, level, name);
    else if (isRef(value)) this.#named.push([value[1], level, name]);
  }

  #message(message: Message): void {
    searchMessage(message, this.#finder, {
      text: (text) => this.#text(text),
      value: (value, name, level) => this.#value(value, name, level),
      bytes: (bytes) => this.#state({ bytes }, undefined),
    });
  }

  #thing(thing: Thing): void {
    for (const text of [thing.text, thing.encoded?.first, thing.encoded?.last])
      if (text !== undefined) this.#text(text);
    this.#state(thing, thing);
  }

  #state({ props, items, privates, data, bytes }: State, thing: Thing | undefined): void {
    if (props && thing?.kind === 'array') this.#list(props, /header/i.test(thing.name ?? ''));
    else if (props) this.#slots(props, thing?.name === 'process.env');
    if (items) this.#slots(items, false);
    if (privates) this.#slots(privates, false);
    if (data !== undefined) this.#value(data);
    if (!bytes) return;
    const buffer = bufferOf(bytes);
    const raw = buffer.toString('latin1');
    if (!this.#isResponse) (this.#isInput ? this.inputs : this.outputs).push(raw);
    this.#finder.text(isUtf8(buffer) ? buffer.toString() : raw);
  }

  #slots(slots: Slot[], isEnvironment: boolean): void {
    const { names } = this.#finder;
    let field: string | undefined;
    for (const [key, value] of slots) {
      const name = textIn(key);
      if (name !== undefined && name.length >= 16) this.#text(name);
      // `{ name: 'Authorization', value: … }`
      if (name === 'name' || name === 'key') field = textIn(value);
      if (name === 'value' && field && /^[\w-]+$/.test(field)) this.#value(value, field);
      else this.#value(value, name, name && isEnvironment ? names.levelInEnvironment(name) : undefined);
    }
  }

  /** `['Cookie', 'a=b']` and `['--password', 'x']` are pairs, but `['password', 'email']` is a list of fields. */
  #list(slots: Slot[], holdsHeaders: boolean): void {
    let name: string | undefined;
    for (const [, value] of slots) {
      const level = name && this.#finder.names.levelOf(name);
      if (!name || !level || typeof value !== 'string' || !/^[\w-]+$/.test(name)) this.#value(value);
      else this.#value(value, name, holdsHeaders || /^--|authorization$|cookie$/i.test(name) ? level : 'token');
      name = typeof value === 'string' ? value : undefined;
    }
  }

  #event(event: Event): void {
    const { names } = this.#finder;
    if (event.type === 'call' || event.type === 'callback') {
      const named = event.type === 'call' ? namedByCall(event, names).args : undefined;
      event.args.forEach((arg, i) => {
        this.#value(arg, named?.[i]);
      });
    } else if (event.type === 'return') {
      const call = this.#body.events[event.call];
      this.#value(event.value, call?.type === 'call' && !event.threw ? namedByCall(call, names).result : undefined);
    } else if (event.type === 'change' || event.type === 'share') {
      this.#slots([[event.key ?? null, event.value ?? null]], false);
      if (event.type === 'change' && event.state) this.#state(event.state, this.#body.things[event.thing]);
    } else this.#value(event.value);
  }

  /** Looks into what is kept under a secret's name: a buffer, a promise, `apiKeys: […]`, `cookies: {…}`. */
  #follow(): void {
    for (let next = this.#named.pop(); next; next = this.#named.pop()) {
      const [id, level, name] = next;
      const thing = this.#body.things[id];
      if (!thing || this.#followed.has(`${id}${level}`)) continue;
      this.#followed.add(`${id}${level}`);
      if (thing.bytes) this.#bytes(bufferOf(thing.bytes), level, name);
      else if (thing.kind === 'promise') this.#value(this.#settlementOf(id), name, level);
      else if (thing.kind === 'boxed') this.#value(thing.data, name, level);
      else if (/^(?:array|set|map|object)$/.test(thing.kind)) this.#members(thing, level, name);
    }
  }

  #members({ kind, props = [], items = [] }: Thing, level: Level, name: string): void {
    const isList = kind === 'array' || kind === 'set';
    // A `session` or a `token` that is an object has ordinary fields, and they have names of their own.
    const isTable = /s$/i.test(name) && level !== 'token';
    if (!isList && !isTable && level !== 'asked') return;
    const within = level === 'asked' || isList ? level : /credential/i.test(name) ? 'token' : 'likely';
    for (const [key, value] of [...props, ...items]) {
      const member = kind === 'set' ? key : value;
      if (key !== 'length' && (level === 'asked' || isList || !isRef(member))) this.#value(member, name, within);
    }
  }

  #bytes(bytes: Buffer, level: Level, name: string): void {
    const text = isUtf8(bytes) ? bytes.toString() : '\0';
    if (!/[^\P{C}\s]/u.test(text)) this.#finder.value({ text }, level, name);
    else if (bytes.length >= 6 && bytes.length <= LONGEST_BINARY_KEY) {
      this.#finder.value({ text: bytes.toString('hex') }, level, name);
    }
  }

  #settlementOf(promise: number): Value | undefined {
    this.#settled ??= new Map(
      this.#body.events.flatMap((event) =>
        event.type === 'settle' && !event.rejected ? [[event.promise, event.value ?? null]] : [],
      ),
    );
    return this.#settled.get(promise);
  }
}
