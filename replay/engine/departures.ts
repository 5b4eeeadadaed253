// A callback has given the outside another answer. What the outside did next rested on the recorded one.
import type { CallbackEvent, CallEvent, DoneEvent, Event } from '../../recording/events.js';
import { tagOf } from '../../recording/values.js';
import { tryPackage } from './assume/real-calls.js';
import type { Question } from './calls.js';
import type { Ending } from './ending.js';
import { renderCall } from './render.js';
import type { Session } from './session.js';

export class Departures {
  /** By the call within which they came: the callbacks' answers so far. */
  private readonly answers = new Map<number, { fn: unknown; ending: Ending }[]>();
  /** The calls whose callback has just departed, each with whether the recording can still answer for it. */
  private readonly departed = new Map<number, boolean>();

  constructor(private readonly session: Session) {}

  note({ within }: CallbackEvent, fn: unknown, ending: Ending): void {
    if (within === undefined || !this.session.assumptions.areAllowed) return;
    if (!this.answers.has(within)) this.answers.set(within, []);
    this.answers.get(within)?.push({ fn, ending });
  }

  /** Goes on where the outside is known to have only passed the answer on, or to have dropped it. Else halts. */
  depart(done: DoneEvent | undefined, ending: Ending, isAtOnce: boolean): void {
    const { session } = this;
    const event = done && (session.recording.body.events[done.callback] as CallbackEvent);
    const last = done && event?.handler ? this.eventualOf(done) : done;
    const canGoOn = last !== undefined && session.assumptions.areAllowed && this.isHarmless(last, ending);
    if (canGoOn && last.threw) session.failure.replace(last.value, ending.threw ? ending : undefined);
    if (isAtOnce && event?.within !== undefined && !event.handler) this.departed.set(event.within, canGoOn);
    else if (!canGoOn) session.ended = session.halted = true;
  }

  /** A middleware that ends with `return next()` fails as that promise does. */
  private eventualOf(done: DoneEvent): DoneEvent {
    const { recording, world } = this.session;
    for (const event of recording.body.events)
      if (event.type === 'settle' && event.rejected && event.promise === world.idIn(done.value))
        return { ...done, threw: true, value: event.value ?? null };
    return done;
  }

  private isHarmless(done: DoneEvent, { threw, value }: Ending): boolean {
    const { recording, failure, world, phantoms } = this.session;
    const { events, root } = recording.body;
    const event = events[done.callback] as CallbackEvent;
    if (event.handler)
      return (
        failure.recorded.hasFailed &&
        (threw ||
          done.threw ||
          events.findIndex((each) => each.type === 'done' && each.callback === done.callback) >= failure.recorded.at)
      );
    if (!done.threw) {
      // `return res.end()` and `res.end()` say the same.
      const isEmpty = (id: number | undefined): boolean => id !== undefined && world.thing(id).handle === true;
      const wasEmpty = tagOf(done.value) === 'undefined' || isEmpty(world.idIn(done.value));
      const isDropped = event.within === undefined && wasEmpty && (value === undefined || isEmpty(world.idOf(value)));
      return (
        !threw &&
        ((isDropped && failure.recorded.hasFailed) || (phantoms.has(value) && (wasEmpty || event.within === undefined)))
      );
    }
    const error = world.idIn(done.value);
    if (root.uncaught && error === world.idIn(recording.body.result)) return true;
    const index =
      event.within ??
      events.findIndex(
        (each) => each.type === 'call' && each.args.some((arg) => world.idIn(arg) === world.idIn(event.target)),
      );
    const ending = this.session.timeline.returnOf(index);
    const rejects = (each: Event): boolean =>
      each.type === 'settle' && each.promise === world.idIn(ending?.value) && world.idIn(each.value) === error;
    return error !== undefined && (world.idIn(ending?.value) === error || events.some(rejects));
  }

  /** After a callback within a call: where that has departed, makes the call for real if it is a package's. */
  reconsider(call: number, question: Question | undefined): { value: unknown } | undefined {
    const { session } = this;
    const canGoOn = this.departed.get(call);
    if (canGoOn === undefined) return undefined;
    this.departed.delete(call);
    const answers = this.answers.get(call) ?? [];
    // The callbacks that have run must not run twice.
    const repeating = (fn: () => unknown): unknown =>
      new Proxy(fn, {
        apply(_, self, args) {
          if (answers[0]?.fn !== fn) return Reflect.apply(fn, self, args);
          const { threw, value } = (answers.shift() as (typeof answers)[0]).ending;
          if (threw) throw value;
          return value;
        },
      });
    if (question && session.assumptions.areAllowed && answers.every(({ fn }) => question.args.includes(fn))) {
      const { name } = session.recording.body.events[call] as CallEvent;
      const assumed = {
        question,
        callee: name,
        text: renderCall(session, name, question.args),
        isSuspect: false,
        isReported: true,
      };
      const args = question.args.map((arg) =>
        answers.some(({ fn }) => fn === arg) ? repeating(arg as () => unknown) : arg,
      );
      const real = tryPackage(session, assumed, args);
      if (real) return real;
    }
    if (!canGoOn) session.ended = session.halted = true;
    return undefined;
  }
}
