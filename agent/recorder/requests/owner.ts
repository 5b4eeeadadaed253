// Tells which request an own function is called for, when a framework calls it. No async context is used: it would
// show on the app's promises, and name the wrong request in a pool's callbacks.
import { types } from 'node:util';
import { promiseHooks } from 'node:v8';
import { nextTick } from '../clock.js';
import { cursor } from '../cursor.js';
import type { Watcher } from '../frame.js';
import { Itself } from '../hidden-field.js';
import type { OwnModule } from '../modules.js';
import { descriptorOf } from '../state/contents.js';
import type { Tape } from '../tape.js';

/** The recordings of one request, which is empty once they have ended. */
export type Request = Tape[];

class Owned extends Itself {
  #request: Request | undefined;

  static get(object: object): Request | undefined {
    return #request in object ? object.#request : undefined;
  }

  static set(object: object, request: Request): void {
    (#request in object ? object : new Owned(object)).#request = request;
  }
}

/** A function that has been called this often with no request among its arguments is no handler of that kind. */
const MOST_MISSES = 100;
const MOST_KEYS = 64;

/** How many recordings of requests are under way. */
export const requests = { open: 0 };

/** The request in whose first turn, event or promise's reaction the code is running. */
let context: Request | undefined;
let isInReaction = false;
let isLeaving = false;
let stopFollowing: (() => void) | undefined;
/** By prototype: the property in which a framework's own object keeps the request or the response. */
const carriers = new WeakMap<object, string>();
const misses = new WeakMap<OwnModule, Int32Array>();

function leaveContext(): void {
  context = undefined;
  isInReaction = isLeaving = false;
}

/** Nothing tells when the turn ends, but a tick that is queued now comes before any that the turn queues. */
function enterContext(request: Request): void {
  context = request.length > 0 ? request : undefined;
  if (context && !isLeaving) nextTick(leaveContext);
  isLeaving ||= context !== undefined;
}

/** Marks a request and its response. With no recordings, that only keeps them from being taken for another's. */
export function own(objects: object[], request: Request): void {
  for (const object of objects) Owned.set(object, request);
  enterContext(request);
}

/** The request's stream is about to emit an event, as when a body parser goes on at its end. */
export function enterEventOf(object: object): void {
  const request = isInReaction || cursor.now || cursor.call ? undefined : Owned.get(object);
  if (request) enterContext(request);
}

const servedBy = ({ tape }: Watcher): Request | undefined => tape.serving?.request;

function running(): Request | undefined {
  const leaving = cursor.call?.leavings.find(({ watcher }) => watcher.tape.serving);
  if (leaving) return leaving.deaf ? undefined : servedBy(leaving.watcher);
  // What the recorded code awaits leads back to its frame anyway.
  return cursor.now ? undefined : context;
}

/** The hooks slow every promise a little, so they are on only while requests are being recorded. */
export function followPromises(isWanted: boolean): void {
  if (isWanted === (stopFollowing !== undefined)) return;
  stopFollowing?.();
  isInReaction = false;
  stopFollowing = !isWanted
    ? undefined
    : (promiseHooks.createHook({
        init(promise) {
          const request = running();
          if (request) Owned.set(promise, request);
        },
        before(promise) {
          context = Owned.get(promise);
          isInReaction = true;
        },
        after: leaveContext,
      }) as () => void);
}

function heldBy(holder: object, key: string): Request | undefined {
  const held: unknown = descriptorOf(holder, key)?.value;
  return typeof held === 'object' && held !== null ? Owned.get(held) : undefined;
}

function carriedBy(value: unknown): Request | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const direct = Owned.get(value);
  if (direct || types.isProxy(value) || Array.isArray(value) || ArrayBuffer.isView(value)) return direct;
  const proto: object | null = Object.getPrototypeOf(value);
  if (proto === null || proto === Object.prototype) return undefined;
  const known = carriers.get(proto);
  if (known !== undefined) return heldBy(value, known);
  const key = Object.keys(value).find((each, i) => i < MOST_KEYS && heldBy(value, each));
  if (key !== undefined) carriers.set(proto, key);
  return key === undefined ? undefined : heldBy(value, key);
}

/** The request among a function's arguments, as itself or within one. */
function requestGiven(module: OwnModule, index: number, args: ArrayLike<unknown>): Request | undefined {
  let counts = misses.get(module);
  if (!counts) {
    counts = new Int32Array(module.manifest.units.length);
    misses.set(module, counts);
  }
  if (counts[index] >= MOST_MISSES) return undefined;
  for (let i = 0; i < args.length && i < 5; i++) {
    const request = carriedBy(args[i]);
    if (!request) continue;
    counts[index] = -1;
    return request;
  }
  if (counts[index] >= 0) counts[index]++;
  return undefined;
}

/** A function that is given no request, as a controller may be, belongs to the one in whose context it is called. */
export function requestFor(module: OwnModule, index: number, args: ArrayLike<unknown>): Request | undefined {
  return requestGiven(module, index, args) ?? (cursor.call ? undefined : context);
}
