// Own functions that the outside holds, and may call at any time.
import { types } from 'node:util';
import { hold } from './cursor.js';
import { type Identity, identify, type Token } from './modules.js';
import { watchDeferred, watchOutcome } from './promises.js';
import { lineageOf } from './state/admit.js';
import type { Entry } from './state/entry.js';
import type { Handed, Log } from './state/log.js';
import type { Tape } from './tape.js';

/**
 * A closure of the recorded code carries its recording with it. Any other function cannot, so these say which
 * recordings wait for a call of a function that closes over a scope, or of a method on an object.
 */
export const awaited = new Map<unknown, Set<Tape>>();

export function awaitCalls(tape: Tape, key: object): void {
  const tapes = awaited.get(key) ?? new Set();
  if (tapes.has(tape)) return;
  if (awaited.size === 0) hold(1);
  awaited.set(key, tapes.add(tape));
  tape.onStop(() => {
    tapes.delete(tape);
    if (tapes.size > 0) return;
    awaited.delete(key);
    if (awaited.size === 0) hold(-1);
  });
}

export function isInside(token: Token, tape: Tape): boolean {
  return token.frame?.watcherOf(tape) !== undefined;
}

function register(log: Log, object: object, identity: Identity, more?: Partial<Handed>): void {
  const { tape } = log;
  const { closure } = identity;
  const depth = tape.depth + 1;
  const inside = isInside(closure, tape);
  if (!inside && (depth > tape.target.depth || !tape.owns(identity.module))) return;
  log.handed ??= new Map();
  const list = log.handed.get(closure) ?? [];
  if (list.some((handed) => handed.object === object)) return;
  list.push({ object, identity, after: log.giving ? log.events.length : -1, depth, ...more });
  log.handed.set(closure, list);
  if (object !== tape.callback) tape.escaped = true;
  if (!inside) awaitCalls(tape, closure);
}

function handFunction(log: Log, { object, inside }: Entry): void {
  let fn: unknown = object;
  let bound: Handed['bound'];
  for (let link = log.bound?.get(fn); link; link = log.bound?.get(fn)) {
    bound = { self: link.self, args: [...link.args, ...(bound?.args ?? [])] };
    fn = link.fn;
  }
  const deferred = log.deferreds?.get(fn);
  if (deferred) {
    deferred.escaped = true;
    if (bound) deferred.resolvers[deferred.resolvers.indexOf(fn)] = object;
    watchDeferred(log, deferred);
    return;
  }
  const identity = inside || log.giving ? identify(fn as object) : undefined;
  if (identity && identity.unit.kind !== 'class') register(log, object, identity, { bound });
}

/** Something of the recorded code's, or an own function, has come into the outside's reach. */
export function hand(log: Log, entry: Entry): void {
  const { object, kind } = entry;
  if (log.tape.ending) return;
  if (kind === 'function') handFunction(log, entry);
  else if (kind === 'promise') watchOutcome(log, entry);
  else if (entry.proto === Object.prototype || entry.proto === Array.prototype) return;
  else if (types.isGeneratorObject(object)) {
    const made = log.generators?.get(object);
    const identity = made && identify(made.fn);
    if (identity) register(log, object, identity, { generator: { args: made.args, started: false } });
  } else if (kind !== 'opaque' && log.giving && ['own', 'mixed'].includes(lineageOf(entry.proto)))
    awaitCalls(log.tape, object);
}
