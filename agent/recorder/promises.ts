// What a recording logs about promises.
import { isObject } from '../../recording/builtins.js';
import { currentDrain, nativeThen, soon } from './clock.js';
import { expectNext } from './cursor.js';
import type { Watcher } from './frame.js';
import { identify } from './modules.js';
import { consume, TURNS, watch } from './promise-watch.js';
import { admit } from './state/admit.js';

import type { Entry } from './state/entry.js';
import { Cut, type Deferred, type Log, type RawEvent } from './state/log.js';
import { give } from './state/picture.js';
import { UNREAD } from './state/slots.js';

type RawSettle = Extract<RawEvent, { type: 'settle' }>;

/** The step for an event that is about to be logged, where it comes in the same drain as what went before. */
export function stepOf(log: Log): number | undefined {
  const before = log.drain;
  log.drain = currentDrain();
  return log.calls.length === 0 && before === log.drain ? log.steps : undefined;
}

/** Calls back with how a promise settles, unless the recording has ended by then. */
export function observe(
  log: Log,
  promise: Promise<unknown>,
  settled: (rejected: boolean, value: unknown) => void,
): void {
  const { tape } = log;
  const listener = {
    turn: TURNS.own,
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
}

/** Logs, at the moment when the outside settles a promise, an event whose value is filled in just after. */
export function watchSettling(log: Log, promise: Promise<unknown>, { entry, through, ignore }: Settling): void {
  const { tape } = log;
  let event: RawSettle | undefined;
  const draft = (step: number | undefined, early: true | undefined): RawSettle => ({
    type: 'settle',
    promise: entry.id,
    at: tape.elapsed(),
    step,
    early,
    through: undefined,
    rejected: undefined,
    value: UNREAD,
  });
  const listener = {
    turn: entry.object === promise ? TURNS.other : TURNS.answer,
    settling: () =>
      tape.attempt(() => {
        if (ignore?.()) return;
        event = draft(stepOf(log), undefined);
        log.pushBoundary(event);
      }),
    settled: (rejected: boolean, value: unknown) =>
      tape.attempt(() => {
        if (!event && ignore?.()) return;
        const settled = event ?? draft(undefined, true);
        if (!event) log.push(settled);
        settled.value = value;
        settled.through = through?.(rejected)?.id;
        if (rejected) settled.rejected = true;
        log.spend(typeof value === 'string' ? value.length : 0);
        admit(log, value, log.budget.result, entry.from, entry.key);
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
    through(rejected) {
      deferred.settled = true;
      return log.entries.get(resolvers[rejected ? 1 : 0]) ?? log.entries.get(resolvers[0]);
    },
    ignore: () => deferred.resolved,
  });
}

/** The outside holds a promise of the recorded code's, so how that settles is part of the code's behaviour. */
export function watchOutcome(log: Log, entry: Entry): void {
  observe(log, entry.object as Promise<unknown>, (rejected, value) => {
    const snapshot = give(log, [value]);
    log.push({ type: 'outcome', promise: entry.id, rejected: rejected || undefined, value, snapshot });
  });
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
