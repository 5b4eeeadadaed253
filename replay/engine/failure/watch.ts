// Follows the errors of one run of a recording that failed.
import { types } from 'node:util';
import { promiseHooks } from 'node:v8';
import { stateOf } from '../../../instrument/promise-state.js';
import { isObject } from '../../../recording/builtins.js';
import type { CallbackEvent, CallEvent } from '../../../recording/events.js';
import type { Cause } from '../../../recording/recording.js';
import type { Value } from '../../../recording/values.js';
import type { AssumedCall } from '../assume/results.js';
import type { Question } from '../calls.js';
import { nameAndMessageOf } from '../errors.js';
import { Halt } from '../halt.js';
import type { Session } from '../session.js';
import { traceOf } from '../stacks.js';
import { RecordedFailure } from './recorded.js';
import { Response } from './response.js';

const MOST_WATCHED = 10_000;

export class FailureWatch {
  readonly recorded: RecordedFailure;
  readonly response: Response;
  /** The latest error that the code left to the framework, or gave to its caller's callback. */
  raised: { value: unknown } | undefined;
  /** The first that reached the event loop. */
  escaped: { value: unknown } | undefined;
  /** The code has called a continuation. */
  hasContinued = false;
  hasRunErrorHandler = false;
  /** The errors of packages that ran for real, which the app may have set up otherwise. */
  readonly packageErrors = new Map<unknown, AssumedCall>();
  /** Set where the code uses the emitter of the cause in a new way, which may or may not listen for errors. */
  emitterUse: AssumedCall | undefined;
  /** Each with its name and message as it arose. An error handler may rewrite those. */
  private readonly errors = new Map<unknown, Pick<Cause, 'name' | 'message'>>();
  private readonly settled: Promise<unknown>[] = [];
  /** By recorded error: the one that own code now throws in its place, or undefined for none. */
  private readonly replacements = new Map<number | undefined, { value: unknown } | undefined>();
  private hasEmitted = false;

  constructor(private readonly session: Session) {
    this.recorded = new RecordedFailure(session);
    this.response = new Response(session);
  }

  /** The recorded call failed, and this run is of changed code. */
  get mayBeMended(): boolean {
    return this.recorded.hasFailed && this.session.assumptions.areAllowed;
  }

  /** A handler of a promise catches errors unseen. Gives what stops the watch. */
  watchPromises(): unknown {
    return promiseHooks.onSettled(
      (promise) => this.settled.length < MOST_WATCHED && !this.session.ended && this.settled.push(promise),
    );
  }

  arose(error: unknown): void {
    if (
      this.recorded.hasFailed &&
      !(error instanceof Halt) &&
      this.errors.size < MOST_WATCHED &&
      !this.errors.has(error)
    )
      this.errors.set(error, this.describe(error));
  }

  /** Every error that was caught, passed on or rejected with. */
  get arisen(): unknown[] {
    for (const promise of this.settled.splice(0)) {
      const found = stateOf(promise);
      if (found.state === 'rejected' && found.known) this.arose(found.value);
    }
    return [...this.errors.keys()];
  }

  describe(error: unknown): Pick<Cause, 'name' | 'message'> {
    const { name, message } =
      this.errors.get(error) ?? this.session.quietly(() => nameAndMessageOf(this.session, error));
    return { name, message };
  }

  handlerBegins(args: unknown[]): void {
    this.response.handlerBegins(args);
    this.hasContinued = false;
    if (this.isError(args[0])) this.arose(args[0]);
  }

  isError(value: unknown): boolean {
    const id = this.session.world.idOf(value);
    return id === undefined
      ? types.isNativeError(value) || (isObject(value) && !types.isProxy(value) && value instanceof Error)
      : this.recorded.isError(['ref', id]);
  }

  raise(value: unknown): void {
    if (value instanceof Halt || this.session.ended) return;
    this.arose(value);
    this.raised = { value };
    this.response.look();
    const status = this.response.statusOf(value);
    this.response.leaveTo(status !== undefined && status >= 400 ? status : 500);
  }

  escape(value: unknown): void {
    if (value instanceof Halt || this.session.halted) return;
    this.arose(value);
    this.escaped ??= { value };
    this.session.timeline.deliveries.handlers.escaped({ threw: true, value });
  }

  /** The outside may have handled a promise of its own, where replay has nothing to do so. */
  rejected(value: unknown): void {
    const { world, recording } = this.session;
    const id = world.idOf(value);
    const { root, cause } = recording.body;
    if (
      id === undefined &&
      this.session.assumptions.packages.hasReached &&
      !this.session.quietly(() => traceOf(value).isOwn)
    )
      return;
    if (root.uncaught || cause?.how === 'uncaught' || id === undefined) this.escape(value);
  }

  notePackageError(error: unknown, call: AssumedCall): void {
    this.packageErrors.set(error, call);
  }

  /** The code makes an outside call. */
  saw(question: Question, callee: string): void {
    if (this.response.sendsError(question, callee)) this.raise(question.args[0]);
    else if (this.session.recording.body.root.how === 'serve') this.response.saw(question, callee);
    if (!this.recorded.hasFailed) return;
    for (const arg of question.args) if (this.isError(arg)) this.arose(arg);
    if (!this.recorded.continuations.has(question.target ?? -1)) return;
    this.hasContinued = true;
    const [first] = question.args;
    const isFailure =
      this.session.recording.body.root.how === 'serve' ? first !== 'route' && first !== 'router' : this.isError(first);
    if (first && isFailure) this.raise(first);
  }

  /** Whether a call is the `next(error)` that has just raised an error. */
  isRaisedBy({ target, args: [first] }: Question): boolean {
    const isNext = this.session.recording.body.root.how === 'serve' && this.recorded.continuations.has(target ?? -1);
    return isNext && Boolean(first) && first === this.raised?.value;
  }

  /** For `next(error)` with another error: the recorded call, which the framework is taken to make the same of. */
  handOn(question: Question): number | undefined {
    const { calls, recording } = this.session;
    if (!this.isRaisedBy(question)) return undefined;
    const isIt = (event: CallEvent): boolean =>
      this.recorded.passesError(event) && !calls.consumed.has(recording.body.events.indexOf(event));
    const event = calls.recorded(question.target).find(isIt);
    return event && recording.body.events.indexOf(event);
  }

  replace(recorded: Value, by: { value: unknown } | undefined): void {
    const id = this.session.world.idIn(recorded);
    if (id !== undefined) this.replacements.set(id, by);
  }

  /** Where the outside passes on a recorded error that own code no longer throws: `by` is what that throws now. */
  replacementOf(recorded: Value | undefined): { by: { value: unknown } | undefined } | undefined {
    const id = this.session.world.idIn(recorded);
    return this.replacements.has(id) ? { by: this.replacements.get(id) } : undefined;
  }

  /** Whether a recorded callback only answered a failure that this run has not had. */
  isOutdated({ handler, target, args }: CallbackEvent, index: number): boolean {
    const { recorded, raised, response } = this;
    if (!this.mayBeMended) return false;
    if (args.some((arg) => this.replacementOf(arg) && !this.replacementOf(arg)?.by)) return true;
    const { world } = this.session;
    const isNeverMade = (id: number | undefined): boolean =>
      id !== undefined && world.thing(id).inside === true && !world.isBound(id);
    if (index >= recorded.at && !raised && args.some((arg) => isNeverMade(world.idIn(arg)))) return true;
    // A function that was only stored, as on `res.end`, was called by the framework's answer to the error.
    const isIt = (arg: Value): boolean => world.idIn(arg) === world.idIn(target);
    const wasAskedFor = (): boolean =>
      this.session.recording.body.events.some((event) => event.type === 'call' && event.args.some(isIt));
    if (!handler) return index > recorded.raisedAt && !raised && !wasAskedFor();
    if (recorded.raised.has(world.idIn(args[0]) ?? -1)) return !raised;
    response.look();
    const isAnsweredOtherwise = response.status !== undefined && response.status < 500;
    return index >= recorded.at
      ? (recorded.raised.size > 0 && !raised) || isAnsweredOtherwise
      : Boolean(raised) && recorded.raised.size === 0;
  }

  /** What a callback gets for a recorded argument. A framework hands its error handlers what was raised. */
  argumentFor(recorded: Value, isHandler: boolean): unknown {
    const { world, assumptions } = this.session;
    const isRaised = isHandler && this.recorded.raised.has(world.idIn(recorded) ?? -1) && assumptions.areAllowed;
    return (
      this.replacementOf(recorded)?.by ??
      (isRaised ? this.raised : undefined) ?? { value: world.value(recorded) }
    ).value;
  }

  /** Has the emitter emit the cause again, as it did after the recording's last event. Gives whether it did. */
  emitAgain(): boolean {
    const { world, recording, assumptions } = this.session;
    const { emitter: id, value = null, how } = recording.body.cause ?? {};
    if (this.hasEmitted) return false;
    this.hasEmitted = true;
    // A package threw it for the call. Only a run that has asked the same of the outside is sure to get the same.
    if (how === 'outside' && assumptions.listed.length === 0 && this.session.calls.missing().length === 0)
      this.escape(world.value(value));
    if (id === undefined || !world.objects.has(id)) return false;
    const [emitter, error] = [world.objects.get(id), world.value(value)];
    if (assumptions.callbacks.emit(emitter, 'error', error)) return true;
    this.emitterUse = assumptions.calls.find(({ question }) => question.args.includes(emitter));
    if (!this.emitterUse) this.escape(error);
    return false;
  }
}
