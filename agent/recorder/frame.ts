import type { UnitEntry } from '../../instrument/rewrite/manifest.js';
import { Call, end } from './calls.js';
import { currentDrain } from './clock.js';
import { cursor, moveCursor } from './cursor.js';
import { Shaped } from './frame-shape.js';
import { logDrive } from './generators.js';
import type { Step } from './iteration.js';
import type { OwnModule } from './modules.js';
import type { OutsideCall } from './outside.js';
import type { Entry } from './state/entry.js';
import { Cut, type Deferred, type Log } from './state/log.js';
import { resume, settle } from './state/picture.js';
import type { Tape } from './tape.js';

/** One recording's part in a frame. A frame has several where recordings overlap. */
export interface Watcher {
  readonly tape: Tape;
  readonly depth: number;
  /** Its node in the call tree. */
  readonly record: number;
  /** It is the recorded call itself. */
  root?: true;
  /** The framework called it for a request. */
  handler?: true;
  /** The `callback` event that it has yet to answer. */
  callback?: number;
  /** Stands for its generator, where the outside drives that. */
  generator?: Entry;
}

/** A write whose target is known, and whose value is being computed. */
export interface Write {
  object: object | undefined;
  key: PropertyKey;
  isPrivate?: true;
}

/** Many frames never call or write, and a list's first `push` makes room for seventeen. */
const IDLE_STACK: (Call | Write)[] = [];

/** One run of an own function that is being recorded. It knows when that runs and when it waits. */
export abstract class Frame extends Shaped {
  /** Calls and writes that are under way. */
  stack = IDLE_STACK;
  /** The recording, where exactly one watches. */
  readonly only: Tape | undefined;
  /** It may be the recorded call, a callback or a reaction, so that how it ends must be logged. */
  mayMatter = false;
  /** The latest frame of a closure that is part of this function. */
  lastCallback: Frame | undefined = undefined;
  /** The last write through a view that its object refused. */
  refused: Write | undefined = undefined;
  awake = true;
  atYield = false;
  inAsyncStep = false;
  /** Recordings that impersonate this function. A call within it is still a call within them. */
  within: Tape[] | undefined = undefined;
  outerNow: Frame | undefined = undefined;
  outerCall: OutsideCall | undefined = undefined;

  constructor(
    readonly watchers: Watcher[],
    readonly module: OwnModule,
    readonly unit: UnitEntry | undefined,
  ) {
    super();
    this.only = watchers.length === 1 ? watchers[0].tape : undefined;
  }

  /** A frame for the same code, seen by fewer recordings. */
  abstract narrowedTo(watchers: Watcher[]): Frame;

  watcherOf(tape: Tape): Watcher | undefined {
    for (const watcher of this.watchers) if (watcher.tape === tape) return watcher;
    return undefined;
  }

  /** Does the recorder's work for each recording that still listens. A fault ends that recording, never the app. */
  each(work: (log: Log, watcher: Watcher) => unknown): void {
    this.some(work);
  }

  /** The same, and gives whether the work gave true for any. */
  some(work: (log: Log, watcher: Watcher) => unknown): boolean {
    let any = false;
    for (const watcher of this.watchers) {
      const { log } = watcher.tape;
      if (!log) continue;
      try {
        if (work(log, watcher) === true) any = true;
      } catch (error) {
        watcher.tape.fail(error);
      }
    }
    return any;
  }

  /** Becomes the running frame. */
  enter(): void {
    this.outerNow = cursor.now;
    this.outerCall = cursor.call;
    this.awake = true;
    moveCursor(this, undefined);
  }

  /** Goes on after an `await` or a `yield`. A generator that nothing else woke is being closed. */
  wake(how: Step = 'return', value?: unknown): void {
    if (this.awake) return;
    const { now } = cursor;
    const { atYield } = this;
    this.atYield = false;
    this.enter();
    for (const watcher of this.watchers) {
      const { tape } = watcher;
      const { log } = tape;
      if (!log) continue;
      if (!atYield && this.unit?.async) tape.waiting--;
      try {
        if (atYield && watcher.generator) logDrive(log, watcher, how, value);
        else if (now?.watcherOf(tape)) continue;
        else if (atYield && !this.unit?.async)
          throw new Cut('outside code resumed a generator that own code had started');
        log.stretch++;
        resume(log);
      } catch (error) {
        tape.fail(error);
      }
    }
  }

  /** Gives control back to whatever ran before. */
  suspend(atYield = false, ended = false): void {
    const { outerNow } = this;
    this.awake = false;
    this.atYield = atYield;
    moveCursor(outerNow, this.outerCall);
    this.outerNow = this.outerCall = undefined;
    if (ended && this.only && outerNow?.only === this.only) return;
    for (const { tape } of this.watchers) {
      if (!atYield && !ended && this.unit?.async) tape.waiting++;
      const { log } = tape;
      if (!log || outerNow?.watcherOf(tape)) continue;
      try {
        settle(log);
        log.stretch++;
        log.drain = currentDrain();
        tape.rest();
      } catch (error) {
        tape.fail(error);
      }
    }
  }

  push(item: Call | Write): void {
    if (this.stack === IDLE_STACK) this.stack = [item];
    else this.stack.push(item);
  }

  /** An exception has ended whatever was under way. */
  unwind(error: unknown, height = 0): void {
    while (this.stack.length > height) {
      const top = this.stack.pop();
      if (top instanceof Call) end(top, error, true);
    }
  }

  /** A promise's executor, or a thenable's `then`, has been given these. */
  takeResolvers(deferreds: Map<Watcher, Deferred>, args: ArrayLike<unknown>): void {
    for (const [{ tape }, deferred] of deferreds) {
      if (deferred.resolvers.length > 0) continue;
      deferred.resolvers = [args[0], args[1]];
      tape.attempt((log) => log.addResolvers(deferred));
    }
  }
}
