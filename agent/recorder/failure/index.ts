// One recording's failure: whether there is one, its cause, and the extras that a fix will need.
import { isObject } from '../../../recording/builtins.js';
import type { Body } from '../../../recording/recording.js';
import { needHeadroom } from '../headroom.js';
import { computedMessage, describeError } from '../result.js';
import type { Entry } from '../state/entry.js';
import type { Log } from '../state/log.js';
import type { Tape } from '../tape.js';
import { Errors, type Sighting, unwrapped } from './errors.js';
import { takeExtras } from './extras.js';

/** Most calls meet no error, so a tape makes this when its call first does. */
export class Failure {
  readonly errors = new Errors();
  /** The rule's `exception` matched, or an error reached the event loop. */
  hasFailed = false;
  cause: Sighting | undefined;
  how: NonNullable<Body['cause']>['how'];
  emitter: Entry | undefined;
  /** How many events there were at the first sign of it. */
  at: number | undefined;

  constructor(
    private readonly tape: Tape,
    private readonly log: Log,
  ) {}

  note(error: unknown, frame = -1): Sighting {
    return this.errors.note(error, this.log.events.length, frame);
  }

  caught(error: unknown, frame = -1): void {
    this.errors.caught(this.note(error, frame), frame);
    if (this.tape.target.caught && this.match(error)) this.how = 'caught';
  }

  /** Judges an error by the rule's `exception`. Gives whether it is the first to match. */
  match(error: unknown): boolean {
    const { tape } = this;
    if (tape.matched) return false;
    needHeadroom();
    if (!tape.target.matches(error, computedMessage)) return false;
    tape.matched = this.hasFailed = true;
    this.begin(this.note(error));
    return true;
  }

  /** The call is failing, by this error or else by the one that it caught last. A request may yet recover. */
  begin(cause = this.errors.lastCaught, isLate = false): void {
    const { tape, log } = this;
    this.cause ??= cause;
    if (this.at !== undefined) return;
    this.at = log.events.length;
    const isMatched = tape.matched || tape.target.matchesStatus?.(500) === true;
    if (!tape.take?.root.unobserved) tape.attempt(() => takeExtras(log, isMatched, isLate));
  }

  /** The error leaves the call, and so outranks any that was caught before. */
  thrown(error: unknown): void {
    this.match(error);
    this.begin(this.note(error));
    if (this.how === 'uncaught' || this.how === 'outside') return;
    this.cause = this.note(error);
    this.how = undefined;
  }

  uncaught(error: unknown, emitter?: Entry): void {
    this.thrown(error);
    // A request that gets no answer at all is as bad as a 500.
    this.tape.matched ||= this.tape.target.matchesStatus?.(500) === true;
    this.hasFailed = true;
    this.how = 'uncaught';
    this.emitter ??= emitter;
  }

  /** A request answered with a status from 500. Its cause may only have been passed around, as in `callback(error)`. */
  answeredWithError(): void {
    const met = this.log.table.findLast(({ kind, object }) => kind === 'error' && describeError(object).isError);
    this.begin(this.errors.lastCaught, true);
    this.cause = this.cause ? unwrapped(this.cause) : met && { error: met.object, event: this.at ?? 0, frame: -1 };
  }

  /** As a call ends well: whether an error that the rule would match may be about to go unhandled. */
  isImpending(): boolean {
    const loose = this.tape.matched
      ? undefined
      : this.errors.loose.find(({ error }) => this.tape.target.matches(error));
    if (loose) this.begin(loose);
    return loose !== undefined;
  }

  knows(error: unknown): boolean {
    return this.errors.has(error) || (isObject(error) && this.log.entries.has(error));
  }
}
