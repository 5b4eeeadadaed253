// The recorded time going on, and the timers that changed code sets. Nothing waits.
import { decodePrimitive, isRef } from '../../../recording/values.js';
import { attempt } from '../ending.js';
import type { Session } from '../session.js';

/** A timer that is due within this many milliseconds only lets other work go first. */
export const SOON_MS = 1;

export class Timer {
  constructor(
    readonly callback: unknown,
    readonly run: () => unknown,
    readonly delay: number,
    readonly due: number,
    readonly cancel: () => void,
  ) {}

  ref = (): this => this;
  unref = (): this => this;
  refresh = (): this => this;
  hasRef = (): boolean => true;
  close = (): void => this.cancel();
}

export class Clock {
  readonly timers = new Set<Timer>();
  private last = 0;

  constructor(private readonly session: Session) {}

  /** When the call began by the app's clock, which a test may have faked. */
  private get start(): number {
    const { recording, world, timeline } = this.session;
    for (const [index, event] of recording.body.events.entries()) {
      if (
        event.type !== 'call' ||
        !isRef(event.target) ||
        !/^Date(\.now)?$/.test(world.thing(event.target[1]).name ?? '')
      )
        continue;
      const value = timeline.returnOf(index)?.value;
      const time = isRef(value) ? world.thing(value[1]).data : value;
      if (typeof time === 'number') return Number(decodePrimitive(time)) - event.at;
    }
    return recording.summary.startedAt;
  }

  /** Milliseconds since the call began. Each reading is later than the last, so that a loop on the clock ends. */
  elapsed(): number {
    const { recording, history } = this.session;
    const event = recording.body.events[history.at(-1) ?? -1];
    this.last = Math.max(this.last + 1, event && 'at' in event ? event.at : 0);
    return this.last;
  }

  now(): number {
    return Math.ceil(this.start + this.elapsed());
  }

  set(callback: unknown, delay: unknown, args: unknown[]): Timer {
    const ms = Number(delay) || 0;
    const run = (): unknown => Reflect.apply(callback as () => unknown, undefined, args);
    const timer: Timer = new Timer(callback, run, ms, this.last + ms, () => this.timers.delete(timer));
    this.timers.add(timer);
    return timer;
  }

  /** Runs the next timer that was set for at most so long. Gives whether there was one. */
  fire(longest: number): boolean {
    const [timer] = [...this.timers].filter(({ delay }) => delay <= longest).sort((a, b) => a.due - b.due);
    if (!timer) return false;
    timer.cancel();
    this.last = Math.max(this.last, timer.due);
    const { threw, value } = attempt(timer.run);
    if (threw) this.session.failure.escape(value);
    return true;
  }
}
