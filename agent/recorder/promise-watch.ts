// Learns how promises settle without marking a rejection as handled, and without deriving one that the app sees.
import { promiseHooks } from 'node:v8';
import { stateOf } from '../../instrument/promise-state.js';
import { nativeThen, soon } from './clock.js';
import { Itself } from './hidden-field.js';

/**
 * Whoever hears of a value first decides whose it is. The outside's answer to a thenable is the outside's. Else what
 * recorded code resolves with is its own, even if the outside hands that very promise back.
 */
export const TURNS = { answer: 0, own: 1, other: 2 };

export interface Listener {
  turn: number;
  /** It is settling: the moment that orders its reactions. Its value cannot be read yet. */
  settling?(): void;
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

/** Keeps a watch on the promise itself. */
class Watched extends Itself {
  #watch: Watch | undefined;

  static get(promise: unknown): Watch | undefined {
    return typeof promise === 'object' && promise !== null && #watch in promise ? promise.#watch : undefined;
  }

  static set(promise: object, watched: Watch | undefined): void {
    (#watch in promise ? promise : new Watched(promise)).#watch = watched;
    watching += watched ? 1 : -1;
  }
}

let watching = 0;

let stopHook: (() => void) | undefined;

/** The hook slows every promise a little, so it is on only while something is watched. */
function updateHook(): void {
  const needed = watching > 0;
  if (needed === (stopHook !== undefined)) return;
  stopHook?.();
  stopHook = needed ? (promiseHooks.onSettled(onSettling) as () => void) : undefined;
}

function onSettling(promise: Promise<unknown>): void {
  const watched = Watched.get(promise);
  if (!watched) return;
  for (const listener of watched.listeners) listener.settling?.();
  if (!watched.consumed) soon(() => check(promise, watched));
}

function end(promise: Promise<unknown>, watched: Watch, tell: (listener: Listener) => void): void {
  if (Watched.get(promise) !== watched) return;
  Watched.set(promise, undefined);
  for (const listener of watched.listeners) tell(listener);
  updateHook();
}

function check(promise: Promise<unknown>, watched: Watch): void {
  if (watched.consumed || Watched.get(promise) !== watched) return;
  const found = stateOf(promise);
  if (found.state === 'pending') return;
  const rejected = found.state === 'rejected';
  end(promise, watched, (listener) => (found.known ? listener.settled(rejected, found.value) : listener.lost()));
}

/** Gives a function that ends the watch. */
export function watch(promise: Promise<unknown>, listener: Listener): () => void {
  const watched = Watched.get(promise) ?? { listeners: [], consumed: false };
  const { listeners } = watched;
  let position = listeners.length;
  while (position > 0 && listeners[position - 1].turn > listener.turn) position--;
  listeners.splice(position, 0, listener);
  if (listeners.length === 1) {
    Watched.set(promise, watched);
    updateHook();
    soon(() => check(promise, watched));
  }
  return () => {
    if (Watched.get(promise) !== watched) return;
    watched.listeners = watched.listeners.filter((each) => each !== listener);
    if (watched.listeners.length === 0) end(promise, watched, () => {});
  };
}

/** The app is about to handle this promise. */
export function consume(promise: unknown): void {
  const watched = Watched.get(promise);
  if (!watched || watched.consumed) return;
  watched.consumed = true;
  const settle = (rejected: boolean) => (value: unknown) =>
    end(promise as Promise<unknown>, watched, (listener) => listener.settled(rejected, value));
  Reflect.apply(nativeThen, promise, [settle(false), settle(true)]);
}
