// Before a built-in runs: sees what it will read, and arranges to see what it will change.
import { types } from 'node:util';
import { type Builtin, builtins, isObject } from '../../recording/builtins.js';
import { type Behaviour, behaviourOf, LIVE } from './builtin-table.js';
import type { Call } from './calls.js';
import type { Leaving } from './outside.js';
import { watchDeferred } from './promises.js';

import { isNativePromise, itemOf } from './state/contents.js';
import type { Entry } from './state/entry.js';
import { Cut, type Deferred, type Log, SLOT_BYTES } from './state/log.js';
import { lookup, Trapped } from './state/lookup.js';
import { isOutsideFunction, makeReadable, readDeep } from './state/readable.js';
import { MISSING } from './state/slots.js';
import { open, see, seeAll, seeItem, seeProperty, seeSize, wrote, wroteProperty } from './state/sync.js';

/** Gives true where the call must count as outside, false where it is ready, and undefined to go on as usual. */
type Special = (log: Log, call: Call, plan: Leaving) => boolean | undefined;

/** Above this length, an array that is pushed to is followed element by element. */
const SMALL_ARRAY = 64;

const isForeignProxy = (entry: Entry | undefined): boolean => entry?.kind === 'opaque' && !entry.inside;
const keyOf = (key: unknown): PropertyKey | undefined =>
  isObject(key) ? undefined : typeof key === 'symbol' ? key : String(key);

function changing(log: Log, call: Call, entry: Entry | undefined): void {
  if (!entry) return;
  seeAll(log, entry);
  open(log, entry);
  // A callback's outside call may close it meanwhile.
  call.afterwards(log, () => open(log, entry));
}

function ownKey(log: Log, object: unknown, given: unknown): boolean | undefined {
  const entry = log.entries.get(object);
  const key = keyOf(given);
  if (!entry || isForeignProxy(entry)) return entry ? true : undefined;
  if (key === undefined || entry.kind === 'bytes' || entry.kind === 'boxed') seeAll(log, entry);
  else if (entry.kind !== 'opaque') seeProperty(log, entry, key);
  return undefined;
}

function leavesOwnCode(log: Log, object: unknown, key: PropertyKey): boolean {
  const found = isObject(object) ? lookup(log, object, key) : undefined;
  return found instanceof Trapped ? found.outside : isOutsideFunction(log, found?.get);
}

function reaction(handlers: (args: unknown[]) => unknown[], catches: boolean, queued = false): Special {
  return (_, call, { watcher, self, args }) => {
    if (!queued && !isNativePromise(self)) {
      if (types.isPromise(self)) throw new Cut('it made an instance of a subclass of Promise');
      return false;
    }
    const given = args.map((arg, i) => call.relays?.[i] ?? arg);
    call.reaction ??= { watchers: [], promise: queued ? undefined : self, handlers: handlers(given), catches };
    call.reaction.watchers.push(watcher);
    return false;
  };
}

const newDeferred = (resolvers: unknown[]): Deferred => ({ resolvers, resolved: false, escaped: false });

const TABLE: Record<string, Special> = {
  outside: () => true,
  date: (_, __, { op, args }) => (op !== 'new' || args.length === 0 ? true : undefined),
  'format-date': (_, call, { args }) => (call.op === 'call' && args[0] === undefined ? true : undefined),
  console(_, __, plan) {
    plan.muted = plan.deaf = true;
    return true;
  },
  bind(log, call, { self, args }) {
    if (isForeignProxy(log.entries.get(self))) return true;
    log.spend(SLOT_BYTES);
    log.bound ??= new Map();
    call.afterwards(log, (fn) => fn && log.bound?.set(fn, { fn: self, self: args[0], args: args.slice(1) }));
    return false;
  },
  proxy(log, call, { op, args }) {
    call.afterwards(log, (made) => {
      log.spend(SLOT_BYTES);
      log.proxies ??= new Map();
      if (made) log.proxies.set(op === 'new' ? made : (made as { proxy: object }).proxy, args[0] as object);
    });
    return undefined;
  },
  executor(log, call, { watcher }) {
    const deferred = newDeferred([]);
    call.deferreds ??= new Map();
    call.deferreds.set(watcher, deferred);
    call.afterwards(log, (promise) => {
      if (isNativePromise(promise)) deferred.promise = promise;
      watchDeferred(log, deferred);
    });
    return undefined;
  },
  resolvers(log, call) {
    call.afterwards(log, (made) => {
      if (!made) return;
      const { promise, resolve, reject } = made as PromiseWithResolvers<unknown>;
      log.addResolvers({ ...newDeferred([resolve, reject]), promise });
    });
    return false;
  },
  // biome-ignore lint/suspicious/noThenProperty: the name of a special case, not a thenable
  then: reaction((args) => args, true),
  catch: reaction(([handler]) => [undefined, handler], true),
  finally: reaction(([handler]) => [handler, handler], false),
  microtask: reaction((args) => args, false, true),
  item(log, _, { self, args }) {
    seeItem(log, self, args[0]);
    return false;
  },
  'put-item'(log, call, plan) {
    const [key] = plan.args;
    const entry = seeItem(log, plan.self, key);
    if (!entry) return undefined;
    if (!entry.now.items?.whole) seeSize(log, entry);
    call.afterwards(log, () => wrote(log, entry, 'items', key, itemOf(entry.object, entry.kind, key)));
    return undefined;
  },
  size(log, _, { self }) {
    const entry = log.entries.get(self);
    if (entry) seeSize(log, entry);
    return false;
  },
  push(log, call, { self, args }) {
    const entry = log.entries.get(self);
    if (!entry || entry.open || isForeignProxy(entry)) return isForeignProxy(entry);
    const length = entry.kind === 'array' ? (self as unknown[]).length : 0;
    if (length < SMALL_ARRAY) changing(log, call, entry);
    else {
      const keys = args.map((_, i) => String(length + i));
      seeProperty(log, entry, 'length');
      for (const key of keys) see(log, entry, 'props', key, MISSING);
      call.afterwards(log, () => {
        for (const key of [...keys, 'length']) wroteProperty(log, entry, key);
      });
    }
    return false;
  },
  sort: (log, _, { self, args }) => (args[0] === undefined && !makeReadable(log, self, 'text') ? true : undefined),
  flat(log, _, { self }) {
    const lists = new Set([self]);
    for (const list of lists) {
      if (!makeReadable(log, list, 'own')) return true;
      if (!Array.isArray(list) || types.isProxy(list)) continue;
      for (const inner of Object.values(Object.getOwnPropertyDescriptors(list))) {
        if (isObject(inner.value) && !types.isProxy(inner.value) && Array.isArray(inner.value)) lists.add(inner.value);
      }
    }
    return false;
  },
  identity: (log, _, { self, args }) => [self, ...args].some((each) => isForeignProxy(log.entries.get(each))),
  tag(log, _, { self }) {
    const entry = log.entries.get(self);
    if (entry && ['error', 'date', 'regexp', 'boxed', 'bytes'].includes(entry.kind)) seeAll(log, entry);
    return leavesOwnCode(log, self, Symbol.toStringTag);
  },
  'own-key': (log, _, { self, args }) => ownKey(log, self, args[0]),
  key: (log, _, { args }) => ownKey(log, args[0], args[1]),
  lookup(log, _, { args }) {
    const key = keyOf(args[1]);
    return key === undefined || leavesOwnCode(log, args[0], key);
  },
  assign: (log, _, { args }) => (log.entries.get(args[0])?.handle ? true : undefined),
  live(log, call, { self, args }) {
    const visited: Entry[] = [];
    const values = [self, ...args].filter(
      (value) => typeof value === 'object' && value !== null && !builtins.has(value),
    );
    if (!values.every((value) => readDeep(log, value as object, visited))) return true;
    for (const entry of visited) changing(log, call, entry);
    return undefined;
  },
};

const SPECIALS = new Map(Object.entries(TABLE));

function prepare(log: Log, call: Call, plan: Leaving, behaviour: Behaviour): boolean {
  const { self, args } = plan;
  const { special, changes, calls } = behaviour;
  // A function that needs a relay has none where the built-in was reached through `call` or `apply`.
  if (calls) for (const i of calls) if (isOutsideFunction(log, args[i]) && !call.relays?.[i]) return true;
  const decided = special === undefined ? undefined : SPECIALS.get(special)?.(log, call, plan);
  if (decided !== undefined) return decided;
  if (plan.op !== 'new' && !makeReadable(log, self, behaviour.self)) return true;
  for (let i = 0; i < args.length; i++) {
    if (!makeReadable(log, args[i], behaviour.args[Math.min(i, behaviour.args.length - 1)])) return true;
  }
  if (changes === 'self') changing(log, call, log.entries.get(self));
  else if (changes) for (const i of changes) changing(log, call, log.entries.get(args[i]));
  if (behaviour.readsResults) call.readsResults = true;
  return false;
}

/** Gives whether a call of a built-in counts as outside. */
export function prepareBuiltin(log: Log, call: Call, plan: Leaving, builtin: Builtin): boolean {
  const receiver = log.entries.get(plan.self);
  const isForeign = receiver && !receiver.inside && receiver.kind !== 'promise' && receiver.kind !== 'function';
  const behaviour = behaviourOf(builtin);
  return (isForeign && behaviour.stateful) || prepare(log, call, plan, behaviour);
}

/** The same for a function that a live package made. It cannot be named, so it cannot count as outside. */
export function prepareLive(log: Log, call: Call, plan: Leaving): boolean {
  if (prepare(log, call, plan, LIVE)) throw new Cut('it gave a live object to a function that a live package made');
  return false;
}
