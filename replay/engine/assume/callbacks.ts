// The functions that changed code gives to a call with no recorded answer. To return normally is to call one back.
import { types } from 'node:util';
import type { CallEvent } from '../../../recording/events.js';
import { attempt } from '../ending.js';
import { renderCall } from '../render.js';
import type { Session } from '../session.js';
import { type AssumedCall, unknownResult } from './results.js';

const ADDS_LISTENER = /(^|\.)(on|once|(add|prepend)\w*Listener|subscribe|watch\w*|set(Timeout|Interval))$/;
const REMOVES_LISTENER = /(^|\.)(off|remove\w*Listener|unsubscribe)$/;
const FIRST_PARAMETER = /^(?:async\b\s*)?(?:([\w$]+)\s*=>|[^(]*\(\s*([\w$]*))/;
const ERROR_NAME = /^(_+|_?e|_?er|\w*err\w*|ex)$/i;

export interface Listener {
  call: AssumedCall;
  event: unknown;
  fn: (...args: unknown[]) => unknown;
}

export const isAboutListeners = (callee: string): boolean =>
  ADDS_LISTENER.test(callee) || REMOVES_LISTENER.test(callee);

export class Callbacks {
  /** Nothing says when their events come, so they are never called. */
  readonly listeners: Listener[] = [];
  private readonly overdue = new Set<CallEvent>();

  constructor(private readonly session: Session) {}

  /** The text of an own function. */
  textOf(fn: unknown): string {
    const { functions } = this.session;
    return Function.prototype.toString.call(this.session.quietly(() => functions.real(fn)));
  }

  private isCallable = (value: unknown): value is Listener['fn'] => {
    const { phantoms, world, failure, assumptions } = this.session;
    if (typeof value !== 'function' || phantoms.has(value) || assumptions.twins.views.realOf(value)) return false;
    const id = world.idOf(value);
    if (id !== undefined && failure.recorded.continuations.has(id)) return true;
    return (
      (id === undefined || Boolean(world.thing(id).inside ?? world.thing(id).code)) &&
      !/^class\b/.test(this.textOf(value))
    );
  };

  private firstParameterOf(fn: unknown): string {
    const [, bare, first = bare] = FIRST_PARAMETER.exec(this.textOf(fn)) ?? [];
    return first ?? '';
  }

  /** The last argument, where that is a callback in Node's style. */
  errorFirstIn(args: unknown[]): Listener['fn'] | undefined {
    const { world, failure } = this.session;
    const last = args.at(-1);
    if (!this.isCallable(last)) return undefined;
    return /^_?(err\w*|er)$/.test(this.firstParameterOf(last)) ||
      failure.recorded.continuations.has(world.idOf(last) ?? -1)
      ? last
      : undefined;
  }

  /** Calls one function that a recorded call was given, and had not called when the failure came. Gives whether it did. */
  callOverdue(): boolean {
    const { recording, world, calls, assumptions } = this.session;
    const { events } = recording.body;
    const called = new Set(
      events.map((event) =>
        event.type === 'callback' ? world.idIn(event.target) : event.type === 'settle' ? event.through : undefined,
      ),
    );
    const isOverdue = (id: number | undefined): boolean =>
      id !== undefined &&
      world.thing(id).kind === 'function' &&
      world.isBound(id) &&
      !called.has(id) &&
      Boolean(world.thing(id).inside);
    const overdue = [...calls.consumed]
      .map((index) => events[index] as CallEvent)
      .filter((event) => !this.overdue.has(event) && event.args.some((arg) => isOverdue(world.idIn(arg))));
    // A timer may be a time limit on another of them.
    const event =
      overdue.find(({ name }) => !isAboutListeners(name)) ??
      (overdue.every(({ name }) => name.endsWith('setTimeout')) ? overdue[0] : undefined);
    if (!event || !calls.isPastFailure()) return false;
    this.overdue.add(event);
    const args = event.args.map((arg) => world.value(arg));
    const text = `${renderCall(this.session, event.name, args)} calls back`;
    const isTimer = event.name.endsWith('setTimeout');
    assumptions.add(isTimer ? 'clock' : 'call', text);
    if (isTimer) assumptions.clock.set(args[0], 0, args.slice(2));
    else
      this.take({
        question: { op: 'call', target: undefined, self: undefined, args, name: event.name },
        callee: event.name,
        text,
        isSuspect: false,
      });
    return true;
  }

  take(call: AssumedCall): void {
    const { session } = this;
    const { args } = call.question;
    // Of two, the second is for errors.
    const fn = args.slice(-2).find(this.isCallable);
    if (!fn || REMOVES_LISTENER.test(call.callee)) return;
    if (ADDS_LISTENER.test(call.callee)) return void this.listeners.push({ call, event: args[0], fn });
    const real = session.quietly(() => session.functions.real(fn));
    const first = this.firstParameterOf(fn);
    // The engine awaits an object that is no promise by giving its `then` a function of its own.
    const count = first && !types.isProxy(real) ? real.length : Number(/\.then$/.test(call.question.name));
    const given = Array.from({ length: count }, (_, i) =>
      i === 0 && ERROR_NAME.test(first) ? null : unknownResult(session, call, true),
    );
    const callBack = (): unknown => {
      call.wasAwaited = true;
      return fn(...given);
    };
    // `transaction(async () => {…})` ends as its callback does.
    if (types.isAsyncFunction(real) && given[0] !== null) call.after = Promise.resolve().then(callBack);
    else session.assumptions.clock.set(callBack, 0, []);
  }

  /** Calls the listeners that the code has added to an emitter. Gives whether there were any. */
  emit(emitter: unknown, event: string, value: unknown): boolean {
    const listeners = this.listeners.filter((each) => each.call.question.self === emitter && each.event === event);
    for (const { fn } of listeners) {
      const ending = attempt(() => fn.call(emitter, value));
      if (ending.threw) this.session.failure.escape(ending.value);
    }
    return listeners.length > 0;
  }
}
