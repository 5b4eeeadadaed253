// The functions that changed code gives to a call with no recorded answer. To return normally is to call one back.
import { types } from 'node:util';
import { attempt } from '../ending.js';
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

  take(call: AssumedCall): void {
    const { session } = this;
    const { args } = call.question;
    // Of two, the second is for errors.
    const fn = args.slice(-2).find(this.isCallable);
    if (!fn || REMOVES_LISTENER.test(call.callee)) return;
    if (ADDS_LISTENER.test(call.callee)) return void this.listeners.push({ call, event: args[0], fn });
    const real = session.quietly(() => session.functions.real(fn));
    const [, bare, first = bare] = FIRST_PARAMETER.exec(this.textOf(fn)) ?? [];
    // The engine awaits an object that is no promise by giving its `then` a function of its own.
    const count = first && !types.isProxy(real) ? real.length : Number(/\.then$/.test(call.question.name));
    const given = Array.from({ length: count }, (_, i) =>
      i === 0 && ERROR_NAME.test(first ?? '') ? null : unknownResult(session, call, true),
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
