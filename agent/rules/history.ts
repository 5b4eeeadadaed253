import type { FinishedCall, Target } from '../target.js';
import type { ActiveRule } from './active-rule.js';

/** Where histories send the calls that they keep. */
export interface Keeper {
  /** The process is ending: a call that finishes as `unfinished` now was cut off by that. */
  readonly isEnding: boolean;
  keep(calls: FinishedCall[]): void;
  /** Gives a thread that never returns to its event loop the chance to write. */
  catchUp(): void;
  /** A call that will be kept however it ends has begun (1) or has ended (-1). */
  expect(change: 1 | -1): void;
  /** `release` gives the calls of a window that is written when the process ends. */
  hold(release: () => FinishedCall[]): void;
}

export function createTarget(method: string, rule: ActiveRule, keeper: Keeper): Target {
  return new (rule.settings.history > 0 ? FirstCalls : Window)(method, rule, keeper);
}

abstract class History implements Target {
  readonly method: string;
  readonly depth: number;
  readonly additivity: boolean;
  readonly caught: boolean;
  protected readonly rule: ActiveRule;
  protected readonly keeper: Keeper;
  protected readonly size: number;
  protected readonly awaitsException: boolean;
  protected underWay = 0;

  constructor(method: string, rule: ActiveRule, keeper: Keeper) {
    const { depth, additivity, caught, history, exception } = rule.settings;
    this.method = method;
    this.depth = depth;
    this.additivity = additivity;
    this.caught = caught;
    this.rule = rule;
    this.keeper = keeper;
    this.size = Math.abs(history);
    this.awaitsException = exception.length > 0;
  }

  protected abstract hasRoom(): boolean;
  protected abstract add(call: FinishedCall): void;

  admit(): boolean {
    this.keeper.catchUp();
    if (!this.hasRoom() || this.underWay >= this.rule.settings.concurrency || !this.rule.isOpen()) return false;
    this.underWay++;
    if (!this.awaitsException) this.keeper.expect(1);
    return true;
  }

  matches(thrown: unknown): boolean {
    return this.rule.matchesException(thrown);
  }

  finish(call: FinishedCall): void {
    this.abandon();
    if (!this.rule.isStopped) this.add(call);
  }

  abandon(): void {
    this.underWay--;
    if (!this.awaitsException) this.keeper.expect(-1);
  }
}

/** `history: N` */
class FirstCalls extends History {
  #kept = 0;

  protected hasRoom(): boolean {
    // Without an exception to wait for, a call takes its place as it begins.
    return this.#kept + (this.awaitsException ? 0 : this.underWay) < this.size;
  }

  protected add(call: FinishedCall): void {
    if (this.awaitsException) {
      if (!call.matched || this.#kept >= this.size) return;
      this.rule.noteException();
    }
    this.#kept++;
    this.keeper.keep([call]);
  }
}

/** `history: -N` */
class Window extends History {
  #ring: FinishedCall[] = [];
  #next = 0;
  #isHeld = false;

  protected hasRoom(): boolean {
    return true;
  }

  protected add(call: FinishedCall): void {
    if (!this.awaitsException && call.outcome === 'unfinished' && this.keeper.isEnding) {
      // Written beside the window, so that it pushes no finished call out.
      this.keeper.keep([call]);
      return;
    }
    this.#ring[this.#next] = call;
    this.#next = (this.#next + 1) % this.size;
    if (!this.awaitsException) {
      if (!this.#isHeld) this.#hold();
    } else if (call.matched) {
      this.rule.noteException();
      this.keeper.keep(this.#empty());
    }
  }

  #hold(): void {
    this.#isHeld = true;
    this.keeper.hold(() => {
      this.#isHeld = false;
      return this.#empty();
    });
  }

  /** Gives the calls, oldest first. */
  #empty(): FinishedCall[] {
    const calls = [...this.#ring.slice(this.#next), ...this.#ring.slice(0, this.#next)];
    this.#ring = [];
    this.#next = 0;
    return calls;
  }
}
