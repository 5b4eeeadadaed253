import type { CallEvent, ChangeEvent, Event, ReturnEvent, ShareEvent } from '../../recording/events.js';
import type { Question } from './calls.js';
import { Deliveries } from './deliveries.js';
import type { Session } from './session.js';
import { applyChange, bindShared } from './world/changes.js';

const START = -1;

/** Plays what the outside did, in recorded order and with no waiting. */
export class Timeline {
  readonly deliveries: Deliveries;
  /** Whether any event is timed by steps. */
  readonly countsSteps: boolean;
  /** Told when a turn that the outside began has ended. */
  onDelivered: (() => void) | undefined;
  private readonly events: Event[];
  private readonly returns = new Map<number, ReturnEvent & { index: number }>();
  /** For each call, and for the start, the callbacks and settlements directly within it. */
  private readonly within = new Map<number, number[]>([[START, []]]);
  /** For each event that hands control to inside code: the changes seen after it, and the one before it. */
  private readonly changes = new Map<number, number[]>();
  private readonly previous = new Map<number, number>();
  private shares: number[] = [];
  private nextShare = 0;
  private unbound: number[] = [];
  private timed: number[] = [];
  private epoch = START;
  private steps = 0;
  private next = 0;
  private readonly played = new Set<number>();
  /** A step was counted one job ahead of the code that takes it. */
  private ahead = false;

  constructor(private readonly session: Session) {
    this.events = session.recording.body.events;
    this.deliveries = new Deliveries(session);
    this.countsSteps = this.events.some((event) => 'step' in event);
    const calls = [START];
    let epoch = START;
    this.events.forEach((event, index) => {
      if (event.type === 'call' && event.op !== 'await' && !event.runs) {
        calls.push(index);
        this.within.set(index, []);
      } else if (event.type === 'change') this.append(this.changes, epoch, index);
      else if (event.type === 'share') this.shares.push(index);
      else if (event.type === 'return') {
        this.returns.set(event.call, { ...event, index });
        calls.length = Math.max(1, calls.lastIndexOf(event.call));
        epoch = index;
      } else if (event.type === 'callback' || (event.type === 'settle' && !event.early)) {
        this.append(this.within, calls[calls.length - 1], index);
        this.previous.set(index, epoch);
        epoch = index;
      }
    });
  }

  private append(lists: Map<number, number[]>, key: number, index: number): void {
    const list = lists.get(key);
    if (list) list.push(index);
    else lists.set(key, [index]);
  }

  returnOf(call: number): ReturnEvent | undefined {
    return this.returns.get(call);
  }

  start(): void {
    this.beginEpoch(START);
  }

  /** Pairs what the code has stored in the outside's reach with what the recorded code stored there. */
  private bindShares(before: number): void {
    while (this.shares[this.nextShare] < before) this.unbound.push(this.shares[this.nextShare++]);
    // Changed code may store it later, so the last few are tried again.
    this.unbound = this.unbound
      .filter((index) => !bindShared(this.session, this.events[index] as ShareEvent))
      .slice(-32);
  }

  private apply(index: number): void {
    this.session.quietly(() => {
      this.bindShares(index);
      this.session.failure.response.look();
      applyChange(this.session, this.events[index] as ChangeEvent);
      this.session.failure.response.look(false);
    });
  }

  private beginEpoch(index: number): void {
    this.flush();
    this.session.quietly(() => this.bindShares(index));
    this.epoch = index;
    this.steps = 0;
    for (const change of this.changes.get(index) ?? []) {
      if ((this.events[change] as ChangeEvent).step) this.timed.push(change);
      else this.apply(change);
    }
  }

  /** Makes the changes that were waiting for a step which this run never took. */
  flush(): void {
    for (const change of this.timed.splice(0)) this.apply(change);
  }

  step(ahead = false): void {
    if (this.session.busy || this.session.declaring) return;
    this.ahead = ahead;
    this.steps++;
    while (this.timed.length > 0 && ((this.events[this.timed[0]] as ChangeEvent).step ?? 0) <= this.steps) {
      this.apply(this.timed.shift() as number);
    }
  }

  private deliver(index: number): void {
    this.played.add(index);
    const event = this.events[index];
    if (event.type === 'callback' && this.session.failure.isOutdated(event, index)) return;
    this.session.history.push(index);
    this.beginEpoch(index);
    this.deliveries.deliver(index);
  }

  /** Plays a matched call: its callbacks, then how it returned. */
  playCall(call: number, question?: Question): unknown {
    const { session } = this;
    for (const index of this.within.get(call) ?? []) {
      session.quietly(() => this.bindShares(index));
      if (this.deliveries.isReady(index)) this.deliver(index);
      else this.deliveries.reportUndelivered(index);
      const again = this.deliveries.departures.reconsider(call, question);
      if (again) return again.value;
      session.checkRunning();
    }
    const ending = this.returns.get(call);
    if (!ending) {
      const { name } = this.events[call] as { name: string };
      return session.stop(
        'unrecorded',
        `The recording stops within ${name}, because ${session.recording.summary.cut}.`,
      );
    }
    this.beginEpoch(ending.index);
    const replaced = ending.threw && session.failure.replacementOf(ending.value);
    if (replaced && !replaced.by) return session.assumptions.inPlaceOf((this.events[call] as CallEvent).name, false);
    const value = replaced ? replaced.by?.value : session.world.value(ending.value);
    if (ending.threw) throw value;
    return value;
  }

  private *waiting(): Generator<number> {
    const queue = this.within.get(START) as number[];
    while (this.played.has(queue[this.next])) this.next++;
    for (let i = this.next; i < queue.length; i++) if (!this.played.has(queue[i])) yield queue[i];
  }

  /** Between two microtasks: delivers what came while inside code was still running its own. */
  deliverDue(): void {
    if (this.ahead) {
      this.ahead = false;
      return;
    }
    for (const index of this.waiting()) {
      const { step } = this.events[index] as { step?: number };
      if (this.session.ended || step === undefined || step > this.steps || this.previous.get(index) !== this.epoch)
        return;
      this.session.quietly(() => this.bindShares(index));
      if (!this.deliveries.isReady(index) || this.deliveries.lacksArguments(index)) return;
      this.deliver(index);
      this.onDelivered?.();
    }
  }

  /** Inside code has nothing left to run: delivers the first event that it is ready for. */
  deliverNext(): boolean {
    for (const index of this.waiting()) {
      this.session.quietly(() => this.bindShares(index));
      if (!this.deliveries.isReady(index)) continue;
      this.deliver(index);
      this.onDelivered?.();
      this.deliverDue();
      return true;
    }
    return false;
  }

  /** Whether the run ended while it was still owed one of the first so many events. */
  isOwedFrom(count: number): boolean {
    return [...this.waiting()].some((index) => index < count && this.deliveries.isOwed(index));
  }

  hasUnplayedSettlements(): boolean {
    return [...this.waiting()].some((index) => this.events[index].type === 'settle');
  }

  /** Callbacks that were recorded, and that this run gave the outside no way to make. */
  undelivered(): number[] {
    return [...this.waiting()].filter((index) => this.events[index].type === 'callback');
  }
}
