// What a recording says of its own failure.
import type { CallEvent, Event } from '../../../recording/events.js';
import { causeOf, hasFailed, isServerError } from '../../../recording/failure.js';
import { statusSetBy } from '../../../recording/http-status.js';
import type { Cause } from '../../../recording/recording.js';
import { isRef, type Value } from '../../../recording/values.js';
import type { Session } from '../session.js';

const CALLBACK_NAME = /^(cb|callback|done|next|\w+(Callback|Cb))$/;

export class RecordedFailure {
  readonly hasFailed: boolean;
  readonly cause: Cause | undefined;
  /** How many events came before it. */
  readonly at: number;
  /** The functions by which a failed call goes on: a handler's `next`, or the caller's callback. */
  readonly continuations = new Set<number>();
  /** The errors that own code threw at a framework, or gave to a continuation. */
  readonly raised = new Set<number | undefined>();
  /** The event that raised the first of them. */
  readonly raisedAt: number = Number.POSITIVE_INFINITY;
  private readonly events: Event[];

  constructor(private readonly session: Session) {
    const { summary, body } = session.recording;
    this.events = body.events;
    this.hasFailed = hasFailed(summary);
    this.cause = causeOf(summary);
    this.at = body.failedAt ?? this.events.length;
    if (!this.hasFailed) return;
    this.findContinuations();
    for (const [index, event] of this.events.entries()) {
      const callback = event.type === 'done' && event.threw ? this.events[event.callback] : undefined;
      if (event.type === 'done' && callback?.type === 'callback' && callback.handler)
        this.raised.add(this.idIn(event.value));
      if (event.type === 'outcome' && event.rejected && this.isOfHandler(event.promise))
        this.raised.add(this.idIn(event.value));
      if (event.type === 'call' && this.passesError(event)) this.raised.add(this.idIn(event.args[0]));
      if (this.raised.size > 0) this.raisedAt = Math.min(this.raisedAt, index);
    }
    const first = this.events.findIndex((event) => this.setsServerError(event));
    if (body.failedAt === undefined && first >= 0) this.at = first;
  }

  private idIn(value: Value | undefined): number | undefined {
    return this.session.world.idIn(value);
  }

  private findContinuations(): void {
    const { root } = this.session.recording.body;
    const isFunction = (arg: Value): boolean => isRef(arg) && this.session.world.thing(arg[1]).kind === 'function';
    const last = root.how === 'call' ? root.args.findLastIndex(isFunction) : -1;
    const isGivenError = (event: Event): boolean =>
      event.type === 'call' && this.idIn(event.target) === this.idIn(root.args[last]) && this.isError(event.args[0]);
    const isCallback =
      last >= 0 && (root.followed || CALLBACK_NAME.test(root.params?.[last] ?? '') || this.events.some(isGivenError));
    const given = this.events.flatMap((event) => (event.type === 'callback' && event.handler ? event.args : []));
    for (const arg of isCallback ? [root.args[last]] : given.filter(isFunction))
      this.continuations.add(this.idIn(arg) as number);
  }

  isError(value: Value | undefined): boolean {
    const id = this.idIn(value);
    return (
      id !== undefined &&
      (this.session.world.thing(id).kind === 'error' || id === this.idIn(this.session.recording.body.cause?.value))
    );
  }

  passesError({ target, args }: CallEvent): boolean {
    return this.continuations.has(this.idIn(target) ?? -1) && this.isError(args[0]);
  }

  /** Whether a handler returned this promise. */
  private isOfHandler(promise: number): boolean {
    return this.events.some(
      (event) =>
        event.type === 'done' && this.idIn(event.value) === promise && 'handler' in this.events[event.callback],
    );
  }

  /** Whether `next()` gave this promise. */
  isOfContinuation(promise: number): boolean {
    const returned = this.events.find((event) => event.type === 'return' && this.idIn(event.value) === promise);
    const call = returned?.type === 'return' ? this.events[returned.call] : undefined;
    return call?.type === 'call' && this.continuations.has(this.idIn(call.target) ?? -1);
  }

  private setsServerError(event: Event): boolean {
    return event.type === 'call' && isServerError(statusSetBy(event.name, event.args[0]));
  }

  /** Whether own code did the failing. A framework may also fail by itself, on what it was given. */
  get isOwnDoing(): boolean {
    const { summary, body } = this.session.recording;
    if (body.cause?.how === 'outside') return false;
    const isWritten = body.finals.some(([, { props }]) =>
      props?.some(
        ([key, value]) => /^status(Code)?$/.test(`${key}`) && typeof value === 'number' && isServerError(value),
      ),
    );
    const isSet = this.events.some(
      (event) =>
        event.type === 'call' &&
        (this.setsServerError(event) || event.args.slice(1).includes(summary.http?.status ?? -1)),
    );
    return summary.outcome === 'threw' || body.cause?.how !== undefined || this.raised.size > 0 || isWritten || isSet;
  }

  /** Whether a recorded call threw, rejected or called back with an error. */
  gaveError(index: number): boolean {
    const call = this.events[index] as CallEvent;
    const ending = this.session.timeline.returnOf(index);
    const given = new Set([ending?.value, ...call.args].map((value) => this.idIn(value) ?? -1));
    const isItsError = (event: Event): boolean => {
      if (event.type === 'callback') return given.has(this.idIn(event.target) ?? -2) && this.isError(event.args[0]);
      if (event.type === 'settle') return event.rejected === true && given.has(event.through ?? event.promise);
      // A query builder fails as it is awaited.
      return (
        event.type === 'call' &&
        event.op === 'await' &&
        given.has(this.idIn(event.target) ?? -2) &&
        !given.add(this.idIn(event.self) ?? -1)
      );
    };
    return ending?.threw === true || this.events.slice(index).some(isItsError);
  }

  /** `Cannot read properties of undefined (reading 'name')`: to read `name` of an unknown value may be the very bug. */
  isNamedByCause(key: string): boolean {
    const { name, message } = this.cause ?? {};
    return (
      name === 'TypeError' &&
      /'([^']*)'|([\w$]+) is not a function/
        .exec(message ?? '')
        ?.slice(1)
        .includes(key) === true
    );
  }
}
