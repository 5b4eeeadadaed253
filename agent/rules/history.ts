import type { FinishedCall, Target } from '../target.js';
import type { ActiveRule } from './active-rule.js';
import type { DropReason } from './tally.js';
import type { ArgumentTest } from './when.js';
import type { CallWindow, Windows } from './windows.js';

const { random } = Math;
/** Of the calls that are not recorded, one in this many looks at the clock. */
const CATCH_UP_EVERY = 256;

/** Where histories send the calls that they keep. */
export interface Keeper {
  /** The process is ending: a call that finishes as `unfinished` now was cut off by that. */
  readonly isEnding: boolean;
  /** Kept calls are waiting for the event loop. */
  readonly isBehind: boolean;
  readonly windows: Windows;
  readonly diskBytes: number;
  keep(calls: FinishedCall[], rule: ActiveRule): void;
  drop(rule: ActiveRule, reason: DropReason): void;
  /** Gives a thread that never returns to its event loop the chance to write. */
  catchUp(): void;
  /** A call that may be kept however it ends has begun (1) or has ended (-1). */
  expect(change: 1 | -1): void;
  /** This window is to be written when the process ends. */
  hold(window: CallWindow): void;
}

/** What every kind of history does as a call begins and ends. */
export abstract class History implements Target {
  readonly method: string;
  readonly depth: number;
  readonly additivity: Target['additivity'];
  readonly caught: boolean;
  readonly impersonates: Target['impersonates'];
  readonly rule: ActiveRule;
  protected readonly keeper: Keeper;
  protected readonly size: number;
  /** Only an exception, a status or a slow call makes the rule keep anything. */
  protected readonly hasTrigger: boolean;
  protected underWay = 0;
  readonly #keepsUnfinished: boolean;
  readonly #fitsArguments: ArgumentTest | undefined;
  #refused = 0;

  /** `params` are the names of the function's parameters, where they are known. */
  constructor(method: string, rule: ActiveRule, keeper: Keeper, params: string[] | undefined) {
    const { depth, additivity, caught, history, exception, status, slowerThanMs, when } = rule.settings;
    this.method = method;
    this.depth = depth;
    this.additivity = additivity;
    this.caught = caught;
    this.impersonates = rule.impersonates;
    this.rule = rule;
    this.keeper = keeper;
    this.size = Math.abs(history);
    this.hasTrigger = exception.length + status.length > 0 || slowerThanMs !== Infinity;
    this.#keepsUnfinished = exception.length + status.length === 0 || slowerThanMs !== Infinity;
    if (when.length > 0) {
      this.#fitsArguments = (require('./when.js') as typeof import('./when.js')).argumentTest(when, params);
    }
  }

  protected abstract hasRoom(): boolean;
  protected abstract add(call: FinishedCall, isTrigger: boolean): void;

  /** Whether to record a call that the rule allows. */
  protected isWorthSeeing(_args: ArrayLike<unknown> | undefined): boolean {
    return true;
  }

  admit(args?: ArrayLike<unknown>): boolean {
    const { rule, keeper } = this;
    rule.tally.see();
    const isWanted = this.hasRoom() && rule.isOpen() && this.#isChosen(args) && this.isWorthSeeing(args);
    if (isWanted || keeper.isBehind || this.#refused++ % CATCH_UP_EVERY === 0) keeper.catchUp();
    if (!isWanted) return false;
    const limit = this.#limitReached();
    if (limit) {
      keeper.drop(rule, limit);
      return false;
    }
    this.underWay++;
    if (this.#keepsUnfinished) keeper.expect(1);
    return true;
  }

  #isChosen(args: ArrayLike<unknown> | undefined): boolean {
    const { sampleRate } = this.rule.settings;
    if (sampleRate < 1 && random() >= sampleRate) return false;
    return this.#fitsArguments === undefined || (args !== undefined && this.#fitsArguments(args));
  }

  #limitReached(): DropReason | undefined {
    if (this.underWay >= this.rule.settings.concurrency) return 'concurrency';
    // With a trigger, only the end of a call tells whether it counts.
    return this.hasTrigger || this.rule.take(1) === 1 ? undefined : 'perMinute';
  }

  matches(...thrown: Parameters<Target['matches']>): boolean {
    return this.rule.matchesException(...thrown);
  }

  matchesStatus(status: number): boolean {
    return this.rule.settings.status.some(([low, high]) => low <= status && status <= high);
  }

  finish(call: FinishedCall): void {
    this.abandon();
    if (!this.rule.isStopped) this.add(call, call.matched || call.durationMs > this.rule.settings.slowerThanMs);
  }

  abandon(): void {
    this.underWay--;
    if (this.#keepsUnfinished) this.keeper.expect(-1);
  }

  /** Keeps the call that triggered, which is the last, and as many before it as `perMinute` allows. */
  protected keepTriggered(calls: FinishedCall[], allowed: number): void {
    if (calls[calls.length - 1].matched) this.rule.noteException();
    for (let i = allowed; i < calls.length; i++) this.keeper.drop(this.rule, 'perMinute');
    this.keeper.keep(calls.slice(-allowed), this.rule);
  }
}
