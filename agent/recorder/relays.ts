// A built-in calls its callback unseen. Where that is not plain own code, the built-in gets a relay instead,
// which the app never sees.
import { types } from 'node:util';
import { builtins } from '../../recording/builtins.js';
import { behaviourOf } from './builtin-table.js';
import { type Call, invoke, isTooDeep } from './calls.js';
import { nativeThen } from './clock.js';
import { cursor } from './cursor.js';
import type { Frame, Watcher } from './frame.js';
import { isNativePromise, NativePromise } from './state/contents.js';
import type { Log } from './state/log.js';
import { makeReadable } from './state/readable.js';
import { adopt, awaitable } from './thenables.js';

const REACTIONS = new Set<unknown>(['then', 'catch', 'finally', 'microtask']);

function needsRelay(log: Log, watcher: Watcher, fn: unknown): boolean {
  const { tape } = log;
  const entry = log.entries.get(fn);
  if (!entry || entry.inside) return builtins.has(fn) || log.bound?.has(fn) === true || log.deferreds?.has(fn) === true;
  return fn === tape.callback || isTooDeep(log, watcher, fn) || !tape.identify(fn as object);
}

function relayOf(frame: Frame, call: Call, fn: unknown, special: string | undefined): unknown {
  const site: Call['site'] = [`the callback of ${call.site[0]}`, call.site[1]];
  return function relay(this: unknown, ...args: unknown[]): unknown {
    if (REACTIONS.has(special)) {
      const turn = frame.narrowedTo(frame.watchers);
      turn.awake = false;
      turn.wake();
      try {
        const value = invoke(turn, fn, this, args, site);
        if (special === 'finally') return awaitable(turn, value);
        if (special !== 'microtask') adopt(turn, value);
        return value;
      } finally {
        turn.suspend();
      }
    }
    const { now } = cursor;
    if (!now) return Reflect.apply(fn as () => unknown, this, args);
    if (call.deferreds) now.takeResolvers(call.deferreds, args);
    return invoke(now, fn, this, args, site);
  };
}

/** `Promise.all` and its kin resolve each element in turn. Doing so first lets us watch each thenable. */
function resolveElements(frame: Frame, list: unknown, catches: boolean): unknown {
  if (types.isProxy(list) || !Array.isArray(list) || Object.getPrototypeOf(list) !== Array.prototype) return list;
  const descriptors: PropertyDescriptorMap = Object.getOwnPropertyDescriptors<object>(list);
  if (Symbol.iterator in descriptors || Object.values(descriptors).some((each) => each.get)) return list;
  frame.each((log) => makeReadable(log, list, 'own'));
  const promises = list.map((element) => awaitable(frame, element));
  for (const { tape } of catches ? frame.watchers : []) {
    for (const promise of tape.target.caught ? promises.filter(isNativePromise) : []) {
      Reflect.apply(nativeThen, promise, [undefined, (error: unknown) => tape.caught(error)]);
    }
  }
  return promises;
}

/** Gives what a built-in should get in place of the argument that was just added to the call. */
export function argumentFor(frame: Frame, call: Call, value: object): unknown {
  const shift = call.fn === Function.prototype.call ? 1 : 0;
  const builtin = builtins.get(shift ? call.self : call.fn);
  if (!builtin) return value;
  const { calls, special } = behaviourOf(builtin);
  const position = call.args.length - 1 - shift;
  const self = shift ? call.args[0] : call.self;
  if (special === 'adopt') return position === 0 && self === NativePromise ? awaitable(frame, value, false) : value;
  if (special === 'combine')
    return position === 0 && self === NativePromise
      ? resolveElements(frame, value, builtin.key === 'allSettled' || builtin.key === 'any')
      : value;
  if (typeof value !== 'function' || !calls?.includes(position)) return value;
  // A live package may keep the function, or hand it back.
  if (builtin.live) return value;
  const only = frame.only?.log;
  // The usual case: a closure of the recorded code's.
  if (only && !only.bound && !only.deferreds && !only.entries.has(value) && !builtins.has(value)) return value;
  let needed = false;
  frame.each((log, watcher) => {
    const receiver = log.entries.get(self);
    const impersonated = receiver && !receiver.inside && (receiver.kind === 'opaque' || receiver.handle);
    needed ||= !impersonated && needsRelay(log, watcher, value);
  });
  if (!needed) return value;
  call.relays ??= [];
  call.relays[position] = relayOf(frame, call, value, special);
  return call.relays[position];
}
