// What a framework makes of the middleware and handlers of a request, beyond the calls that they make.
import { types } from 'node:util';
import type { FunctionNode } from '../../instrument/syntax/parse.js';
import { isObject } from '../../recording/builtins.js';
import type { CallbackEvent, DoneEvent } from '../../recording/events.js';
import { isRef, tagOf } from '../../recording/values.js';
import { type Ending, whenSettled } from './ending.js';
import { Halt } from './halt.js';
import { whereAt } from './program.js';
import type { Session } from './session.js';

/** As a function's `length` counts. */
function arityOf(params: FunctionNode['params']): number {
  const optional = params.findIndex(({ type }) => type === 'AssignmentPattern' || type === 'RestElement');
  return optional < 0 ? params.length : optional;
}

export class Handlers {
  /** The first exception that left own code. */
  failure: Ending | undefined;
  /** A handler has returned data, which a framework may send. */
  hasAnswered = false;
  /** A handler has returned anything at all. */
  hasReturned = false;
  private waiting = 0;

  constructor(private readonly session: Session) {}

  private fail(ending: Ending): void {
    if (ending.threw && !(ending.value instanceof Halt) && !this.session.ended) this.failure ??= ending;
  }

  /** Whether a handler that ended in the recording has yet to. */
  get areWaiting(): boolean {
    return this.waiting > 0;
  }

  /** An exception has reached the event loop. */
  escaped(ending: Ending): void {
    const { recording, assumptions } = this.session;
    if (recording.body.root.uncaught || assumptions.listed.length > 0) this.fail(ending);
  }

  /** A recording holds the arguments that a function declared. A framework passes others too, such as `next`. */
  addedArguments(thing: number, [first]: unknown[]): unknown[] {
    const { session } = this;
    const { code } = session.world.thing(thing);
    const found = code && session.functions.locate(code);
    const before = typeof found === 'object' && found.place.module.pairs?.unitBefore(found.unit);
    if (!before) return [];
    const [then, now] = [before, found.unit].map(({ node }) => (node as FunctionNode).params);
    const given = session.world.idOf(first);
    if (arityOf(then) !== arityOf(now) && given !== undefined && session.world.thing(given).kind === 'error') {
      const message = `An error handler had ${arityOf(then)} parameters and has ${arityOf(now)}. A framework may know it by that number.`;
      session.report('unrecorded', message, { where: whereAt(found.place.module.outline, found.unit.start) });
    }
    return now
      .slice(then.length)
      .map((param) =>
        session.phantoms.make(param.type === 'Identifier' ? param.name : 'a new parameter', true, undefined, true),
      );
  }

  /** `index` is that of its `callback` event. `hadEnded` says that the recording saw it end. */
  watch(subject: string, index: number, ending: Ending, hadEnded: boolean): void {
    const { world, phantoms } = this.session;
    const isHandle = (id: number | undefined): boolean => id !== undefined && world.thing(id).handle === true;
    this.hasAnswered = this.hasReturned = false;
    const end = (last: Ending): void => {
      this.hasReturned ||= !last.threw && last.value !== undefined;
      // A framework that sends what a handler returns takes an error for a thrown one.
      if (last.threw || this.session.failure.isError(last.value)) this.session.failure.raise(last.value);
      else
        this.hasAnswered ||= last.value !== undefined && !phantoms.has(last.value) && !isHandle(world.idOf(last.value));
      this.fail(last);
    };
    if (ending.threw || !types.isPromise(ending.value)) {
      end(ending);
      return;
    }
    this.waiting += Number(hadEnded);
    whenSettled(ending.value, (later) => {
      this.waiting -= Number(hadEnded);
      end(later);
      if (!later.threw) this.checkPatience(subject, index);
    });
  }

  /** The framework goes on when a handler ends, so it must still wait for what it waited for, such as `next()`. */
  private checkPatience(subject: string, index: number): void {
    const { session } = this;
    const { events } = session.recording.body;
    const end = events.findIndex((event) => event.type === 'done' && event.callback === index);
    if (session.ended || session.program.changedFiles.size === 0 || end < 0 || (events[end] as DoneEvent).threw) return;
    const during = events.slice(index, end);
    const awaited = new Set(during.flatMap((event) => (event.type === 'settle' ? event.promise : [])));
    const pending = new Set(session.timeline.deliveries.unsettled());
    for (const event of during.reverse()) {
      const promise = event.type === 'return' && isRef(event.value) ? event.value[1] : -1;
      if (!awaited.has(promise) || !pending.has(promise)) continue;
      session.report(
        'callback',
        `${subject} ended without waiting for ${session.world.nameOf(promise)}, which the recorded one waited for.`,
      );
      return;
    }
  }

  /** `return res.json(…)` and `res.json(…)` tell a framework the same: neither gives it anything that it lacks. */
  isNoAnswer({ handler, args }: CallbackEvent, done: DoneEvent | undefined, { threw, value }: Ending): boolean {
    const { world, phantoms } = this.session;
    if (!handler || !done || done.threw || threw) return false;
    const isGiven = (id: number | undefined): boolean =>
      id !== undefined && world.thing(id).handle === true && args.some((arg) => isRef(arg) && arg[1] === id);
    const recorded = isRef(done.value) ? (world.thing(done.value[1]).of ?? done.value[1]) : undefined;
    return (
      (tagOf(done.value) === 'undefined' || isGiven(recorded)) &&
      (isObject(value) ? isGiven(world.idOf(value)) || phantoms.has(value) : value === undefined)
    );
  }
}
