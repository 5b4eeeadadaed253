import type { Rule } from '../config/rule-keys.js';
import type { Target } from '../target.js';
import { now } from '../timers.js';
import { exceptionTest } from './exception.js';
import { MethodMatcher } from './method.js';
import type { Method } from './scope.js';
import { Tally } from './tally.js';

// What the threads of a process share about one rule, ahead of its tally.
const THREADS = 0;
const STOPPED = 1;
const TARGETS = 2;
const FULL_TARGETS = 3;
const MINUTE_ENDS = 4;
const KEPT_IN_MINUTE = 5;
const SLOTS = 6;
const SLOT_BYTES = SLOTS * Int32Array.BYTES_PER_ELEMENT;

/** A rule in a running app: what holds for all of the functions that it matches. */
export class ActiveRule {
  readonly settings: Rule;
  readonly tally: Tally;
  readonly matcher: MethodMatcher;
  readonly matchesException: Target['matches'];
  readonly impersonates: Target['impersonates'];
  /** For a route rule: the name of a request that it fits. */
  readonly routes: ((method: string, url: string) => string | undefined) | undefined;
  delayedStart: number;
  readonly #shared: Int32Array;
  readonly #isScheduled: (() => boolean) | undefined;
  #thread: 'undecided' | 'recorded' | 'refused' = 'undecided';

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(SLOT_BYTES + Tally.BYTES);
  }

  constructor(settings: Rule, method: Method, delayedStart: number, memory: SharedArrayBuffer) {
    const { exception, schedule, impersonate } = settings;
    this.settings = settings;
    this.tally = new Tally(memory, SLOT_BYTES);
    this.matcher = new MethodMatcher(method);
    this.matchesException = exceptionTest(exception);
    this.delayedStart = delayedStart;
    this.#shared = new Int32Array(memory, 0, SLOTS);
    if (settings.route.length > 0) {
      this.routes = (require('./route.js') as typeof import('./route.js')).routeNamer(
        settings.route,
        settings.excludeRoutes,
      );
    }
    if (schedule.length > 0) {
      this.#isScheduled = (require('./schedule.js') as typeof import('./schedule.js')).scheduleTest(schedule);
    }
    if (impersonate.length > 0) {
      this.impersonates = (require('./impersonate.js') as typeof import('./impersonate.js')).impersonationTest(
        impersonate,
      );
    }
  }

  /** Whether a call that this thread begins now may be recorded. */
  isOpen(): boolean {
    if (this.#thread === 'undecided' && now() >= this.delayedStart) {
      this.#thread = Atomics.add(this.#shared, THREADS, 1) < this.settings.threadsToRecord ? 'recorded' : 'refused';
    }
    return this.#thread === 'recorded' && !this.isStopped && this.#isScheduled?.() !== false;
  }

  /** The key that keeps the rule from recording any call now, if one does. */
  get sleepsFor(): string | undefined {
    if (this.isStopped) return 'exitOnException';
    if (this.hasMatched && this.#shared[FULL_TARGETS] === this.#shared[TARGETS]) return 'history';
    if (now() < this.delayedStart) return 'delayedStart';
    if (this.#isScheduled?.() === false) return 'schedule';
    return (['sampleRate', 'perMinute'] as const).find((key) => this.settings[key] === 0);
  }

  /** Gives how many of `wanted` recordings `perMinute` allows. A minute begins with its first recording. */
  take(wanted: number): number {
    const { perMinute } = this.settings;
    if (perMinute === Infinity) return wanted;
    const shared = this.#shared;
    const second = now() / 1000;
    const ends = Atomics.load(shared, MINUTE_ENDS);
    if (second >= ends) {
      const spent = Atomics.load(shared, KEPT_IN_MINUTE);
      const isFirst = Atomics.compareExchange(shared, MINUTE_ENDS, ends, Math.ceil(second) + 60) === ends;
      if (isFirst) Atomics.sub(shared, KEPT_IN_MINUTE, spent);
    }
    if (Atomics.load(shared, KEPT_IN_MINUTE) >= perMinute) return 0;
    return Math.max(0, Math.min(wanted, perMinute - Atomics.add(shared, KEPT_IN_MINUTE, wanted)));
  }

  /** A plain read, as this is on every call's path. Another thread may see the stop a moment late. */
  get isStopped(): boolean {
    return this.#shared[STOPPED] !== 0;
  }

  noteException(): void {
    if (this.settings.exitOnException) Atomics.store(this.#shared, STOPPED, 1);
  }

  /** Whether any thread has found a function for the rule. */
  get hasMatched(): boolean {
    return Atomics.load(this.#shared, TARGETS) !== 0;
  }

  noteMatch(): void {
    Atomics.add(this.#shared, TARGETS, 1);
  }

  /** One function's history has all of its calls. */
  noteFull(): void {
    Atomics.add(this.#shared, FULL_TARGETS, 1);
  }
}
