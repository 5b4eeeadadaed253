// Learns how promises settle without marking a rejection as handled, and without deriving one that the app sees.
import { promiseHooks } from 'node:v8';
import { stateOf } from '../../instrument/promise-state.js';
import { nativeThen, soon } from './clock.js';

export interface Listener {
  /** It is being resolved, perhaps with another promise: the moment that orders its reactions. */
  resolving?(): void;
  /** Called before any reaction of the app's that was added since the watch began. */
  settled(rejected: boolean, value: unknown): void;
  /** It settled with a value that cannot be read. */
  lost(): void;
}

interface Watch {
  listeners: Listener[];
  /** The app handles it, so we may too. */
  consumed: boolean;
}

const watches = new Map<unknown, Watch>();
let claims: ((promise: Promise<unknown>) => void)[] = [];
let stopHook: (() => void) | undefined;

/** The hook slows every promise a little, so it is on only while something is watched. */
function updateHook(): void {
  const needed = watches.size > 0 || claims.length > 0;
  if (needed === (stopHook !== undefined)) return;
  stopHook?.();
  stopHook = needed ? (promiseHooks.onSettled(onResolving) as () => void) : undefined;
}

function onResolving(promise: Promise<unknown>): void {
  if (claims.length > 0) {
    const claimed = claims;
    claims = [];
    for (const claim of claimed) claim(promise);
    updateHook();
  }
  const watched = watches.get(promise);
  if (!watched) return;
  for (const listener of watched.listeners) listener.resolving?.();
  if (!watched.consumed) soon(() => check(promise, watched));
}

function end(promise: Promise<unknown>, watched: Watch, tell: (listener: Listener) => void): void {
  if (watches.get(promise) !== watched) return;
  watches.delete(promise);
  for (const listener of watched.listeners) tell(listener);
  updateHook();
}

function check(promise: Promise<unknown>, watched: Watch): void {
  if (watched.consumed || watches.get(promise) !== watched) return;
  const found = stateOf(promise);
  if (found.state === 'pending') return;
  const rejected = found.state === 'rejected';
  end(promise, watched, (listener) => (found.known ? listener.settled(rejected, found.value) : listener.lost()));
}

/** Gives a function that ends the watch. */
export function watch(promise: Promise<unknown>, listener: Listener): () => void {
  const watched = watches.get(promise) ?? { listeners: [], consumed: false };
  if (watched.listeners.push(listener) === 1) {
    watches.set(promise, watched);
    updateHook();
    soon(() => check(promise, watched));
  }
  return () => {
    if (watches.get(promise) !== watched) return;
    watched.listeners = watched.listeners.filter((each) => each !== listener);
    if (watched.listeners.length === 0) end(promise, watched, () => {});
  };
}

/** The app is about to handle this promise. */
export function consume(promise: unknown): void {
  const watched = watches.get(promise);
  if (!watched || watched.consumed) return;
  watched.consumed = true;
  const settle = (rejected: boolean) => (value: unknown) =>
    end(promise as Promise<unknown>, watched, (listener) => listener.settled(rejected, value));
  Reflect.apply(nativeThen, promise, [settle(false), settle(true)]);
}

/** The engine is about to resolve a promise that code cannot name, such as an async function's own. */
export function claimNext(claim: (promise: Promise<unknown>) => void): void {
  claims.push(claim);
  updateHook();
}

/** Nothing was resolved after all. */
export function dropClaims(): void {
  claims = [];
  updateHook();
}
