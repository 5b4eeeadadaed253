import { types } from 'node:util';
import { describeEvent } from '../../recording/describe.js';
import type { CallbackEvent, DoneEvent, OutcomeEvent, SettleEvent } from '../../recording/events.js';
import { isRef, type Value } from '../../recording/values.js';
import { Comparison } from './compare.js';
import { Departures } from './departures.js';
import { attempt, type Ending, whenSettled } from './ending.js';
import { Halt } from './halt.js';
import { Handlers } from './handlers.js';
import { placeOfCallback } from './places.js';
import { render } from './render.js';
import type { Session } from './session.js';
import { traceOf } from './stacks.js';

type Resolvers = [resolve: (value: unknown) => void, reject: (reason: unknown) => void];

/** Settles promises and calls callbacks as the outside did, and compares the answers that it got. */
export class Deliveries {
  /** What the outside is still waiting to be told. */
  readonly unanswered = new Set<string>();
  /** Told of each step of a generator. */
  onStep: ((generator: number, ending: Ending) => void) | undefined;
  readonly handlers: Handlers;
  readonly departures: Departures;
  private readonly resolvers = new Map<number, Resolvers>();
  private readonly early = new Map<number, SettleEvent>();
  /** By an error that an async callback threw, and that changed code may not: the rejections that wait to know. */
  private readonly stalled = new Map<number | undefined, SettleEvent[] | undefined>();
  private readonly dones = new Map<number, DoneEvent>();
  private readonly outcomes = new Map<number, OutcomeEvent>();

  constructor(private readonly session: Session) {
    this.handlers = new Handlers(session);
    this.departures = new Departures(session);
    for (const event of session.recording.body.events) {
      if (event.type === 'done') this.dones.set(event.callback, event);
      else if (event.type === 'outcome') this.outcomes.set(event.promise, event);
      else if (event.type === 'settle' && event.early) this.early.set(event.through ?? event.promise, event);
    }
  }

  /** A promise from outside. */
  promiseFor(thing: number): Promise<unknown> {
    return new Promise((resolve, reject) => this.settleThrough(thing, [resolve, reject]));
  }

  settleThrough(thing: number, resolvers: Resolvers): void {
    this.resolvers.set(thing, resolvers);
    const event = this.early.get(thing);
    if (event) this.session.world.later(() => this.settle(event));
  }

  /** The promises from outside that the code holds and that have not settled. */
  unsettled(): number[] {
    return [...this.resolvers.keys()];
  }

  /** Fulfils a promise that had not settled when the call failed, and that a fix may wait for. Gives whether it did. */
  settleUnsettled(): boolean {
    const { calls, recording } = this.session;
    const isRecorded = (id: number): boolean =>
      recording.body.events.some(
        (event) => event.type === 'settle' && event.promise === id && event.value !== undefined,
      );
    const id = calls.isPastFailure() ? this.unsettled().find((each) => !isRecorded(each)) : undefined;
    if (id === undefined) return false;
    this.resolvers.get(id)?.[0](this.assumedValueOf(id));
    return this.resolvers.delete(id);
  }

  /** What a promise is fulfilled with, where the recording has no value for it. */
  private assumedValueOf(promise: number): unknown {
    const { assumptions, world } = this.session;
    return assumptions.inPlaceOf(world.nameOf(promise).replace(/\(…\)$/, ''), true);
  }

  /** Whether the code still holds the promise, or has still handed out the callback, that an event is for. */
  isOwed(index: number): boolean {
    const event = this.session.recording.body.events[index] as CallbackEvent | SettleEvent;
    return event.type === 'settle'
      ? event.value !== undefined && this.isReady(index)
      : !event.handler && this.isReady(index);
  }

  /** The outside has received something that this run made. */
  bound(thing: number, actual: unknown): void {
    const early = this.early.get(thing);
    if (early) this.settle(early);
    const outcome = this.outcomes.get(thing);
    this.outcomes.delete(thing);
    if (!outcome || !types.isPromise(actual)) return;
    // A function that returns a promise answers as an async one does.
    const done = [...this.dones.values()].find(({ value }) => this.session.world.idIn(value) === thing);
    const answer = done && { ...done, threw: outcome.rejected, value: outcome.value };
    this.expectLater('A promise that it gave to the outside', outcome.rejected, outcome.value, actual, answer);
  }

  private targetOf(event: CallbackEvent | SettleEvent): number | undefined {
    if (event.type === 'settle') return event.through;
    return isRef(event.target) ? event.target[1] : undefined;
  }

  isReady(index: number): boolean {
    const { recording, world, calls } = this.session;
    const event = recording.body.events[index] as CallbackEvent | SettleEvent;
    const target = this.targetOf(event);
    if (target === undefined)
      return event.type === 'settle' && (event.value === undefined || this.resolvers.has(event.promise));
    if (world.thing(target).inside) return world.isBound(target);
    if (event.type === 'settle') return false;
    if (isRef(event.self) && world.thing(event.self[1]).inside && !world.isBound(event.self[1])) return false;
    return (
      event.after === undefined ||
      recording.body.events[event.after]?.type !== 'call' ||
      calls.consumed.has(event.after)
    );
  }

  /** A callback may be given what the code has just thrown or resolved with, which the engine learns a moment later. */
  lacksArguments(index: number): boolean {
    const { recording, world } = this.session;
    const event = recording.body.events[index];
    const isUnbound = (id: number): boolean =>
      world.thing(id).inside === true && !world.isBound(world.thing(id).of ?? id);
    // A rejection may only pass on what a callback threw, and changed code may no longer throw that.
    if (event.type === 'settle')
      return (
        event.rejected === true &&
        this.unanswered.size > 0 &&
        (this.session.failure.mayBeMended || this.isOfHandler(event, index))
      );
    if (event.type === 'callback' && this.session.failure.isOutdated(event, index)) return true;
    return event.type === 'callback' && event.args.some((arg) => isRef(arg) && isUnbound(arg[1]));
  }

  /** `next()` may give the very promise of the next handler, whose rejection is then recorded just before its end. */
  private isOfHandler({ promise }: SettleEvent, index: number): boolean {
    const { recording, timeline, world } = this.session;
    const done = recording.body.events[index + 1];
    const call = done?.type === 'done' ? (recording.body.events[done.callback] as CallbackEvent).within : undefined;
    return call !== undefined && world.idIn(timeline.returnOf(call)?.value) === promise;
  }

  deliver(index: number): void {
    const event = this.session.recording.body.events[index] as CallbackEvent | SettleEvent;
    if (event.type === 'settle') this.settle(event);
    else this.callBack(event, index);
  }

  reportUndelivered(index: number): void {
    const { body } = this.session.recording;
    if (body.events[index].type !== 'callback') return;
    this.session.report(
      'callback',
      `The outside had no way to make this recorded callback: ${describeEvent(body, index)}`,
      { where: placeOfCallback(this.session, index) },
    );
  }

  private settle(event: SettleEvent): void {
    const { world } = this.session;
    const { promise, through, rejected, value } = event;
    if (value === undefined) return;
    const stalled = rejected && event.early ? this.stalled.get(world.idIn(value)) : undefined;
    if (stalled) {
      stalled.push(event);
      return;
    }
    const resolvers = this.resolvers.get(promise);
    this.resolvers.delete(promise);
    const replaced = rejected && through === undefined && this.session.failure.replacementOf(value);
    if (replaced) {
      if (replaced.by) resolvers?.[1](replaced.by.value);
      else
        resolvers?.[0](
          this.session.failure.recorded.isOfContinuation(promise) ? undefined : this.assumedValueOf(promise),
        );
      return;
    }
    const settle = through === undefined ? resolvers?.[rejected ? 1 : 0] : (world.callee(through) as Resolvers[0]);
    world.whenKnown(value, (known) => attempt(() => settle?.(known)));
  }

  private callBack(event: CallbackEvent, index: number): void {
    const { world, functions, failure } = this.session;
    const { how, made } = event;
    const thing = this.targetOf(event) as number;
    const ending = attempt(() => {
      const target = world.callee(thing) as (...args: unknown[]) => unknown;
      const args = event.args.map((arg) => failure.argumentFor(arg, event.handler === true));
      if (event.handler) failure.handlerBegins(args);
      if (event.handler) args.push(...this.handlers.addedArguments(thing, args));
      if (how === 'new') return Reflect.construct(target, args);
      if (how === 'call') functions.noteRun(thing);
      if (how === 'call') return Reflect.apply(functions.real(target), world.value(event.self), args);
      return Reflect.apply(Reflect.get(target, how), target, args);
    });
    if (made !== undefined && !ending.threw) world.bind(made, ending.value);
    const done = this.dones.get(index);
    if (how === 'call' || how === 'new') {
      const name = world.thing(thing).type;
      const role = event.handler ? 'handler' : 'callback';
      const subject = name ? `The ${role} ${name}` : `A ${role}`;
      if (event.handler) this.handlers.watch(subject, index, ending, done !== undefined);
      else if (ending.threw && event.within === undefined) this.thrownOut(ending, done);
      this.departures.note(event, world.callee(thing), ending);
      const isExcused = (actual: Ending): boolean => this.handlers.isNoAnswer(event, done, actual);
      if (done && this.isEventual(done.value, ending))
        this.expectLater(subject, done.threw, done.value, ending.value, done, isExcused);
      else if (done && !isExcused(ending)) this.expect(subject, done.threw, done.value, ending, done, true);
      return;
    }
    const stepped = (result: Ending): void => {
      this.onStep?.(thing, result);
      const value = result.threw ? result.value : (result.value as IteratorResult<unknown> | undefined)?.value;
      if (done) this.expect('A generator', done.threw, done.value, { threw: result.threw, value });
    };
    if (types.isPromise(ending.value)) whenSettled(ending.value, stepped);
    else stepped(ending);
  }

  /** Whoever called back may catch what is thrown, as it did where the recorded call survived that. */
  private thrownOut(ending: Ending, done: DoneEvent | undefined): void {
    const { failure, recording } = this.session;
    if (!done?.threw || recording.body.root.uncaught) failure.escape(ending.value);
    else failure.arose(ending.value);
  }

  /** An async callback is recorded by what its promise settled with. */
  private isEventual(expected: Value, { threw, value }: Ending): boolean {
    const recordedPromise = isRef(expected) && this.session.world.thing(expected[1]).kind === 'promise';
    return !threw && types.isPromise(value) && !recordedPromise;
  }

  private expectLater(
    subject: string,
    threw: true | undefined,
    expected: Value,
    promise: unknown,
    done?: DoneEvent,
    isExcused?: (ending: Ending) => boolean,
  ): void {
    const key = `${subject}${' '.repeat(this.unanswered.size)}`;
    this.unanswered.add(key);
    const error = threw && this.session.failure.mayBeMended ? this.session.world.idIn(expected) : undefined;
    if (error !== undefined && !this.stalled.has(error)) this.stalled.set(error, []);
    whenSettled(promise, (ending) => {
      this.unanswered.delete(key);
      if (!isExcused?.(ending)) this.expect(subject, threw, expected, ending, done);
      const stalled = this.stalled.get(error) ?? [];
      this.stalled.set(error, undefined);
      for (const event of stalled) this.settle(event);
    });
  }

  private expect(
    subject: string,
    threw: true | undefined,
    expected: Value,
    ending: Ending,
    done?: DoneEvent,
    isAtOnce = false,
  ): void {
    const { session } = this;
    if (ending.threw) session.failure.arose(ending.value);
    if (session.halted || (ending.threw && ending.value instanceof Halt)) return;
    const comparison = new Comparison(session);
    const differs = comparison.leavesOtherwise(expected, ending.value) !== undefined || Boolean(threw) !== ending.threw;
    comparison.accept();
    if (!differs) return;
    const shown = (failed: boolean, value: unknown): string => `${failed ? 'throws ' : ''}${render(session, value)}`;
    let message = `${subject} gave the outside another answer.`;
    if (Boolean(threw) !== ending.threw)
      message = threw ? `${subject} no longer throws.` : `${subject} threw, where the recorded one returned.`;
    const recorded = shown(
      Boolean(threw),
      session.quietly(() => session.world.expected(expected)),
    );
    const thrownAt = ending.threw ? session.quietly(() => traceOf(ending.value).where) : undefined;
    const where = thrownAt ?? (done && placeOfCallback(session, done.callback));
    session.report('callback', message, { recorded, actual: shown(ending.threw, ending.value), where });
    this.departures.depart(done, ending, isAtOnce);
  }
}
