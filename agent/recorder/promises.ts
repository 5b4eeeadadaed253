// What a recording logs about promises.
import { builtins, isObject } from '../../recording/builtins.js';
import { isCurrentDrain, nativeThen, soon } from './clock.js';
import { expectNext } from './cursor.js';
import type { Frame, Watcher } from './frame.js';
import { identify } from './modules.js';
import { claimNext, consume, watch } from './promise-watch.js';
import { admit, BUDGET } from './state/admit.js';
import { isNativePromise } from './state/contents.js';
import type { Entry } from './state/entry.js';
import { Cut, type Deferred, type Log, type RawEvent } from './state/log.js';
import { lookup, Trapped } from './state/lookup.js';
import { give } from './state/picture.js';
import { isOutsideFunction } from './state/readable.js';

type RawSettle = Extract<RawEvent, { type: 'settle' }>;

export function stepOf(log: Log): number | undefined {
  return log.calls.length === 0 && isCurrentDrain(log.drain) ? log.steps : undefined;
}

/** Calls back with how a promise settles, unless the recording has ended by then. */
export function observe(
  log: Log,
  promise: Promise<unknown>,
  settled: (rejected: boolean, value: unknown) => void,
): void {
  const { tape } = log;
  const listener = {
    settled: (rejected: boolean, value: unknown) => tape.attempt(() => settled(rejected, value)),
    lost: () => tape.fail(new Cut(UNREADABLE)),
  };
  tape.onStop(watch(promise, listener));
}

const UNREADABLE = 'a promise that nothing had awaited yet settled with a Proxy or a symbol';

interface Settling {
  entry: Entry;
  through?(rejected: boolean): Entry | undefined;
  /** Whether this resolution is none of the outside's doing. */
  ignore?(): boolean;
  /** It settled without a resolution that counted. Gives true to log nothing. */
  atOnce?(rejected: boolean): boolean;
}

/** Logs, at the moment when the outside settles a promise, an event whose value is filled in just after. */
function watchSettling(log: Log, promise: Promise<unknown>, { entry, through, ignore, atOnce }: Settling): void {
  const { tape } = log;
  let event: RawSettle | undefined;
  const draft = (): RawSettle => ({ type: 'settle', promise: entry.id, at: tape.elapsed() });
  const listener = {
    resolving: () =>
      tape.attempt(() => {
        if (ignore?.()) return;
        event = { ...draft(), step: stepOf(log) };
        log.pushBoundary(event);
      }),
    settled: (rejected: boolean, value: unknown) =>
      tape.attempt(() => {
        if (!event && atOnce?.(rejected)) return;
        const settled = event ?? { ...draft(), early: true };
        if (!event) log.push(settled);
        settled.value = value;
        settled.through = through?.(rejected)?.id;
        if (rejected) settled.rejected = true;
        log.spend(typeof value === 'string' ? value.length : 0);
        admit(log, value, BUDGET.result, entry.from, entry.key);
        // Other code may run before the recorded code sees the value.
        log.stretch++;
      }),
    lost: () => tape.fail(new Cut(UNREADABLE)),
  };
  tape.onStop(watch(promise, listener));
}

export function watchForeign(log: Log, entry: Entry): void {
  watchSettling(log, entry.object as Promise<unknown>, { entry });
}

/** Once the outside holds a resolver of the recorded code's own promise, it may settle that. */
export function watchDeferred(log: Log, deferred: Deferred): void {
  const { promise, resolvers } = deferred;
  if (!promise || !deferred.escaped || deferred.watched || deferred.resolved) return;
  deferred.watched = true;
  watchSettling(log, promise, {
    entry: log.add({}, 'promise', true),
    through: (rejected) => log.entries.get(resolvers[rejected ? 1 : 0]) ?? log.entries.get(resolvers[0]),
    ignore: () => deferred.resolved,
    atOnce: () => deferred.resolved,
  });
}

/** The outside holds a promise of the recorded code's, so how that settles is part of the code's behaviour. */
export function watchOutcome(log: Log, entry: Entry): void {
  observe(log, entry.object as Promise<unknown>, (rejected, value) => {
    const snapshot = give(log, [value]);
    log.push({ type: 'outcome', promise: entry.id, rejected: rejected || undefined, value, snapshot });
  });
}

/** The engine will call an outside `then` in a job of its own. We watch the promise that it resolves. */
function adoptOutside(log: Log, watcher: Watcher, thenable: object, handled: boolean): void {
  const known = log.entries.get(thenable);
  const entry = log.add({}, 'promise', false, known?.from, known?.key);
  const snapshot = give(log, [thenable]);
  const place = { frame: watcher.record, line: 0, at: log.tape.elapsed() };
  const event: RawEvent = {
    type: 'call',
    op: 'await',
    target: thenable,
    self: entry.object,
    args: [],
    name: '',
    snapshot,
    ...place,
  };
  log.push(event);
  claimNext((promise) => {
    let resolutions = 0;
    // A Proxy may turn out to have no `then`, and so be the value itself.
    const atOnce = (rejected: boolean): boolean => {
      if (!rejected) event.self = undefined;
      return !rejected;
    };
    log.tape.attempt(() => watchSettling(log, promise, { entry, ignore: () => resolutions++ === 0, atOnce }));
    if (handled) consume(promise);
  });
}

/**
 * The engine is about to resolve a promise with this value: the next promise that it resolves.
 * `handled` says that the app handles that promise. Gives whether the value may be a thenable.
 */
export function adopt(frame: Frame, value: unknown, handled = false): boolean {
  if (!isObject(value)) return false;
  if (isNativePromise(value)) {
    consume(value);
    return true;
  }
  let thenable = false;
  let own: unknown;
  const deferreds = new Map<Watcher, Deferred>();
  frame.each((log, watcher) => {
    const found = lookup(log, value, 'then');
    const then: unknown = found instanceof Trapped ? undefined : (found?.get ?? found?.value);
    thenable ||= found instanceof Trapped || typeof then === 'function';
    const foreignPromise = builtins.has(then) && log.entries.get(value)?.inside === false;
    if (found instanceof Trapped ? found.outside : foreignPromise || isOutsideFunction(log, then)) {
      adoptOutside(log, watcher, value, handled);
    } else if (typeof then === 'function') {
      own = then;
      deferreds.set(watcher, { resolvers: [], resolved: false, escaped: false });
    }
  });
  const identity = own ? identify(own) : undefined;
  if (identity) {
    soon(() => expectNext({ identity, watchers: [...deferreds.keys()], deferreds }));
    claimNext((promise) => {
      for (const deferred of deferreds.values()) deferred.promise = promise;
    });
  }
  return thenable;
}

/**
 * Inside code is about to add reactions to a promise, or with none, to queue a microtask. Ours goes in just
 * before, and says that the function which runs next is inside.
 */
export function expectReaction(watchers: Watcher[], promise: unknown, handlers: unknown[], catches: boolean): void {
  for (const { tape } of watchers) tape.waiting++;
  const before = (handler: unknown, rejected: boolean) => (value: unknown) => {
    const open = watchers.filter(({ tape }) => tape.open);
    for (const { tape } of open) {
      tape.waiting--;
      if (typeof handler !== 'function') tape.rest();
      else if (rejected && catches) tape.caught(value);
    }
    const identity = open.length > 0 && isObject(handler) ? identify(handler) : undefined;
    if (identity && !identity.unit.generator && identity.unit.kind !== 'class')
      expectNext({ identity, watchers: open });
  };
  if (promise === undefined) soon(before(handlers[0], false) as () => void);
  else {
    consume(promise);
    Reflect.apply(nativeThen, promise, [before(handlers[0], false), before(handlers[1], true)]);
  }
}
