import { types } from 'node:util';
import { builtins, isObject } from '../../../recording/builtins.js';
import type { Code, Slot, State, Thing } from '../../../recording/things.js';
import { ABSENT, encodePrimitive, encodeText, UNKNOWN, type Value } from '../../../recording/values.js';
import { isInside } from '../handing.js';
import {
  constructorOf,
  type Identity,
  type ModuleToken,
  moduleOf,
  type OwnModule,
  obstructedAt,
  type Token,
} from '../modules.js';
import { track } from '../state/admit.js';
import { Entry, type Shadow } from '../state/entry.js';
import type { Log, Snapshot } from '../state/log.js';
import { privateFieldsOf } from '../state/privates.js';
import { Accessor, MISSING, type Slots, UNREAD } from '../state/slots.js';
import { GLOBALS, scopeEntry } from '../variables.js';
import { completeAssigned, completeKeys, completePrototype, labelsOf, nameOf } from './labels.js';
import type { Modules } from './modules.js';

const RESERVED = new Entry(-1, {}, 'builtin', true, undefined, undefined);

/** Builds a recording's flat table of things. Nothing recurses, however deep the data is. */
export class Things {
  readonly variablesRead = new Map<OwnModule, unknown[]>();
  private readonly table: Thing[];
  private readonly ids = new Map<unknown, number>();
  private readonly pictures = new Map<Snapshot, Map<unknown, number>>();
  private readonly unfilled: [id: number, entry: Entry, shadow: Shadow, snapshot: Snapshot][] = [];

  constructor(
    private readonly log: Log,
    private readonly modules: Modules,
  ) {
    log.spent = Number.NEGATIVE_INFINITY;
    // The table is filled out of order.
    this.table = new Array(log.table.length);
    for (const [holder, entry] of log.patched ?? []) this.ids.set(holder, entry.id);
  }

  /** Pictures and builtins are numbered as entries are, so that an entry's id is its place in the table. */
  private reserve(): number {
    return this.log.table.push(RESERVED) - 1;
  }

  value(raw: unknown, snapshot?: Snapshot): Value {
    if (typeof raw === 'string') return encodeText(raw);
    if (typeof raw === 'number' && raw !== 0) return raw;
    if (raw === MISSING) return ABSENT;
    if (raw === UNREAD) return UNKNOWN;
    const primitive = encodePrimitive(raw);
    if (primitive !== undefined) return primitive;
    if (Accessor.is(raw)) return ['accessor', this.value(raw.get, snapshot), this.value(raw.set, snapshot)];
    if (typeof raw === 'symbol') track(this.log, raw);
    const entry = this.log.entries.get(raw);
    if (!entry) return builtins.has(raw) ? ['ref', this.builtinId(raw)] : UNKNOWN;
    const shadow = snapshot?.get(raw as object);
    if (!snapshot || !shadow) return ['ref', entry.id];
    const ids = this.pictures.get(snapshot) ?? new Map<unknown, number>();
    if (!ids.has(raw)) {
      this.pictures.set(snapshot, ids.set(raw, this.reserve()));
      this.unfilled.push([ids.get(raw) as number, entry, shadow, snapshot]);
    }
    return ['ref', ids.get(raw) as number];
  }

  private builtinId(raw: unknown): number {
    const id = this.ids.get(raw) ?? this.reserve();
    this.ids.set(raw, id);
    this.table[id] ??= { kind: 'builtin', name: builtins.get(raw)?.name };
    return id;
  }

  private slots(slots: Slots, snapshot: Snapshot | undefined): Slot[] {
    const { keys, values, whole } = slots;
    // `push` would make room for seventeen.
    const encoded: Slot[] = new Array(keys.length);
    let count = 0;
    for (let i = 0; i < keys.length; i++) {
      if (keys[i] === MISSING || (whole && values[i] === MISSING)) continue;
      const key = this.value(keys[i], snapshot);
      const value = this.value(values[i], snapshot);
      const attributes = slots.attributesAt(i);
      encoded[count++] = attributes ? [key, value, attributes] : [key, value];
    }
    if (count < encoded.length) encoded.length = count;
    return encoded;
  }

  state<S extends State>(shadow: Shadow, snapshot?: Snapshot, state = {} as S): S {
    const { props, items, privates, size, data, closed } = shadow;
    if (props) state.props = this.slots(props, snapshot);
    if (props?.whole) state.whole = true;
    if (items) state.items = this.slots(items, snapshot);
    if (items?.whole) state.wholeItems = true;
    if (privates) state.privates = this.slots(privates, snapshot);
    if (size !== undefined) state.size = size;
    if (data instanceof Uint8Array) state.bytes = data;
    else if (data !== undefined) state.data = this.value(data);
    if (closed) state.lock = 'closed';
    return state;
  }

  memberName(object: unknown, key: string): string {
    const entry = this.log.entries.get(object);
    const owner = (entry && nameOf(entry)) ?? '';
    return owner && key && key[0] !== '[' ? `${owner}.${key}` : owner + key;
  }

  private codeOf({ module, index, closure }: Identity): Code {
    const scopes: number[] = [];
    for (let token: Token | undefined = closure; token; token = token.parent) {
      if (!isInside(token, this.log.tape)) scopes.push(scopeEntry(this.log, token).id);
    }
    return { module: this.modules.indexOf(module), index, scopes };
  }

  private scopeOf(entry: Entry): Thing {
    const thing = this.state<Thing>(entry.first, undefined, { kind: 'scope' });
    if (entry.object === GLOBALS) return thing;
    const token = entry.object as Token;
    let top = token;
    while (top.parent) top = top.parent;
    const module = moduleOf(top as ModuleToken);
    this.variablesRead.set(module, [...(this.variablesRead.get(module) ?? []), ...(entry.now.props?.keys ?? [])]);
    thing.code = { module: this.modules.indexOf(module), index: token.index ?? 0 };
    return thing;
  }

  private shell(entry: Entry, withStack: boolean): Thing {
    const { object, kind, proto } = entry;
    const thing: Thing = labelsOf(entry, withStack);
    if (entry.inside) thing.inside = true;
    if (entry.handle) thing.handle = true;
    const usual = kind === 'array' ? Array.prototype : kind === 'function' ? Function.prototype : Object.prototype;
    const known = !entry.identity && kind !== 'symbol' && kind !== 'opaque' && kind !== 'promise';
    if (known && proto !== usual) thing.proto = this.value(proto);
    const identity = kind === 'function' ? (entry.identity ?? this.log.tape.identify(object)) : undefined;
    if (identity && !entry.inside) thing.code = this.codeOf(identity);
    const obstructed = kind === 'function' && !entry.identity && !entry.inside ? obstructedAt(object) : undefined;
    if (obstructed) thing.unobserved = { module: this.modules.indexOf(obstructed.module), index: obstructed.index };
    return thing;
  }

  /** Most things are plain data. They need no label, since what holds them names them. */
  private plain(entry: Entry, shadow: Shadow, snapshot?: Snapshot): Thing | undefined {
    const { kind, proto, inside, from, key } = entry;
    const { props } = shadow;
    if (proto !== (kind === 'array' ? Array.prototype : Object.prototype) || (kind !== 'object' && kind !== 'array'))
      return undefined;
    if (inside && !snapshot) return { kind, inside };
    if (shadow.closed || entry.handle || (snapshot && !props?.whole)) return undefined;
    if (inside && props) return { kind, inside, of: entry.id, props: this.slots(props, snapshot), whole: true };
    const isNamed = !from || from.kind === 'scope' || entry.changed || key === 'prototype';
    if (isNamed || snapshot || entry.extras || (kind === 'object' && Object.hasOwn(entry.object, 'constructor')))
      return undefined;
    // A list of headers is told by its name, when secrets are looked for.
    const name = kind === 'array' ? nameOf(entry) : undefined;
    const thing: Thing = props ? { kind, props: this.slots(props, undefined) } : { kind };
    if (props?.whole) thing.whole = true;
    if (name !== undefined) thing.name = name;
    return thing;
  }

  private thingOf(entry: Entry, result: unknown): Thing {
    const { object, kind } = entry;
    if (kind === 'scope') return this.scopeOf(entry);
    if (kind === 'builtin')
      return this.state<Thing>(entry.first, undefined, { kind, name: builtins.get(object)?.name });
    const thing = this.shell(entry, !entry.inside || object === result);
    if (entry.inside) return thing;
    const { keys, getters, entries } = entry.extras ?? {};
    if (keys && !entry.first.props?.whole) thing.keys = keys;
    if (getters) thing.getters = this.value(getters);
    if (entries) thing.entries = this.value(entries);
    if (thing.code && !entry.identity && this.log.tape.identify(object)?.unit.kind === 'class')
      completeAssigned(this.log, entry);
    const owner = isObject(object) && kind === 'object' && !types.isProxy(object) ? constructorOf(object) : undefined;
    const unit = owner && this.log.tape.identify(owner)?.unit;
    if (unit?.kind === 'class') {
      track(this.log, owner);
      thing.kind = 'prototype';
      thing.owner = this.log.entries.get(owner)?.id;
      if (thing.handle) delete thing.handle;
      completeAssigned(this.log, entry);
    } else if (unit || entry.key === 'prototype') completePrototype(this.log, entry);
    else if (kind === 'object' && !entry.handle && privateFieldsOf(object).length > 0) completeKeys(entry);
    return this.state(entry.first, undefined, thing);
  }

  /** Encodes every entry, and whatever encoding those brings up. */
  finish(result: unknown): Thing[] {
    const { log, table, unfilled } = this;
    for (let id = 0; id < log.table.length || unfilled.length > 0; ) {
      const next = unfilled.pop();
      if (next) {
        const [at, entry, shadow, snapshot] = next;
        const plain = this.plain(entry, shadow, snapshot);
        if (plain) {
          table[at] = plain;
          continue;
        }
        const shell = this.shell(entry, entry.object === result);
        if (entry.inside && shell.proto !== undefined) shell.proto = this.value(entry.proto, snapshot);
        shell.of = entry.id;
        table[at] = this.state(shadow, snapshot, shell);
        continue;
      }
      const entry = log.table[id++];
      if (entry !== RESERVED) table[entry.id] = this.plain(entry, entry.first) ?? this.thingOf(entry, result);
    }
    return table;
  }
}
