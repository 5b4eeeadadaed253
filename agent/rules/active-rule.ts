import type { Rule } from '../config/keys.js';
import { now } from '../timers.js';
import { exceptionTest } from './exception.js';
import { MethodMatcher } from './method.js';
import type { Method } from './scope.js';

// What the threads of a process share about one rule.
const THREADS = 0;
const STOPPED = 1;
const MATCHED = 2;
const SLOTS = 3;

/** A rule in a running app: what holds for all of the functions that it matches. */
export class ActiveRule {
  readonly settings: Rule;
  readonly matcher: MethodMatcher;
  readonly matchesException: (thrown: unknown) => boolean;
  readonly #shared: Int32Array;
  readonly #delayedStart: number;
  #thread: 'undecided' | 'recorded' | 'refused' = 'undecided';

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(SLOTS * Int32Array.BYTES_PER_ELEMENT);
  }

  constructor(settings: Rule, method: Method, delayedStart: number, memory: SharedArrayBuffer) {
    this.settings = settings;
    this.matcher = new MethodMatcher(method);
    this.matchesException = exceptionTest(settings.exception);
    this.#shared = new Int32Array(memory);
    this.#delayedStart = delayedStart;
  }

  /** Whether a call that this thread begins now may be recorded. */
  isOpen(): boolean {
    if (this.#thread === 'undecided' && now() >= this.#delayedStart) {
      this.#thread = Atomics.add(this.#shared, THREADS, 1) < this.settings.threadsToRecord ? 'recorded' : 'refused';
    }
    return this.#thread === 'recorded' && !this.isStopped;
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
    return Atomics.load(this.#shared, MATCHED) !== 0;
  }

  noteMatch(): void {
    Atomics.store(this.#shared, MATCHED, 1);
  }
}
